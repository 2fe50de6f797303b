// Each slice's communities as bars, and the nodes that pass between them as ribbons.

import { byId, counted } from "./dom.js";
import { countBy, css, upTo } from "./model.js";
import { box, fontSize, textWidth } from "./panel.js";
import { SlicePanel } from "./slices.js";

const MOST_SHAPES = 1500;
const ease = (along) => along * along * (3 - 2 * along);
// Among equal shapes, steps of the golden ratio spread those that are kept over the slices.
const lot = ({ slice }) => (slice * 0.618034) % 1;
const largest = (shapes) =>
  shapes.sort((a, b) => b.size - a.size || lot(a) - lot(b)).slice(0, MOST_SHAPES);

export class FlowsPanel extends SlicePanel {
  start() {
    const { model } = this;
    // Among many slices, thin bars would stand out of the ribbons as spikes.
    this.halfBar = model.slices.length > 60 ? 0.36 : 0.15;
    this.steps = model.cellsOf
      .flatMap((cells) => cells.slice(1).map((cell, n) => [cells[n], cell]))
      .filter(([from, to]) => model.sliceOf[to] === model.sliceOf[from] + 1);
    model.on(["partition"], () => this.arrange());
    model.on(["community", "node"], () => this.paint());
    model.on(["node"], () => this.showPath());
    model.on(["slice"], () => this.markSlice());
  }

  arrange() {
    const { model } = this;
    const { labels, ranks } = model.partition;
    const columns = model.slices.map((_, slice) => {
      const sizes = [...countBy(model.cellsIn(slice), (cell) => labels[cell])];
      return sizes
        .map(([label, size]) => ({ slice, label, size, top: 0, item: 0 }))
        .sort((a, b) => ranks[a.label] - ranks[b.label]);
    });
    const most = (count) => columns.reduce((a, _, slice) => Math.max(a, count(slice)), 0);
    const nodesIn = (slice) => model.offsets[slice + 1] - model.offsets[slice];
    const gap = (0.15 * most(nodesIn)) / Math.max(most((slice) => columns[slice].length) - 1, 3);
    const heightOf = (slice) => nodesIn(slice) + gap * (columns[slice].length - 1);
    this.unit = 0.96 / most(heightOf);
    this.barOf = [];
    columns.forEach((bars, slice) => {
      let top = 0.5 - (heightOf(slice) * this.unit) / 2;
      for (const bar of bars) {
        bar.top = top;
        top += (bar.size + gap) * this.unit;
      }
      const byLabel = new Map(bars.map((bar) => [bar.label, bar]));
      for (const cell of model.cellsIn(slice)) this.barOf[cell] = byLabel.get(labels[cell]);
    });
    const bars = columns.flat();
    for (const [item, bar] of bars.entries()) bar.item = item;
    const ribbons = this.join(bars);
    this.shapes = [...bars, ...ribbons];
    for (const [item, shape] of this.shapes.entries()) shape.item = item;
    this.point(-1);
    this.rescale();
  }

  /** Choose the bars and ribbons to draw: the largest of those in sight. */
  thin() {
    const slices = this.slicesInSight();
    const inSight = this.shapes.filter(
      ({ slice }) => slices[0] - 1 <= slice && slice <= slices.at(-1),
    );
    this.bars = largest(inSight.filter(({ ends }) => !ends));
    this.ribbons = largest(inSight.filter(({ ends }) => ends));
    const thinned = `Only the ${counted(MOST_SHAPES, "largest bar")} and ribbons: zoom in for more.`;
    const order = this.model.isOrdered ? "" : "Layers are joined in the order given.";
    const isWhole = this.bars.length + this.ribbons.length === inSight.length;
    byId("flows-note").textContent = isWhole ? order : thinned;
  }

  /** Return the ribbons, piled up at each bar so that they do not cross there. */
  join(bars) {
    const pairOf = ([from, to]) => this.barOf[from].item * bars.length + this.barOf[to].item;
    const sizes = countBy(this.steps, pairOf);
    const ribbons = [...Float64Array.from(sizes.keys()).sort()].map((pair) => {
      const ends = [bars[Math.floor(pair / bars.length)], bars[pair % bars.length]];
      return {
        ends,
        size: sizes.get(pair),
        slice: ends[0].slice,
        label: ends[0].label,
        tops: [],
        item: 0,
      };
    });
    for (const side of [0, 1]) {
      const unlinked = bars.map(({ size }) => size);
      for (const { ends, size } of ribbons) unlinked[ends[side].item] -= size;
      const next = bars.map(({ top }, item) => top + (unlinked[item] / 2) * this.unit);
      for (const { ends, size, tops } of ribbons) {
        tops[side] = next[ends[side].item];
        next[ends[side].item] += size * this.unit;
      }
    }
    return ribbons;
  }

  rescale() {
    this.thin();
    this.nameSlices(false);
    this.markTime();
    this.paint();
  }

  paint() {
    const { model } = this;
    const { pitch } = this;
    // Among narrow bars, pale ribbons would make stripes.
    const alpha = pitch < 12 ? 0.9 : 0.5;
    const labelOf = ({ ends, label }) =>
      ends[1].label === model.community ? model.community : label;
    this.fill(
      "ribbons",
      this.ribbons.map((ribbon) => ({
        ...this.outline(ribbon.item),
        color: css(model.shade(labelOf(ribbon))),
        alpha,
      })),
    );
    this.fill(
      "bars",
      this.bars.map(({ slice, label, top, size }) => ({
        left: this.xOf(slice, 0.5 - this.halfBar),
        right: this.xOf(slice, 0.5 + this.halfBar),
        top,
        bottom: top + size * this.unit,
        color: css(model.shade(label)),
      })),
    );
    const fits = ({ label, size }) =>
      !model.isDimmed(label) &&
      size * this.unit * this.scale[1] >= fontSize() &&
      textWidth(label) <= 2 * this.halfBar * pitch;
    const tallest = new Map(
      (pitch < 12 ? [] : this.bars)
        .filter(fits)
        .reverse()
        .map((bar) => [bar.label, bar]),
    );
    this.caption(
      [...tallest].map(([label, { item }]) => {
        const [x, y] = this.place(item);
        return { x, y, text: String(label), ink: model.inkOn(label) };
      }),
    );
    this.tracePath(this.halfBar);
  }

  heightOf(cell) {
    return this.place(this.barOf[cell].item)[1];
  }

  items() {
    return [...this.bars, ...this.ribbons].map(({ item }) => item);
  }

  /** The top of a shape, at a share of the way along it. */
  topAt({ top, tops }, along) {
    return tops ? tops[0] + (tops[1] - tops[0]) * ease(along) : top;
  }

  place(item) {
    const shape = this.shapes[item];
    return [
      this.xOf(shape.slice, shape.ends ? 1 : 0.5),
      this.topAt(shape, 0.5) + (shape.size * this.unit) / 2,
    ];
  }

  outline(item) {
    const shape = this.shapes[item];
    const { slice, top } = shape;
    const height = shape.size * this.unit;
    if (!shape.ends)
      return box(
        this.xOf(slice, 0.5 - this.halfBar),
        this.xOf(slice, 0.5 + this.halfBar),
        top,
        top + height,
      );
    const count = this.pitch < 12 ? 2 : 12;
    const along = upTo(count + 1).map((n) => n / count);
    const xs = along.map((share) =>
      this.xOf(slice, 0.5 + this.halfBar + share * (1 - 2 * this.halfBar)),
    );
    const ys = along.map((share) => this.topAt(shape, share));
    return {
      xs: [...xs, ...xs.toReversed(), xs[0]],
      ys: [...ys, ...ys.toReversed().map((y) => y + height), ys[0]],
    };
  }

  itemAt(x, y) {
    const position = x * this.model.slices.length - 0.5;
    const isBar = Math.abs(position - Math.round(position)) <= this.halfBar;
    const slice = isBar ? Math.round(position) : Math.floor(position);
    const along = (position - slice - this.halfBar) / (1 - 2 * this.halfBar);
    const holds = (shape) => {
      const depth = y - this.topAt(shape, along);
      return shape.slice === slice && depth >= 0 && depth <= shape.size * this.unit;
    };
    return (isBar ? this.bars : this.ribbons).findLast(holds)?.item ?? -1;
  }

  describe(item) {
    const { slices, sliceTitle } = this.model;
    const { ends = [this.shapes[item]], size } = this.shapes[item];
    return [
      counted(size, "node"),
      [sliceTitle, ends.map(({ slice }) => slices[slice]).join(" → ")],
      ["community", ends.map(({ label }) => label).join(" → ")],
    ];
  }

  choose(item) {
    this.model.choose(this.shapes[item].label, this.shapes[item].slice);
  }
}
