
// The heat map, its controls, and the chop of the chosen cell.
class MatrixPage {
  // Functions start folded if a chop has more lines than this.
  static MOST_UNFOLDED = 400;

  constructor(data) {
    this.data = data;
    this.map = new HeatMap(data.matrix, data.labels);
    const move = (down, right) => () => this.move(down, right);
    setUpFrame(data, { ArrowUp: move(-1, 0), ArrowDown: move(1, 0), ArrowLeft: move(0, -1), ArrowRight: move(0, 1) });
    const draw = () => this.map.draw(this.chosen);
    byId("search").oninput = byId("order").onchange = () => this.arrange();
    byId("zoom").oninput = () => { this.map.cell = byId("zoom").valueAsNumber; draw(); };
    byId("map").onscroll = draw;
    byId("theme").addEventListener("click", draw);
    addEventListener("resize", () => this.arrange());
    byId("canvas").onclick = (event) => this.choose(this.map.cellAt(event));
    byId("canvas").onmousemove = (event) => {
      const cell = this.map.cellAt(event);
      byId("pointed").textContent = cell ? `${this.titleOf(cell)}: ${this.sizeOf(cell)}` : "";
    };
    const shades = [...this.map.shades];
    for (const [size, near] of new Set([0, 0.25, 0.5, 0.75, 1].map((share) => shades[Math.round(share * (shades.length - 1))]).filter(Boolean))) {
      const swatch = element("span", { className: "swatch" }, size);
      swatch.style.setProperty("--near", near);
      byId("scale").append(swatch);
    }
    fill(byId("chop"), [faint(data.matrix.length > 0 ? "Click a cell to see its chop." : `The program uses no ${data.of}.`)]);
    this.arrange();
  }

  arrange() {
    const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
    const order = [...this.data.labels.keys()]
      .filter((index) => words.length === 0 || words.some((word) => this.data.labels[index].toLowerCase().includes(word)));
    if (byId("order").value === "size") {
      const totals = this.data.matrix.map((row) => row.sizes.reduce((a, b) => a + b, 0));
      order.sort((a, b) => totals[b] - totals[a]);
    }
    this.map.order = order;
    byId("zoom").value = this.map.cell = this.map.fittingCell();
    this.map.draw(this.chosen);
  }

  move(...steps) {
    const { order } = this.map;
    if (order.length === 0) return;
    const cell = steps.map((step, at) => {
      const place = order.indexOf(this.chosen?.[at]);
      return place < 0 ? order[0] : order[place + step] ?? order[place];
    });
    this.map.reveal(cell);
    this.choose(cell);
  }

  titleOf([from, to]) {
    return `${this.data.labels[from]} \u2192 ${this.data.labels[to]}`;
  }

  sizeOf([from, to]) {
    return counted(this.data.matrix[from].sizes[to], "statement") + (this.map.crosses(from, to) ? ", across threads" : "");
  }

  // For each file, the set of the chop's lines. A set of rows or columns is a list of runs: start, length.
  linesOf([from, to]) {
    const having = (index) => this.data.sets.map((runs) => runs.some((start, at) => at % 2 === 0 && start <= index && index < start + runs[at + 1]));
    const [hasRow, hasColumn] = [having(from), having(to)];
    const files = this.data.files.map(() => new Set());
    for (const { lines, blocks } of this.data.parts) {
      if (!blocks.some((rows, at) => at % 2 === 0 && hasRow[rows] && hasColumn[blocks[at + 1]])) continue;
      for (let at = 0; at < lines.length; at += 2) files[lines[at]].add(lines[at + 1]);
    }
    return files;
  }

  choose(cell) {
    if (!cell) return;
    this.chosen = cell;
    this.map.draw(cell);
    const files = this.linesOf(cell);
    const unfolded = files.reduce((sum, lines) => sum + lines.size, 0) <= MatrixPage.MOST_UNFOLDED;
    const [from, to] = cell.map((index) => this.data.matrix[index].name);
    const command = `weft chop \u2026 --from ${from} --to ${to} --precision reach` + (this.data.follow === "all" ? "" : ` --follow ${this.data.follow}`);
    fill(byId("chop"), [
      element("h2", {}, this.titleOf(cell)), element("p", { id: "size" }, this.sizeOf(cell)), element("code", { className: "condition" }, command),
      ...files.flatMap((lines, at) => this.listing(this.data.files[at], [...lines].sort((a, b) => a - b), unfolded)),
    ]);
  }

  // One fold for each function. Its lines are made when it opens.
  listing(file, numbers, unfolded) {
    const runs = [];
    for (const number of numbers) {
      const last = runs.at(-1);
      const around = number <= last?.around?.last ? last.around : file.functions.find((it) => it.first <= number && number <= it.last);
      if (!last || last.around !== around) runs.push({ around, numbers: [] });
      runs.at(-1).numbers.push(number);
    }
    return runs.map(({ around, numbers }) => {
      const place = element("span", { className: "faint" }, ` ${shortPlace({ file: file.path })}, ${counted(numbers.length, "line")}`);
      const body = element("div");
      const draw = () => fill(body, numbers.map((number) => sourceLine("", number, file.lines[number - 1])));
      if (unfolded) draw();
      return element("details", { open: unfolded, ontoggle: draw }, element("summary", {}, around ? `${around.name}()` : "file scope", place), body);
    });
  }
}

addEventListener("DOMContentLoaded", () => new MatrixPage(JSON.parse(byId("data").textContent)));
