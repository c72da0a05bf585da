"use strict";

// Everything that comes from the program is set as text, never as markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const byId = (id) => document.getElementById(id);
const button = (className, onclick, ...children) =>
  element("button", { type: "button", className, onclick }, ...children);
const keyOf = (place) => `${place.line}:${place.file}`;
const shortPlace = (place) => place.file.split("/").pop() + (place.line ? `:${place.line}` : "");

const CONTEXT_LINES = 2;
const SHORTEST_FOLD = 4;
const BLOCK_LINES = 200;
const LINE_HEIGHT = 18.75;
const ACROSS = ["interference", "synchronisation", "communication", "spawn", "join"];

const shadeOf = (distance) => (distance === null ? 0.07 : 0.1 + 0.5 * 0.75 ** (distance - 1));

class Report {
  constructor(data) {
    this.data = data;
    this.indexOf = new Map(data.lines.map((line, index) => [keyOf(line), index]));
    this.files = new Map(data.files.map((file) => [file.path, file]));
    this.rows = new Map();
    this.folds = [];
    this.chosen = -1;
    this.marked = [];
  }

  textAt(place) {
    return (this.files.get(place.file)?.lines[place.line - 1] ?? "").trim();
  }

  row(file, line) {
    const index = this.indexOf.get(keyOf({ file: file.path, line }));
    const row = element("div", { className: "line" }, element("span", {}, line), element("span", {}, file.lines[line - 1]));
    row.dataset.line = line;
    if (index !== undefined) {
      const kept = this.data.lines[index];
      row.classList.add("kept");
      row.classList.toggle("criterion", kept.criterion);
      row.style.setProperty("--near", shadeOf(kept.distance));
      row.tabIndex = -1;
      row.onclick = () => this.choose(index);
    }
    this.rows.set(keyOf({ file: file.path, line }), row);
    return row;
  }

  fold(file, first, last) {
    const fold = { file: file.path, first, last };
    fold.open = () => {
      const rows = document.createDocumentFragment();
      for (let line = first; line <= last; line++) rows.append(this.row(file, line));
      fold.button.replaceWith(rows);
    };
    fold.button = button("fold", fold.open, `\u22ef ${last - first + 1} lines`);
    this.folds.push(fold);
    return fold.button;
  }

  // The browser lays a block out only when it comes into view, which keeps a long file quick.
  drawFile(file, kept) {
    const shown = new Set(file.functions.filter((it) => it.kept > 0).map((it) => it.first));
    for (const line of kept) {
      for (let near = line - CONTEXT_LINES; near <= line + CONTEXT_LINES; near++) shown.add(near);
    }
    const parts = [];
    for (let line = 1; line <= file.lines.length; ) {
      let end = line;
      while (end <= file.lines.length && !shown.has(end)) end++;
      const folded = end - line >= SHORTEST_FOLD;
      parts.push(folded ? this.fold(file, line, end - 1) : this.row(file, line));
      line = folded ? end : line + 1;
    }
    const section = element("div", {}, element("h2", {}, file.path));
    for (let start = 0; start < parts.length; start += BLOCK_LINES) {
      const block = element("div", { className: "block" }, ...parts.slice(start, start + BLOCK_LINES));
      block.style.containIntrinsicSize = `auto ${block.childElementCount * LINE_HEIGHT}px`;
      section.append(block);
    }
    byId("source").append(section);
  }

  drawFiles() {
    for (const file of this.data.files) {
      const kept = this.data.lines.filter((line) => line.file === file.path).map((line) => line.line);
      for (const it of file.functions) it.kept = kept.filter((line) => it.first <= line && line <= it.last).length;
      this.drawFile(file, kept);
      byId("outline").append(element("h2", { title: file.path }, shortPlace({ file: file.path })));
      for (const it of file.functions.filter((candidate) => candidate.kept > 0)) {
        const go = () => this.reveal({ file: file.path, line: it.first });
        byId("outline").append(button("", go, element("span", {}, it.name), element("span", { className: "faint" }, it.kept)));
      }
      const others = file.functions.filter((it) => it.kept === 0).length;
      if (others > 0) byId("outline").append(element("p", { className: "faint" }, `${others} not involved`));
    }
  }

  reveal(place) {
    this.showTab("source");
    const hides = (fold) => fold.file === place.file && fold.first <= place.line && place.line <= fold.last;
    if (!this.rows.has(keyOf(place))) this.folds.find(hides)?.open();
    const row = this.rows.get(keyOf(place));
    row?.scrollIntoView({ block: "center" });
    return row;
  }

  // Each step has a place, a thread, and the edge that leads to it.
  lanes(steps) {
    const threads = [...new Set(steps.map((step) => step.thread))];
    const grid = element("div", { className: "lanes" }, ...threads.map((name) => element("div", { className: "lane" }, name || "any thread")));
    grid.style.gridTemplateColumns = `repeat(${threads.length}, minmax(9rem, 1fr))`;
    steps.forEach((step, index) => {
      const edge = element("span", { className: ACROSS.includes(step.edge) ? "across" : "" }, index > 0 ? ` \u00b7 ${step.edge}` : "");
      const stack = step.stack?.length > 1 ? ` \u00b7 ${step.stack.join(" \u203a ")}` : "";
      const caption = element("small", {}, `${index + 1}. ${shortPlace(step)}`, edge, stack);
      const card = button("step", () => this.reveal(step), caption, element("code", {}, this.textAt(step)));
      card.style.gridArea = `${index + 2} / ${threads.indexOf(step.thread) + 1}`;
      grid.append(card);
    });
    return grid;
  }

  chainOf(index) {
    const chain = [];
    let edge = "";
    for (let at = index; at !== null && chain.length <= this.data.lines.length; at = this.data.lines[at].next) {
      chain.push({ ...this.data.lines[at], edge });
      edge = this.data.lines[at].edge;
    }
    return chain;
  }

  mark(places, className) {
    for (const place of places) {
      const row = this.rows.get(keyOf(place));
      row?.classList.add(className);
      if (row) this.marked.push(row);
    }
  }

  choose(index) {
    const line = this.data.lines[index];
    if (!line) return;
    this.chosen = index;
    for (const row of this.marked.splice(0)) row.classList.remove("chosen", "chained");
    const chain = this.chainOf(index);
    this.mark(chain, "chained");
    this.mark([line], "chosen");
    this.showTab("source");
    this.rows.get(keyOf(line)).focus({ preventScroll: true });
    this.rows.get(keyOf(line)).scrollIntoView({ block: "nearest" });
    const last = this.data.lines[this.indexOf.get(keyOf(chain.at(-1)))];
    const article = element("article", {}, element("h2", {}, `Why ${shortPlace(line)} is here`), this.lanes(chain));
    if (last.criterion) {
      article.append(element("p", { className: "faint" }, chain.length > 1 ? "The last step is the criterion." : "It is the criterion."));
    } else if (last.edge) {
      article.append(element("p", { className: "faint" }, `No chain of dependences leads on: ${last.edge}.`));
    }
    byId("reason").replaceChildren(...this.explanations(), article);
  }

  explanations() {
    return (this.data.influences ?? []).map((it) => {
      const heading = element("h2", {}, element("span", { className: it.verdict }, it.verdict), `: ${shortPlace(it.from)} \u2192 ${shortPlace(it.to)}`);
      const article = element("article", {}, heading);
      const show = (label, text) => article.append(label, element("code", { className: "condition" }, text));
      if (it.verdict !== "impossible") show("Only if", it.condition === "1" ? "(no condition)" : it.condition);
      const values = Object.entries(it.example).map(([name, value]) => `${name} = ${value}`);
      if (values.length > 0) show("Such as", values.join(", "));
      if (it.path.length > 0) article.append(this.lanes(it.path));
      if (it.core.length > 0) article.append(this.lanes(it.core.map((place) => ({ ...place, thread: "These contradict each other", edge: "and" }))));
      article.append(element("p", { className: "faint" }, it.reason));
      return article;
    });
  }

  drawMatrix() {
    const names = this.data.matrix.slice(0, Math.sqrt(this.data.matrix.length)).map((cell) => cell.to);
    const most = Math.max(1, ...this.data.matrix.map((cell) => cell.statements));
    const cell = (it) => {
      const made = element("td", { title: `${it.from} influences ${it.statements} statements of ${it.to}` }, it.statements || "");
      made.style.setProperty("--near", it.statements ? 0.12 + 0.55 * Math.sqrt(it.statements / most) : 0);
      return made;
    };
    const rows = names.map((name, row) =>
      element("tr", {}, element("th", { scope: "row" }, name), ...this.data.matrix.slice(row * names.length, (row + 1) * names.length).map(cell)));
    const head = element("tr", {}, element("td"), ...names.map((name) => element("th", { scope: "col" }, name)));
    byId("influence").append(
      element("p", {}, "How many statements of the result, in each column's function, depend on the row's function. The functions with most in the result are shown."),
      element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows)));
  }

  drawThreads() {
    const table = (head, rows) =>
      element("table", {}, ...[head, ...rows].map((row, index) => element("tr", {}, ...row.map((text) => element(index ? "td" : "th", {}, text)))));
    const guard = (it) => (it.concurrent ? it.locks.join(", ") || "no common lock" : "create and join");
    byId("threads").append(
      table(["thread", "created at", "by", "instances"], this.data.threads.map((it) => [it.name, it.created ? shortPlace(it.created) : "", it.parent, it.many ? "many" : "one"])),
      table(["shared", "written by", "read by", "guarded by"], this.data.shared.map((it) => [it.name, it.writers.join(", "), it.readers.join(", "), guard(it)])));
  }

  drawAssumptions() {
    const list = element("ul", {}, ...this.data.notes.map((note) => element("li", {}, note)));
    for (const it of this.data.assumptions) list.append(element("li", {}, button("link", () => this.reveal(it), shortPlace(it)), ` ${it.message}`));
    byId("assumptions").append(list.childElementCount > 0 ? list : element("p", {}, "No assumption touches this result."));
  }

  showTab(id) {
    for (const tab of byId("tabs").children) {
      tab.setAttribute("aria-selected", tab.dataset.panel === id);
      byId(tab.dataset.panel).hidden = tab.dataset.panel !== id;
    }
  }

  addTab(id, label) {
    const tab = button("", () => this.showTab(id), label);
    tab.dataset.panel = id;
    tab.setAttribute("role", "tab");
    byId("tabs").append(tab);
  }

  drawLegend() {
    const swatch = (label, distance) => {
      const made = element("span", { className: distance === 0 ? "swatch criterion" : "swatch" }, label);
      made.style.setProperty("--near", shadeOf(distance));
      return made;
    };
    byId("legend").append("Distance: ", swatch("criterion", 0), ...[1, 2, 4, 8].map((it) => swatch(it, it)), swatch("jumps and ordering", null));
  }

  onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const lines = this.data.lines;
    const criteria = lines.flatMap((line, index) => (line.criterion ? [index] : []));
    const next = () => this.choose(this.chosen + 1);
    const previous = () => this.choose(this.chosen - 1);
    const inSource = document.activeElement.classList.contains("line");
    const action = {
      j: next,
      k: previous,
      n: () => this.choose(lines[this.chosen]?.next),
      c: () => this.choose(criteria.find((index) => index > this.chosen) ?? criteria[0]),
      t: () => byId("theme").click(),
      ...(inSource ? { ArrowDown: next, ArrowUp: previous } : {}),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }

  start() {
    const { data } = this;
    document.title = byId("title").textContent = `weft ${data.command}`;
    byId("summary").textContent = data.summary;
    const root = document.documentElement.dataset;
    root.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    byId("theme").onclick = () => (root.theme = root.theme === "dark" ? "light" : "dark");
    this.addTab("source", "Source");
    if (data.matrix.length > 0) this.addTab("influence", "Influence");
    if (data.threads) this.addTab("threads", "Threads");
    this.addTab("assumptions", `Assumptions (${data.assumptions.length + data.notes.length})`);
    this.drawFiles();
    this.drawMatrix();
    if (data.threads) this.drawThreads();
    this.drawAssumptions();
    this.drawLegend();
    const explained = this.explanations();
    const hint = element("p", { className: "faint" }, "Click a shaded statement, or press j, to see why it is here.");
    byId("reason").append(...(explained.length > 0 ? explained : [hint]));
    this.mark((data.influences ?? []).flatMap((it) => it.path), "chained");
    document.addEventListener("keydown", (event) => this.onKey(event));
    const criterion = data.lines.find((line) => line.criterion);
    if (criterion) this.reveal(criterion);
    this.showTab(data.threads ? "threads" : "source");
  }
}

document.addEventListener("DOMContentLoaded", () => new Report(JSON.parse(byId("data").textContent)).start());
