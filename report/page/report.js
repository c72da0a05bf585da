
// The state of the page: which view and distance it shows, and which line is chosen.
class Report {
  constructor(data) {
    this.data = data;
    this.files = new Map(data.files.map((file) => [file.path, file]));
    this.views = new Map();
    this.listing = new Listing(data.files, this);
    this.panels = new Panels(this);
    this.search = new Search(this);
  }

  textAt(place) {
    return this.files.get(place.file)?.lines[place.line - 1] ?? "";
  }

  viewOf(follow) {
    const packed = this.data.views.find((it) => it.follow === follow) ?? { marks: [] };
    if (!this.views.has(follow)) this.views.set(follow, new View(this.data.lines, packed, follow === this.data.views.at(-1)?.follow));
    return this.views.get(follow);
  }

  // Until the reader picks a distance, each view has its own near one.
  show(follow) {
    this.follow = follow;
    this.view = this.viewOf(follow);
    const limit = this.pickedDistance ?? this.view.nearDistance();
    this.listing.show(this.view, limit);
    const last = this.view.farthest + 1;
    Object.assign(byId("distance"), { max: last, value: Math.min(limit, last) });
    byId("limit").textContent = limit === Infinity ? "any" : limit;
    byId("count").textContent = `${this.listing.shown.length.toLocaleString("en")} of ${counted(this.view.lines.length, "line")}`;
    for (const choice of byId("follow").children) choice.setAttribute("aria-pressed", choice.value === follow);
    this.explain(this.chosen && this.view.lineAt(this.chosen));
    this.search.update();
    const centre = this.chosen?.distance <= limit ? this.chosen : this.view.lines.find((line) => line.criterion) ?? this.listing.shown[0];
    if (centre) this.reveal(centre);
  }

  pickDistance(distance) {
    this.pickedDistance = distance > this.view.farthest ? Infinity : Math.max(distance, 0);
    this.show(this.follow);
  }

  reveal(place, block = "center") {
    this.showTab("source");
    const row = this.listing.rowAt(place);
    row?.scrollIntoView({ block });
    return row;
  }

  // Shows why a line is there, or one mark in it. With no line, shows what the page opens with.
  explain(line, mark = line?.nearest) {
    this.chosen = line;
    this.chosenMark = mark;
    const articles = this.panels.explanations();
    const chain = !line ? [] : mark === undefined ? [line] : this.view.chainOf(mark);
    this.listing.flag("chained", line ? chain : (this.data.influences ?? []).flatMap((it) => it.path));
    this.listing.flag("chosen", line ? [line] : []);
    if (line) {
      const last = this.view.lineAt(chain.at(-1));
      const article = element("article", {}, element("h2", {}, `Why ${shortPlace(line)} is here`), this.panels.lanes(chain));
      if (last?.criterion) article.append(faint(chain.length > 1 ? "The last step is the criterion." : "It is the criterion."));
      else if (last?.reason) article.append(faint(`No chain of dependences leads on: ${last.reason}.`));
      articles.push(article);
    }
    if (articles.length === 0) articles.push(faint("Click a shaded statement or expression, or press j, to see why it is here."));
    byId("reason").replaceChildren(...articles);
  }

  choose(line, mark) {
    if (!line) return;
    this.explain(line, mark);
    this.reveal(line, "nearest")?.focus({ preventScroll: true });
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

  drawControls() {
    const offered = this.data.views.map((it) => it.follow);
    byId("dials").hidden = offered.length === 0;
    byId("distance").oninput = (event) => this.pickDistance(Number(event.target.value));
    for (const choice of byId("follow").children) {
      choice.onclick = () => this.show(choice.value);
      if (!offered.includes(choice.value)) Object.assign(choice, { disabled: true, title: `The page was made with --follow ${offered.at(-1)}` });
    }
  }

  onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target === byId("search")) return;
    const { shown } = this.listing;
    const at = shown.indexOf(this.chosen);
    const next = () => this.choose(shown[at + 1]);
    const previous = () => this.choose(shown[at - 1]);
    const along = () => {
      const index = this.chosenMark === undefined ? -1 : this.view.mark(this.chosenMark).next;
      if (index >= 0) this.choose(this.view.lineAt(this.view.mark(index)), index);
    };
    const offered = this.data.views.map((it) => it.follow);
    const dials = {
      "+": () => this.pickDistance(Number(byId("distance").value) + 1),
      "-": () => this.pickDistance(Number(byId("distance").value) - 1),
      f: () => this.show(offered[(offered.indexOf(this.follow) + 1) % offered.length]),
    };
    const action = {
      j: next,
      k: previous,
      n: along,
      c: () => this.choose(shown.find((line, index) => line.criterion && index > at) ?? shown.find((line) => line.criterion)),
      t: () => byId("theme").click(),
      "/": () => byId("search").select(),
      ...(offered.length > 0 ? dials : {}),
      ...(document.activeElement.classList.contains("line") ? { ArrowDown: next, ArrowUp: previous } : {}),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }

  start() {
    const { data, panels } = this;
    document.title = byId("title").textContent = `weft ${data.command}`;
    byId("summary").textContent = data.summary;
    const root = document.documentElement.dataset;
    root.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    byId("theme").onclick = () => (root.theme = root.theme === "dark" ? "light" : "dark");
    this.addTab("source", "Source");
    if (data.matrix.length > 0) this.addTab("influence", "Influence");
    if (data.threads) this.addTab("threads", "Threads");
    this.addTab("assumptions", `Assumptions (${data.assumptions.length + data.notes.length})`);
    panels.drawMatrix();
    if (data.threads) panels.drawThreads();
    panels.drawAssumptions();
    panels.drawLegend();
    this.drawControls();
    this.show(data.views.at(-1)?.follow);
    document.addEventListener("keydown", (event) => this.onKey(event));
    this.showTab(data.threads ? "threads" : "source");
  }
}

document.addEventListener("DOMContentLoaded", () => new Report(JSON.parse(byId("data").textContent)).start());
