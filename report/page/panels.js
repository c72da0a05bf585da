
const ACROSS = ["interference", "synchronisation", "communication", "spawn", "join"];

// All that is not the listing: chains of steps, the answers of `why`, and the other tabs.
class Panels {
  constructor(report) {
    this.report = report;
    this.data = report.data;
  }

  linkTo(place) {
    return place.line ? button("link", () => this.report.reveal(place), shortPlace(place)) : shortPlace(place);
  }

  // The line of a step. If the step is the mark of an expression, that stands out.
  codeOf(step) {
    const text = this.report.textAt(step);
    if (step.isStatement !== 0) return element("code", {}, text.trim());
    const [begin, end] = this.report.view.spanIn(step, step.line, text);
    return element("code", {}, text.slice(0, begin).trimStart(), shade(element("mark", {}, text.slice(begin, end)), step.distance), text.slice(end).trimEnd());
  }

  // Each step has a place, a thread, and the edge that leads to it.
  lanes(steps) {
    const threads = [...new Set(steps.map((step) => step.thread))];
    const grid = element("div", { className: "lanes" }, ...threads.map((name) => element("div", { className: "lane" }, name || "any thread")));
    grid.style.gridTemplateColumns = `repeat(${threads.length}, minmax(9rem, 1fr))`;
    steps.forEach((step, index) => {
      const edge = element("span", { className: ACROSS.includes(step.edge) ? "across" : "" }, index > 0 ? ` \u00b7 ${step.edge}` : "");
      const stack = step.stack?.length > 1 ? ` \u00b7 ${step.stack.join(" \u203a ")}` : "";
      const through = step.through ? ` through ${step.through}` : "";
      const caption = element("small", {}, `${index + 1}. ${shortPlace(step)}`, edge, through, stack);
      const card = button("step", () => this.report.reveal(step), caption, this.codeOf(step));
      if (step.doubt) card.append(element("small", { className: "doubt" }, step.doubt));
      card.style.gridArea = `${index + 2} / ${threads.indexOf(step.thread) + 1}`;
      grid.append(card);
    });
    return grid;
  }

  explanations() {
    return (this.data.influences ?? []).map((it) => {
      const heading = element("h2", {}, element("span", { className: it.verdict }, it.verdict), `: ${shortPlace(it.from)} \u2192 ${shortPlace(it.to)}`);
      const article = element("article", {}, heading);
      const show = (label, ...content) => article.append(label, element("code", { className: "condition" }, ...content));
      const parts = it.condition_parts.map((part, index) => element("div", {}, index > 0 ? "&& " : "", part.text, " ", this.linkTo(part)));
      if (parts.length === 0) parts.push(it.condition === "1" ? "(no condition)" : it.condition);
      if (it.verdict !== "impossible") show("Only if", ...parts);
      const values = Object.entries(it.example).map(([name, value]) => `${name} = ${value}`);
      if (values.length > 0) show("Such as", values.join(", "));
      if (it.path.length > 0) article.append(this.lanes(it.path));
      if (it.core.length > 0) article.append(this.lanes(it.core.map((place) => ({ ...place, thread: "These contradict each other", edge: "and" }))));
      article.append(faint(it.reason));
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
    const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, ...[cell].flat())));
    const table = (head, rows) => fill(element("table"), [row("th", head), ...rows.map((cells) => row("td", cells))]);
    const links = (places) => places.flatMap((place) => [" ", this.linkTo(place)]);
    const order = (it) => (it.handed_over ? "written before it is published" : "create and join");
    const guard = (it) => (it.concurrent ? it.locks.join(", ") || "no common lock" : order(it));
    const { threads, shared } = this.data;
    byId("threads").append(
      table(["thread", "created at", "by", "instances"],
            threads.map((it) => [it.name, it.created ? this.linkTo(it.created) : "", it.parent, it.many ? "many" : "one"])),
      table(["shared", "written by", "read by", "guarded by", "race"],
            shared.map((it) => [[it.name, ...links(it.allocated)], it.writers.join(", "), it.readers.join(", "), guard(it),
                                it.races ? [it.likelihood, ...links(it.race)] : ""])));
    for (const { name, accesses } of shared.filter((it) => it.accesses.length > 0)) {
      byId("threads").append(element("h2", {}, name), table(["place", "access", "threads", "locks", "race"],
        accesses.map((it) => [this.linkTo(it), `${it.writes ? "writes" : "reads"} ${it.text}`, it.threads.join(", "), it.locks.join(", "),
                              it.rival ? [it.likelihood, ...links([it.rival])] : ""])));
    }
  }

  drawAssumptions() {
    const list = element("ul", {}, ...this.data.notes.map((note) => element("li", {}, note)));
    for (const it of this.data.assumptions) list.append(element("li", {}, this.linkTo(it), ` ${it.message}`));
    byId("assumptions").append(list.childElementCount > 0 ? list : element("p", {}, "No assumption touches this result."));
  }

  drawLegend() {
    const swatch = (label, distance) => shade(element("span", { className: distance === 0 ? "swatch criterion" : "swatch" }, label), distance);
    byId("legend").append("Distance: ", swatch("criterion", 0), ...[1, 2, 4, 8].map((it) => swatch(it, it)), swatch("jumps and ordering", Infinity));
  }
}
