// One slice as a drawn network. An item is a node's place in the slice.

import { byId, counted, rem } from "./dom.js";
import { clamp, css, unpack, upTo } from "./model.js";
import { fontSize, Panel, textWidth } from "./panel.js";

const NOTHING = { x: [], y: [], tails: [], heads: [], strengths: [] };

export class NetworkPanel extends Panel {
  drawing = NOTHING;

  start() {
    const { model } = this;
    this.hasShortNames = model.nodes.every((name) => name.length <= 2);
    const last = model.slices.length - 1;
    const go = (slice) => model.set({ slice: clamp(slice, 0, last) });
    Object.assign(byId("slice"), { max: last, oninput: ({ target }) => go(Number(target.value)) });
    byId("previous").onclick = () => go(model.slice - 1);
    byId("next").onclick = () => go(model.slice + 1);
    for (const id of ["slice", "previous", "next"]) byId(id).hidden = last === 0;
    model.on(["slice"], () => this.load());
    model.on(["community", "fades", "node"], () => this.paint());
  }

  async load() {
    const { model } = this;
    const { slice } = model;
    if (slice === this.slice) return;
    const packed = model.content.networks[slice];
    const drawing = packed ? await unpack(packed) : NOTHING;
    if (slice !== model.slice) return;
    Object.assign(this, { slice, drawing });
    byId("slice").value = slice;
    byId("slice").ariaValueText = model.slices[slice];
    const { tails, total } = drawing;
    const edges = `${tails.length < total ? `the strongest ${tails.length.toLocaleString("en-US")} of ` : ""}${counted(total ?? 0, "edge")}`;
    const nodes = counted(model.cellsIn(slice).length, "node");
    byId("network-note").textContent =
      `${model.timeTicks ? "" : `${model.sliceTitle} `}${model.shortSlices[slice]}: ${nodes}, ${packed ? edges : "not drawn"}`;
    this.point(-1);
    this.rescale();
  }

  cellOf(item) {
    return this.model.offsets[this.slice] + item;
  }

  get size() {
    const room = (0.95 * Math.min(...this.scale)) / Math.sqrt(this.drawing.x.length);
    return clamp(room, 4, (this.hasShortNames ? 1.7 : 1.1) * rem());
  }

  rescale() {
    const { x, y, tails, heads, strengths, isDirected } = this.drawing;
    // The more edges there are, the fainter each, so that dense graphs do not turn black.
    const alpha = clamp(Math.min(...this.scale) / 25 / Math.sqrt(tails.length), 0.12, 0.6);
    const edges = strengths.map((strength, n) => ({
      x0: x[tails[n]],
      y0: y[tails[n]],
      x1: x[heads[n]],
      y1: y[heads[n]],
      width: Math.abs(strength) * clamp(this.size / 10, 0.8, 1.6),
      alpha,
      strength,
    }));
    this.fill(
      "edges",
      edges.filter(({ strength }) => strength > 0),
    );
    this.fill(
      "negative",
      edges.filter(({ strength }) => strength < 0),
    );
    this.fill("arrows", isDirected ? edges.map((edge) => this.arrowhead(edge)) : []);
    this.paint();
  }

  arrowhead({ x0, y0, x1, y1 }) {
    const [xScale, yScale] = this.scale;
    const angle = Math.atan2((y1 - y0) * yScale, (x1 - x0) * xScale);
    const length = clamp(0.6 * this.size, 4, 9);
    const corners = [
      [0, 0],
      [length, length / 3],
      [length, -length / 3],
    ].map(([back, aside]) => [back + this.size / 2, aside]);
    return {
      xs: corners.map(
        ([back, aside]) => x1 - (back * Math.cos(angle) - aside * Math.sin(angle)) / xScale,
      ),
      ys: corners.map(
        ([back, aside]) => y1 - (back * Math.sin(angle) + aside * Math.cos(angle)) / yScale,
      ),
    };
  }

  paint() {
    const { model, size } = this;
    const nodes = this.items().map((item) => {
      const [x, y] = this.place(item);
      const cell = this.cellOf(item);
      const [node, label] = [model.nodeOf[cell], model.partition.labels[cell]];
      return {
        x,
        y,
        size,
        node,
        label,
        color: css(model.cellShade(cell)),
        text: model.shortNodes[node],
      };
    });
    this.fill("nodes", nodes);
    const followed = nodes.filter(({ node }) => node === model.node);
    this.fill(
      "followed",
      followed.map((each) => ({ ...each, size: size + 7 })),
    );
    const fitsInside = size >= fontSize() && nodes.every(({ text }) => textWidth(text) <= size);
    const inkOn = ({ node, label }) =>
      node === model.node ? model.content.inks[model.partition.colors[label]] : model.inkOn(label);
    this.caption(fitsInside ? nodes.map((each) => ({ ...each, ink: inkOn(each) })) : []);
    // Beside the nodes, names are written only if most of them would find room.
    const area = fontSize() * nodes.reduce((sum, { text }) => sum + textWidth(text), 0);
    const isRoomy = this.scale[0] * this.scale[1] > 8 * area;
    const named = fitsInside ? [] : [...followed, ...(isRoomy ? nodes : [])];
    const lift = (size / 2 + 0.9 * fontSize()) / this.scale[1];
    this.caption(
      named.map((each) => ({ ...each, y: each.y + lift, ink: "black" })),
      "names",
    );
  }

  items() {
    return upTo(this.drawing.x.length);
  }

  place(item) {
    return [this.drawing.x[item], this.drawing.y[item]];
  }

  mark(item) {
    const [x, y] = this.place(item);
    this.fill("ring", item < 0 ? [] : [{ x, y, size: this.size + 5 }]);
  }

  itemAt(x, y) {
    const [xScale, yScale] = this.scale;
    const distance = (item) =>
      Math.hypot((this.drawing.x[item] - x) * xScale, (this.drawing.y[item] - y) * yScale);
    const near = this.items().filter((item) => distance(item) <= this.size / 2 + 3);
    return near.sort((a, b) => distance(a) - distance(b))[0] ?? -1;
  }

  describe(item) {
    return this.model.describe(this.cellOf(item));
  }

  choose(item) {
    this.model.choose(this.model.partition.labels[this.cellOf(item)], this.slice);
  }
}
