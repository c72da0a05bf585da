
const CONTEXT_LINES = 2;
const SHORTEST_FOLD = 4;
const LINE_HEIGHT = 18.75;
// Rows are made a block at a time, as they come into sight, so that a large result costs little more than a small one.
const BLOCK_ROWS = 100;
const FIRST_BLOCKS = 5;

// The source around the lines of a view that are within a distance. All else is folded.
class Listing {
  constructor(files, report) {
    this.files = files;
    this.report = report;
    this.flags = new Map();
    const onSight = (entries) => entries.forEach((entry) => entry.isIntersecting && entry.target.draw());
    this.watcher = new IntersectionObserver(onSight, { root: document.querySelector("main"), rootMargin: "1000px" });
  }

  show(view, limit) {
    Object.assign(this, { view, limit, rows: new Map(), blocks: [], folds: [] });
    this.shown = view.lines.filter((line) => line.distance <= limit);
    this.watcher.disconnect();
    const linesOf = new Map(this.files.map((file) => [file.path, []]));
    for (const line of this.shown) linesOf.get(line.file)?.push(line.line);
    const sections = [];
    const outline = [];
    for (const file of this.files) {
      const kept = linesOf.get(file.path);
      const functions = file.functions.map((it) => ({ ...it, kept: kept.filter((line) => it.first <= line && line <= it.last).length }))
        .filter((it) => it.kept > 0);
      const section = element("div", {}, element("h2", {}, file.path), ...this.blocksOf(file, this.partsOf(file, kept, functions)));
      // Files with nothing to show go last.
      sections.push([kept.length === 0, section]);
      if (kept.length > 0) outline.push(element("h2", { title: file.path }, shortPlace({ file: file.path })));
      for (const it of functions) {
        const go = () => this.report.reveal({ file: file.path, line: it.first });
        outline.push(button("", go, element("span", {}, it.name), element("span", { className: "faint" }, it.kept)));
      }
    }
    fill(byId("source"), sections.sort((a, b) => a[0] - b[0]).map((it) => it[1]));
    fill(byId("outline"), outline);
    this.blocks.filter((block) => linesOf.get(block.file).length > 0).slice(0, FIRST_BLOCKS).forEach((block) => block.draw());
  }

  // A part is one line, or a fold of several.
  partsOf(file, kept, functions) {
    const shown = new Set(functions.map((it) => it.first));
    for (const line of kept) {
      for (let near = line - CONTEXT_LINES; near <= line + CONTEXT_LINES; near++) shown.add(near);
    }
    const parts = [];
    for (let first = 1; first <= file.lines.length; first = parts.at(-1).last + 1) {
      let end = first;
      while (end <= file.lines.length && !shown.has(end)) end++;
      parts.push({ first, last: end - first >= SHORTEST_FOLD ? end - 1 : first });
    }
    return parts;
  }

  blocksOf(file, parts) {
    const blocks = [];
    for (let start = 0; start < parts.length; start += BLOCK_ROWS) {
      const own = parts.slice(start, start + BLOCK_ROWS);
      const block = element("div", { file: file.path, first: own[0].first, last: own.at(-1).last });
      block.style.height = `${own.length * LINE_HEIGHT}px`;
      block.draw = () => {
        if (block.childElementCount > 0) return;
        this.watcher.unobserve(block);
        block.style.height = "";
        block.append(...own.map((part) => (part.first === part.last ? this.row(file, part.first) : this.fold(file, part))));
      };
      this.watcher.observe(block);
      blocks.push(block);
    }
    this.blocks = this.blocks.concat(blocks);
    return blocks;
  }

  fold(file, { first, last }) {
    const lines = () => Array.from({ length: last - first + 1 }, (_, index) => ({ first: first + index, last: first + index }));
    const open = () => {
      const blocks = this.blocksOf(file, lines());
      fold.replaceWith(...blocks);
      blocks[0].draw();
    };
    const fold = Object.assign(button("fold", open, `\u22ef ${last - first + 1} lines`), { file: file.path, first, last });
    this.folds.push(fold);
    return fold;
  }

  row(file, number) {
    const place = { file: file.path, line: number };
    const line = this.view.lineAt(place);
    const text = file.lines[number - 1];
    const code = element("span");
    const row = element("div", { className: "line" }, element("span", {}, number), code);
    row.dataset.line = number;
    if (line) {
      row.tabIndex = -1;
      row.onclick = (event) => this.report.choose(line, event.target.mark);
    }
    if (line?.distance <= this.limit) {
      shade(row, line.distance).classList.add("kept", ...(line.criterion ? ["criterion"] : []), ...(line.marks.length ? [] : ["plain"]));
      fill(code, this.view.runsOf(line, text, this.limit).map((run) => this.run(run)));
    } else {
      code.append(text);
      if (line) Object.assign(row, { className: "line beyond", title: "In the result, but farther away" });
    }
    for (const [name, keys] of this.flags) row.classList.toggle(name, keys.has(keyOf(place)));
    this.rows.set(keyOf(place), row);
    return row;
  }

  run({ text, index }) {
    if (index < 0) return text;
    const { isStatement, distance } = this.view.mark(index);
    if (isStatement) return element("span", { className: "statement", mark: index }, text);
    return shade(element("mark", { mark: index, title: `Distance ${distance}` }, text), distance);
  }

  // Gives a class to the rows of just these places, also to those that are drawn later.
  flag(name, places) {
    for (const key of this.flags.get(name) ?? []) this.rows.get(key)?.classList.remove(name);
    this.flags.set(name, new Set(places.map(keyOf)));
    for (const key of this.flags.get(name)) this.rows.get(key)?.classList.add(name);
  }

  // Draws and unfolds whatever hides the row.
  rowAt(place) {
    const holds = (part) => part.isConnected && part.file === place.file && part.first <= place.line && place.line <= part.last;
    this.blocks.filter(holds).forEach((block) => block.draw());
    this.folds.find(holds)?.click();
    this.blocks.filter(holds).forEach((block) => block.draw());
    return this.rows.get(keyOf(place));
  }
}
