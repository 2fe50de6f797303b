// Nodes by slices. The cells in sight are painted into one image, whatever their number.

import { byId } from "./dom.js";
import { clamp, tally, upTo } from "./model.js";
import { box, fontSize, textWidth } from "./panel.js";
import { SlicePanel } from "./slices.js";

const MOST_COLUMNS = 2000;
const MANY_NODES = 600;

export class TimelinePanel extends SlicePanel {
  start() {
    const { model } = this;
    const [group, rows] = [byId("group"), byId("rows")];
    model.attributes.forEach(({ name, isGrouping }, number) => {
      if (isGrouping) group.append(new Option(name, number));
    });
    group.value = model.content.groupBy;
    const { nodes, slices, cells } = model;
    if (nodes.length > MANY_NODES && 2 * cells.length < nodes.length * slices.length)
      rows.value = "packed";
    if (model.content.partitions.length === 1) rows.querySelector("[value=kept]").remove();
    group.onchange = rows.onchange = () => this.arrange();
    byId("fade").onchange = ({ target }) => model.set({ fades: target.checked });
    model.on(["partition"], () => this.arrange());
    model.on(["community", "fades", "node"], () => this.paint());
    model.on(["node"], () => {
      this.showPath();
      if (model.node >= 0) this.frame.scrollIntoView({ block: "nearest" });
    });
    model.on(["slice"], () => this.markSlice());
  }

  /** Return a place for each node: by main community, then by its history. */
  rankNodes() {
    const { cellsOf, sliceOf, partition } = this.model;
    const rankOf = (cell) => partition.ranks[partition.labels[cell]];
    const keys = cellsOf.map((cells) => [
      tally(cells, rankOf)[0][0],
      sliceOf[cells[0]],
      ...cells.map(rankOf),
    ]);
    const compare = (a, b) => {
      const at = a.findIndex((value, n) => value !== b[n]);
      return at < 0 || at >= b.length ? a.length - b.length : a[at] - b[at];
    };
    const places = new Int32Array(keys.length);
    upTo(keys.length)
      .sort((a, b) => compare(keys[a], keys[b]))
      .forEach((node, place) => {
        places[node] = place;
      });
    return places;
  }

  /** Give each cell its top and bottom, each group a band, and each node its rows. */
  arrange() {
    const { model } = this;
    const mode = byId("rows").value;
    if (mode !== "kept" || !this.places) this.places = this.rankNodes();
    const attribute = model.attributes[byId("group").value];
    const names = attribute ? [...attribute.shortValues, "(none)"] : [""];
    const members = names.map(() => []);
    for (const cell of model.cells) members.at(attribute?.codes[cell] ?? 0).push(cell);
    [this.tops, this.bottoms] = [0, 1].map(() => new Float64Array(model.cells.length));
    [this.rows, this.bands, this.height] = [[], [], 0];
    members.forEach((cells, number) => {
      if (cells.length === 0) return;
      const top = this.height;
      this.height +=
        mode === "packed" ? this.pack(cells, top, Boolean(attribute)) : this.list(cells, top);
      if (attribute) this.bands.push({ text: names[number], top, bottom: this.height });
    });
    byId("fade-label").hidden = !model.partition.confidence;
    this.point(-1);
    this.rescale();
  }

  /** Give each node a row, and return their number. */
  list(cells, top) {
    const { nodeOf, shortNodes } = this.model;
    const order = [...new Set(cells.map((cell) => nodeOf[cell]))].sort(
      (a, b) => this.places[a] - this.places[b],
    );
    const rowOf = new Map(order.map((node, row) => [node, top + row]));
    for (const cell of cells) {
      this.tops[cell] = rowOf.get(nodeOf[cell]);
      this.bottoms[cell] = this.tops[cell] + 1;
    }
    for (const [node, row] of rowOf)
      this.rows.push({ text: shortNodes[node], top: row, bottom: row + 1 });
    return order.length;
  }

  /** Let the nodes of each slice share a band, in the order of their communities. */
  pack(cells, top, isGrouped) {
    const { nodeOf, sliceOf, partition } = this.model;
    const rankOf = (cell) => partition.ranks[partition.labels[cell]];
    const counts = new Map(tally(cells, (cell) => sliceOf[cell]));
    const height = isGrouped ? 1 : counts.values().next().value;
    cells.sort(
      (a, b) =>
        sliceOf[a] - sliceOf[b] ||
        rankOf(a) - rankOf(b) ||
        this.places[nodeOf[a]] - this.places[nodeOf[b]],
    );
    let row = 0;
    cells.forEach((cell, n) => {
      row = sliceOf[cells[n - 1]] === sliceOf[cell] ? row + 1 : 0;
      const share = height / counts.get(sliceOf[cell]);
      [this.tops[cell], this.bottoms[cell]] = [top + row * share, top + (row + 1) * share];
    });
    return height;
  }

  rescale() {
    const pitch = this.scale[1] / this.height;
    const { min, max } = this.plot.y_range;
    const inSight = ({ top, bottom }) => bottom > min * this.height && top < max * this.height;
    const hasNames = this.rows.length > 0 && pitch >= 0.8 * fontSize();
    this.nameRows(hasNames ? this.rows.filter(inSight) : [], this.bands.filter(inSight), pitch);
    this.nameSlices(true);
    this.markTime();
    const across = (y, color) => ({
      x0: 0,
      x1: 1,
      y0: y / this.height,
      y1: y / this.height,
      color,
    });
    const down = (slice) => ({
      x0: this.xOf(slice, 0),
      x1: this.xOf(slice, 0),
      y0: 0,
      y1: 1,
      color: "#ffffff70",
    });
    const isPacked = this.rows.length === 0;
    const bands = this.bands.filter(inSight);
    this.fill("rules", [
      ...(this.pitch >= 12 ? this.slicesInSight().map(down) : []),
      ...(pitch >= 6 ? this.rows.filter(inSight).map(({ top }) => across(top, "#ffffff70")) : []),
      ...(this.view.frame.bbox.height >= 5 * bands.length ? bands : []).map(({ top }) =>
        across(top, isPacked ? "white" : "#1b1f24"),
      ),
    ]);
    const notes = [
      [pitch < 1, "There are more rows than pixels: zoom in to see them all."],
      [this.scale[0] < this.model.slices.length, "There are more slices than pixels: zoom in."],
      [isPacked, "Packed: in each slice, the nodes that are present share the height."],
      [!hasNames, "Zoom in for the names of nodes."],
    ];
    byId("timeline-note").textContent = notes.find(([holds]) => holds)?.[1] ?? "";
    this.paint();
  }

  /** Name all the rows if there are any, and else the bands that fit, the tallest first. */
  nameRows(rows, bands, pitch) {
    const { min, max } = this.plot.y_range;
    const middle = ({ top, bottom }) =>
      (Math.max(top / this.height, min) + Math.min(bottom / this.height, max)) / 2;
    const ticks = rows.map((row) => {
      const band = bands.find(({ top }) => Math.max(top, rows[0].top) === row.top);
      return {
        place: middle(row),
        text: `${band ? `${band.text}  ›  ` : ""}${row.text}`,
      };
    });
    const tallestFirst =
      rows.length > 0 ? [] : [...bands].sort((a, b) => b.bottom - b.top - (a.bottom - a.top));
    for (const band of tallestFirst) {
      const isClear = ({ place }) =>
        Math.abs(place - middle(band)) * pitch * this.height >= fontSize();
      if (ticks.every(isClear)) ticks.push({ place: middle(band), text: band.text });
    }
    this.setTicks(
      "rows",
      ticks.sort((a, b) => a.place - b.place),
    );
  }

  paint() {
    const { model } = this;
    const { min, span } = this.plot.y_range;
    const inSight = this.slicesInSight();
    const slices = inSight.filter((_, n) => n % Math.ceil(inSight.length / MOST_COLUMNS) === 0);
    const lines = Math.max(Math.round(this.view.frame.bbox.height * devicePixelRatio), 1);
    const lineOf = (y) => clamp(Math.round(((y / this.height - min) / span) * lines), 0, lines);
    const pixels = new Uint32Array(lines * slices.length);
    slices.forEach((slice, column) => {
      for (const cell of model.cellsIn(slice)) {
        const [first, end] = [lineOf(this.tops[cell]), lineOf(this.bottoms[cell])];
        if (first === end) continue;
        const [red, green, blue] = model.cellShade(cell);
        const color = red | (green << 8) | (blue << 16) | (255 << 24);
        for (let line = first; line < end; line++) pixels[line * slices.length + column] = color;
      }
    });
    const image = Bokeh.require("core/util/ndarray").ndarray(pixels, {
      dtype: "uint32",
      shape: [lines, slices.length],
    });
    this.fill("cells", [
      {
        image,
        x: this.xOf(inSight[0], 0),
        y: min,
        dw: inSight.length / model.slices.length,
        dh: span,
      },
    ]);
    this.numberBlocks(slices);
    this.tracePath(this.rows.length > 0 ? 0.5 : 0.35);
  }

  /** Write each community's number where it has room, so that colour is not all. */
  numberBlocks(slices) {
    const { model } = this;
    const { labels } = model.partition;
    const least = (1.1 * fontSize() * this.height) / this.scale[1];
    const blocks = new Map();
    const borders = new Set(this.bands.map(({ top }) => top));
    for (const slice of slices) {
      let run = null;
      for (const cell of model.cellsIn(slice).sort((a, b) => this.tops[a] - this.tops[b])) {
        const label = labels[cell];
        const isApart = this.tops[cell] > run?.bottom + 1e-9 || borders.has(this.tops[cell]);
        if (run?.label !== label || isApart) run = { label, slice, top: this.tops[cell] };
        const wasTall = run.bottom - run.top >= least;
        run.bottom = this.bottoms[cell];
        if (wasTall || run.bottom - run.top < least || model.isDimmed(label)) continue;
        if (!blocks.has(label)) blocks.set(label, []);
        blocks.get(label).push(run);
      }
    }
    const captions = [...blocks].flatMap(([label, runs]) => {
      const reach = Math.round((textWidth(label) / 2 / this.scale[0]) * model.slices.length);
      const holds = (slice, y) =>
        runs.some(
          (run) => run.slice === slice && run.top + least / 2 <= y && y <= run.bottom - least / 2,
        );
      const centre = runs[Math.floor(runs.length / 2)].slice;
      const worth = ({ top, bottom, slice }) =>
        (bottom - top) * (1 - Math.abs(slice - centre) / slices.length);
      const fits = ({ slice, top, bottom }) =>
        upTo(slice + reach + 1, slice - reach).every((each) => holds(each, (top + bottom) / 2));
      const run = [...runs]
        .sort((a, b) => worth(b) - worth(a))
        .slice(0, 30)
        .find(fits);
      if (!run) return [];
      return {
        x: this.xOf(run.slice),
        y: (run.top + run.bottom) / 2 / this.height,
        text: String(label),
        ink: model.inkOn(label),
      };
    });
    this.caption(captions);
  }

  heightOf(cell) {
    return this.place(cell)[1];
  }

  items() {
    return this.model.cells;
  }

  firstItem() {
    const { cellsOf, node, cells } = this.model;
    return cellsOf[node]?.[0] ?? cells.reduce((a, b) => (this.tops[b] < this.tops[a] ? b : a));
  }

  neighbor(from, [dx, dy]) {
    const { sliceOf } = this.model;
    const y = (cell) => this.place(cell)[1];
    const step =
      dx === 0 ? from : this.model.offsets[sliceOf[from] + Math.max(dx, 0)] + Math.min(dx, 0);
    if (sliceOf[step] === undefined) return from;
    const ahead = this.model
      .cellsIn(sliceOf[step])
      .filter((cell) => dx !== 0 || (y(cell) - y(from)) * dy > 0);
    return ahead.sort((a, b) => Math.abs(y(a) - y(from)) - Math.abs(y(b) - y(from)))[0] ?? from;
  }

  place(cell) {
    return [
      this.xOf(this.model.sliceOf[cell]),
      (this.tops[cell] + this.bottoms[cell]) / 2 / this.height,
    ];
  }

  outline(cell) {
    const slice = this.model.sliceOf[cell];
    return box(
      this.xOf(slice, 0),
      this.xOf(slice, 1),
      this.tops[cell] / this.height,
      this.bottoms[cell] / this.height,
    );
  }

  itemAt(x, y) {
    const holds = (cell) =>
      this.tops[cell] <= y * this.height && y * this.height < this.bottoms[cell];
    return this.model.cellsIn(this.sliceAt(x)).find(holds) ?? -1;
  }

  describe(cell) {
    return this.model.describe(cell);
  }

  choose(cell) {
    this.model.choose(this.model.partition.labels[cell], this.model.sliceOf[cell]);
  }
}
