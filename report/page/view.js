
// The numbers of one mark, as html.cpp writes them. Columns count bytes of UTF-8, from 1.
const MARK_FIELDS = ["file", "line", "column", "moreLines", "endColumn", "isStatement", "distance", "next", "edge"];
// The page opens at the greatest distance that shows no more lines than this: about two screens, with context.
const NEAR_LINES = 40;

function indexOfColumn(text, column) {
  if (/^[\0-\x7f]*$/.test(text)) return column - 1;
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(new TextEncoder().encode(text).subarray(0, column - 1)).length;
}

// The lines of the result that one choice of --follow leads to. Each has a distance and its marks.
class View {
  // The widest view also has the lines without a mark, such as jumps.
  constructor(lines, packed, isWidest) {
    this.packed = packed;
    const all = new Map(lines.map((line) => [keyOf(line), { ...line, distance: Infinity, marks: [] }]));
    for (let index = 0; index * MARK_FIELDS.length < packed.marks.length; index++) {
      const mark = this.mark(index);
      for (let line = mark.line; line <= mark.line + mark.moreLines; line++) {
        const entry = all.get(keyOf({ file: mark.file, line }));
        entry?.marks.push(index);
        if (mark.isStatement && mark.distance < entry?.distance) Object.assign(entry, { distance: mark.distance, nearest: index });
      }
    }
    this.lines = [...all.values()].filter((line) => isWidest || line.distance < Infinity);
    this.byKey = new Map(this.lines.map((line) => [keyOf(line), line]));
    this.farthest = this.lines.reduce((most, line) => (line.distance < Infinity ? Math.max(most, line.distance) : most), 0);
  }

  mark(index) {
    const mark = {};
    MARK_FIELDS.forEach((name, field) => (mark[name] = this.packed.marks[index * MARK_FIELDS.length + field]));
    mark.file = this.packed.paths[mark.file];
    mark.edge = this.packed.edges[mark.edge];
    return mark;
  }

  lineAt(place) {
    return this.byKey.get(keyOf(place));
  }

  nearDistance() {
    if (this.lines.length <= NEAR_LINES) return Infinity;
    const first = this.lines.map((line) => line.distance).sort((a, b) => a - b)[NEAR_LINES];
    return first === Infinity ? (this.packed.marks.length > 0 ? this.farthest : Infinity) : Math.max(first - 1, 1);
  }

  // Where a mark begins and ends in one of its lines.
  spanIn(mark, line, text) {
    return [line === mark.line ? indexOfColumn(text, mark.column) : text.length - text.trimStart().length,
            line === mark.line + mark.moreLines ? indexOfColumn(text, mark.endColumn) : text.length];
  }

  // Cuts a line into runs of characters. Each belongs to the innermost mark around it (thesis 9.2), or to -1.
  runsOf(line, text, limit) {
    const owners = new Int32Array(text.length).fill(-1);
    for (const index of line.marks) {
      const mark = this.mark(index);
      if (mark.distance <= limit) owners.fill(index, ...this.spanIn(mark, line.line, text));
    }
    const runs = [];
    for (let start = 0, end = 1; start < text.length; end++) {
      if (owners[end] === owners[start]) continue;
      runs.push({ text: text.slice(start, end), index: owners[start] });
      start = end;
    }
    return runs;
  }

  // From a mark to the criterion. Each step has the edge that leads to it.
  chainOf(index) {
    const chain = [];
    for (let at = index, edge = ""; at >= 0 && chain.length <= this.lines.length; ) {
      const mark = this.mark(at);
      chain.push({ ...mark, edge, thread: this.lineAt(mark)?.thread ?? "" });
      ({ next: at, edge } = mark);
    }
    return chain;
  }
}
