
// Draws the visible part of the matrix on a canvas, since a program may have a million cells.
class HeatMap {
  // In pixels: the room for names, and the smallest cells that get a name, a mark in a corner, and a number.
  static MARGIN = 130;
  static NAMED = 9;
  static MARKED = 4;
  static NUMBERED = 30;

  constructor(rows, labels) {
    Object.assign(this, { rows, labels, order: [], cell: 1, pane: byId("map"), canvas: byId("canvas") });
    // The shade goes by rank, since the chops of a large program tend to differ by little.
    const sizes = [...new Set(rows.flatMap((row) => row.sizes))].filter(Boolean).sort((a, b) => a - b);
    this.shades = new Map(sizes.map((size, rank) => [size, 0.1 + (0.9 * (rank + 1)) / sizes.length]));
  }

  crosses(from, to) {
    return this.rows[from].crosses_threads[to] === "1";
  }

  // The size at which all cells fit the pane.
  fittingCell() {
    const room = Math.min(this.pane.clientWidth, this.pane.clientHeight) - HeatMap.MARGIN;
    return Math.max(1, Math.min(48, Math.floor(room / Math.max(this.order.length, 1))));
  }

  // The row and the column under the pointer, if any.
  cellAt(event) {
    const box = this.canvas.getBoundingClientRect();
    const at = (offset, scrolled) => offset < HeatMap.MARGIN ? undefined : this.order[Math.floor((offset - HeatMap.MARGIN + scrolled) / this.cell)];
    const cell = [at(event.clientY - box.top, this.pane.scrollTop), at(event.clientX - box.left, this.pane.scrollLeft)];
    return cell.includes(undefined) ? undefined : cell;
  }

  reveal(cell) {
    const [top, left] = cell.map((index) => this.order.indexOf(index) * this.cell);
    const within = (scrolled, at, room) => Math.min(at, Math.max(scrolled, at + this.cell + HeatMap.MARGIN - room));
    this.pane.scrollTo(within(this.pane.scrollLeft, left, this.pane.clientWidth), within(this.pane.scrollTop, top, this.pane.clientHeight));
  }

  draw(chosen) {
    const { pane, canvas, cell } = this;
    const side = `${HeatMap.MARGIN + this.order.length * cell}px`;
    Object.assign(byId("extent").style, { width: side, height: side });
    const [width, height] = [pane.clientWidth, pane.clientHeight].map((room) => Math.min(room, parseInt(side)));
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.textBaseline = "middle";
    pen.font = `${Math.min(12, cell)}px system-ui, sans-serif`;
    const style = getComputedStyle(canvas);
    const colours = Object.fromEntries(["page", "text", "shade", "accent"].map((name) => [name, style.getPropertyValue(`--${name}`)]));
    // Each is a row or a column, and its place on the canvas.
    const visible = (scrolled, room) => this.order.map((index, at) => [index, HeatMap.MARGIN + at * cell - scrolled])
      .filter(([, place]) => place + cell > HeatMap.MARGIN && place < room);
    const rows = visible(pane.scrollTop, height);
    const columns = visible(pane.scrollLeft, width);
    for (const [from, y] of rows) for (const [to, x] of columns) this.drawCell(pen, colours, from, to, x, y);

    const [y, x] = [rows, columns].map((some, at) => some.find(([index]) => index === chosen?.[at])?.[1]);
    Object.assign(pen, { strokeStyle: colours.text, lineWidth: 2 });
    if (x !== undefined && y !== undefined) pen.strokeRect(x - 1, y - 1, cell + 2, cell + 2);
    this.drawNames(pen, colours, rows, columns, chosen);
  }

  drawCell(pen, colours, from, to, x, y) {
    const size = this.rows[from].sizes[to];
    if (size === 0) return;
    const side = this.cell - (this.cell >= HeatMap.NAMED ? 1 : 0);
    const crosses = this.crosses(from, to);
    // A cell that is too small for a mark takes the mark's colour.
    pen.fillStyle = crosses && this.cell < HeatMap.MARKED ? colours.accent : `rgb(${colours.shade})`;
    pen.globalAlpha = this.shades.get(size);
    pen.fillRect(x, y, side, side);
    pen.globalAlpha = 1;
    if (crosses && this.cell >= HeatMap.MARKED) {
      const corner = Math.max(2, side / 3);
      pen.fillStyle = colours.accent;
      pen.beginPath();
      pen.moveTo(x + side, y);
      pen.lineTo(x + side - corner, y);
      pen.lineTo(x + side, y + corner);
      pen.fill();
    }
    if (this.cell < HeatMap.NUMBERED) return;
    Object.assign(pen, { fillStyle: colours.text, textAlign: "center" });
    pen.fillText(size, x + side / 2, y + side / 2 + 2, side - 2);
  }

  // Where cells are too small for a name each, every few get one.
  drawNames(pen, colours, rows, columns, chosen) {
    const margin = HeatMap.MARGIN;
    pen.fillStyle = colours.page;
    pen.fillRect(0, 0, margin, this.canvas.height);
    pen.fillRect(0, 0, this.canvas.width, margin);
    const stride = this.cell >= HeatMap.NAMED ? 1 : Math.ceil(14 / this.cell);
    if (stride > 1) pen.font = "11px system-ui, sans-serif";
    const write = (some, own, x) => some.forEach(([index, place], at) => {
      pen.fillStyle = index === own ? colours.accent : colours.text;
      if (at % stride === 0 && place + this.cell / 2 >= margin) pen.fillText(this.labels[index], x, place + this.cell / 2, margin - 8);
    });
    pen.textAlign = "right";
    write(rows, chosen?.[0], margin - 4);
    pen.rotate(-Math.PI / 2);
    pen.textAlign = "left";
    write(columns, chosen?.[1], 4 - margin);
  }
}
