
const MOST_HITS = 200;

// Finds text in all the source, folded or not, or a line by `[FILE:]LINE`. The nearest to the criterion come first.
class Search {
  constructor(report) {
    this.report = report;
    this.hits = [];
    const input = byId("search");
    input.oninput = () => this.update();
    input.onkeydown = (event) => {
      const count = this.hits.length;
      if (event.key === "Enter" && count > 0) this.go(event.shiftKey ? (this.at > 0 ? this.at : count) - 1 : (this.at + 1) % count);
      if (event.key !== "Escape") return;
      input.value = "";
      input.blur();
      this.update();
    };
  }

  find(query) {
    const [, suffix, number] = query.match(/^(?:(.+):)?(\d+)$/) ?? [];
    const hits = [];
    for (const file of this.report.data.files) {
      const named = file.path.toLowerCase().endsWith(suffix ?? "") ? Number(number) : 0;
      file.lines.forEach((text, index) => {
        if (index + 1 !== named && !text.toLowerCase().includes(query)) return;
        const place = { file: file.path, line: index + 1 };
        hits.push({ ...place, isNamed: index + 1 === named, distance: this.report.view.lineAt(place)?.distance });
      });
    }
    const isOutside = (hit) => hit.distance === undefined;
    return hits.sort((a, b) => b.isNamed - a.isNamed || isOutside(a) - isOutside(b) || a.distance - b.distance || 0);
  }

  update() {
    const query = byId("search").value.trim().toLowerCase();
    this.hits = query ? this.find(query) : [];
    this.at = -1;
    byId("outline").hidden = query !== "";
    byId("hits").hidden = query === "";
    const inside = this.hits.filter((hit) => hit.distance !== undefined).length;
    const entry = (hit, index) => {
      const where = hit.distance === undefined ? "" : hit.distance === Infinity ? "in the result" : `distance ${hit.distance}`;
      return button("", () => this.go(index), element("span", {}, shortPlace(hit)), element("span", { className: "faint" }, where),
                    element("code", {}, this.report.textAt(hit).trim()));
    };
    byId("hits").replaceChildren(faint(`${counted(this.hits.length, "line")}, ${inside} in the result`), ...this.hits.slice(0, MOST_HITS).map(entry));
    if (this.hits.length > MOST_HITS) byId("hits").append(faint("Enter goes on to the rest."));
    this.report.listing.flag("found", this.hits);
  }

  go(index) {
    this.at = index;
    const line = this.report.view.lineAt(this.hits[index]);
    if (line) this.report.explain(line);
    this.report.listing.flag("chosen", [this.hits[index]]);
    this.report.reveal(this.hits[index]);
  }
}
