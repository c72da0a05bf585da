
// The list of groups, and the copies of the chosen one side by side.
class ClonePage {
  constructor(data) {
    this.groups = data.clones;
    this.buttons = this.groups.map((group, index) => this.entryFor(group, index));
    fill(byId("groups"), this.buttons);
    byId("search").oninput = byId("only-locking").onchange = () => this.filter();
    setUpFrame(data, { j: () => this.move(1), k: () => this.move(-1) });
    this.filter();
  }

  entryFor(group, index) {
    const names = [...new Set(group.copies.map((copy) => copy.function))].join(", ");
    const warning = group.locking.length > 0 ? [element("small", {}, element("span", { className: "warning" }, "locking differs"))] : [];
    return button("", () => this.choose(index), element("span", {}, `${index + 1}. ${names}`), element("small", {}, group.heading), ...warning);
  }

  filter() {
    const wanted = byId("search").value.trim().toLowerCase();
    const passes = (group) => (group.locking.length > 0 || !byId("only-locking").checked) &&
      group.copies.some((copy) => `${copy.function} ${copy.file}`.toLowerCase().includes(wanted));
    this.groups.forEach((group, index) => (this.buttons[index].hidden = !passes(group)));
    this.listed = [...this.groups.keys()].filter((index) => !this.buttons[index].hidden);
    if (!this.listed.includes(this.chosen)) this.choose(this.listed[0]);
  }

  move(step) {
    this.choose(this.listed[this.listed.indexOf(this.chosen) + step] ?? this.chosen);
  }

  choose(index) {
    this.chosen = index;
    this.buttons.forEach((it, at) => it.setAttribute("aria-current", at === index));
    if (index === undefined) return fill(byId("group"), [faint(this.groups.length > 0 ? "No group passes the filter." : "No clones were found.")]);
    this.buttons[index].scrollIntoView({ block: "nearest" });
    const group = this.groups[index];
    const grid = fill(element("div", { className: "copies" }), group.copies.flatMap((copy) => this.columnFor(group, copy)));
    grid.style.gridTemplateRows = `repeat(${group.copies[0].column.length + 1}, auto)`;
    grid.onmouseover = (event) => {
      const statement = event.target.closest(".line")?.dataset.statement;
      for (const it of grid.querySelectorAll(".chosen")) it.classList.remove("chosen");
      for (const it of grid.querySelectorAll(`[data-statement="${statement}"]`)) it.classList.add("chosen");
    };
    const warnings = group.locking.map((it) => element("p", { className: "warning" }, `Locking differs: ${it.message}`));
    fill(byId("group"), [element("h2", {}, `Group ${index + 1}: ${group.heading}`), ...warnings, grid]);
    byId("group").parentNode.scrollTo(0, 0);
  }

  columnFor(group, copy) {
    const unlike = new Set(group.locking.flatMap((it) => it.statements));
    const statementAt = new Map();
    copy.statements.forEach((first, statement) => {
      for (let line = first; first && line <= copy.ends[statement]; ++line)
        if (!unlike.has(statementAt.get(line))) statementAt.set(line, statement);
    });
    const lines = copy.column.map((number) => {
      const statement = statementAt.get(number);
      const made = sourceLine(statement === undefined ? "" : unlike.has(statement) ? "unlike" : "copied", number, copy.text[number - copy.line] ?? "");
      if (statement !== undefined) made.dataset.statement = statement;
      return made;
    });
    const place = [`${copy.file}:${copy.line}`, ...copy.changes].join(", ");
    return [element("h3", {}, `${copy.function}()`, element("small", {}, place)), ...lines];
  }
}

addEventListener("DOMContentLoaded", () => new ClonePage(JSON.parse(byId("data").textContent)));
