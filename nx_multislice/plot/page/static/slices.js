// What the timeline and the flows share.

import { clamp, upTo } from "./model.js";
import { fontSize, Panel, textWidth } from "./panel.js";

const SLANT = Math.PI / 5;
const GAP_WIDTH = 8;

const longestOf = (texts) => texts.reduce((a, b) => (b.length > a.length ? b : a), "");

/**
 * A view whose x runs from 0 to 1 across the slices, and whose y runs from 0 down to 1. One that
 * shows the followed node offers `heightOf(cell)`.
 */
export class SlicePanel extends Panel {
  xOf(slice, part = 0.5) {
    return (slice + part) / this.model.slices.length;
  }

  sliceAt(x) {
    const count = this.model.slices.length;
    return clamp(Math.floor(x * count), 0, count - 1);
  }

  slicesInSight() {
    return upTo(
      this.sliceAt(this.plot.x_range.max - 1e-9) + 1,
      this.sliceAt(this.plot.x_range.min),
    );
  }

  /** Share the timeline's zoom along the slices, and its edges. */
  alignWith(timeline) {
    for (const [from, to] of [
      [this, timeline],
      [timeline, this],
    ]) {
      const range = from.plot.x_range;
      range.change.connect(() => to.plot.x_range.setv({ start: range.start, end: range.end }));
    }
    const align = () => {
      const { left, right } = timeline.view.frame.bbox;
      const beyond = timeline.frame.clientWidth - right;
      this.setBorders({ min_border_left: left, min_border_right: beyond });
    };
    timeline.plot.properties.inner_width.change.connect(align);
    align();
  }

  /** The pixels to a slice. */
  get pitch() {
    return this.scale[0] / this.model.slices.length;
  }

  nameSlices(hasRoomToSlant) {
    const ticks = this.model.timeTicks ? this.#roundTimes() : this.#evenNames(hasRoomToSlant);
    this.setTicks(
      "slices",
      ticks.map(({ slice, text }) => ({ place: this.xOf(slice), text })),
    );
  }

  /** Return the finest round times that fit, with the day or year under those where it changes. */
  #roundTimes() {
    const room = this.pitch / textWidth("0");
    const { slices, labels, contexts } = this.model.timeTicks.find(
      ({ letters }) => letters <= room,
    );
    const inSight = new Set(this.slicesInSight());
    const shown = upTo(slices.length).filter((n) => inSight.has(slices[n]));
    const isNew = (n) => contexts[n] !== contexts[n - 1];
    const hasRoom = (n) =>
      !isNew(n + 1) || !((slices[n + 1] - slices[n]) * room <= contexts[n].length);
    this.setBorders({ min_border_bottom: 2.6 * fontSize() + 12 });
    return shown.map((n) => ({
      slice: slices[n],
      text: (n === shown[0] ? hasRoom(n) : isNew(n)) ? `${labels[n]}\n${contexts[n]}` : labels[n],
    }));
  }

  /** Return as many names as fit, at a round step. */
  #evenNames(hasRoomToSlant) {
    const { shortSlices: names, shortNodes, isOrdered } = this.model;
    const slices = this.slicesInSight();
    const width = textWidth(longestOf(slices.map((slice) => names[slice])));
    // Moments can be read between the ticks, but layers cannot, so their names slant to fit.
    // Slanting takes height from the rows, whose names then come or go and change the width. So
    // that this has an end, it depends on the width that would be left beside any names.
    const left = this.frame.clientWidth - textWidth(longestOf(shortNodes)) - 4 * fontSize();
    const room = hasRoomToSlant ? left / this.plot.x_range.span / names.length : this.pitch;
    const slants = !isOrdered && width + fontSize() > room;
    if (slants && !hasRoomToSlant) return [];
    if (hasRoomToSlant) {
      this.plot.below[0].major_label_orientation = slants ? SLANT : 0;
      this.setBorders({
        min_border_left: slants ? width * Math.cos(SLANT) : 5,
        min_border_bottom: (slants ? width * Math.sin(SLANT) : 0) + 2 * fontSize(),
      });
    }
    const needed = (slants ? 1.8 * fontSize() : width + fontSize()) / this.pitch;
    const power = 10 ** Math.max(Math.floor(Math.log10(needed)), 0);
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= needed);
    const round = Math.max(
      names.slice(0, step).findIndex((name) => Number(name) % step === 0),
      0,
    );
    return slices
      .filter((slice) => slice % step === round)
      .map((slice) => ({ slice, text: names[slice] }));
  }

  /** Mark the drawn slice and the change points, and cut the view at the longest gaps in time that have room. */
  markTime() {
    const { pitch } = this;
    const inSight = new Set(this.slicesInSight());
    const gaps = this.model.gaps.filter(({ before }) => inSight.has(before));
    const most = Math.floor(this.view.frame.bbox.width / (2 * GAP_WIDTH));
    // Of gaps that are alike, such as weekends, a sample would mislead.
    const cuts = gaps.slice(0, most).filter(({ text }) => text !== gaps[most]?.text);
    const width = clamp(pitch / 2, 3, GAP_WIDTH);
    const xOf = ({ before }) => this.xOf(before, 0);
    this.fill(
      "gaps",
      cuts.map((gap) => ({ x0: xOf(gap), x1: xOf(gap), y0: 0, y1: 1, width })),
    );
    const length = (gap) => {
      const text = `gap of ${gap.text}`;
      const y = this.plot.y_range.max - (textWidth(text) / 2 + 8) / this.scale[1];
      return { x: xOf(gap), y, text, ink: "black" };
    };
    const isClear = (a) =>
      cuts.every((b) => a === b || Math.abs(a.before - b.before) * pitch >= 6 * fontSize());
    const hasRoom = this.view.frame.bbox.height > 16 * fontSize() && cuts.every(isClear);
    this.fill("pauses", hasRoom ? cuts.map(length) : []);
    this.markChanges();
    this.markSlice();
  }

  markChanges() {
    const line = (slice) => ({ xs: [this.xOf(slice, 0), this.xOf(slice, 0)], ys: [0, 1] });
    this.fill("changes", this.model.content.periods?.changes.map(line) ?? []);
  }

  markSlice() {
    const { slice, slices, content } = this.model;
    const isShown =
      slices.length > 1 && content.networks[slice] && this.slicesInSight().includes(slice);
    const y = this.plot.y_range.min - 4 / this.scale[1];
    this.fill("slice", isShown ? [{ x: this.xOf(slice), y }] : []);
  }

  /** Draw the followed node's path through its cells, in the colours of their communities. */
  tracePath(half) {
    const { model } = this;
    const cells = model.cellsOf[model.node] ?? [];
    const [paths, stays] = [[], []];
    cells.forEach((cell, n) => {
      const slice = model.sliceOf[cell];
      const xs = [this.xOf(slice, 0.5 - half), this.xOf(slice, 0.5 + half)];
      const ys = [this.heightOf(cell), this.heightOf(cell)];
      const color = model.colorOf(model.partition.labels[cell]);
      const isNew = model.sliceOf[cells[n - 1]] !== slice - 1;
      if (isNew) paths.push({ xs: [], ys: [] });
      if (isNew || stays.at(-1).color !== color) stays.push({ xs: [], ys: [], color });
      for (const line of [paths.at(-1), stays.at(-1)]) {
        line.xs.push(...xs);
        line.ys.push(...ys);
      }
    });
    this.fill("path", paths);
    this.fill("stays", stays);
    this.#namePath(cells);
  }

  /** Write the node's name beside the first part of its path that is in sight. */
  #namePath(cells) {
    const [xRange, yRange] = this.ranges;
    const [xScale, yScale] = this.scale;
    const inSight = new Set(this.slicesInSight());
    const holds = (y) => yRange.min <= y && y <= yRange.max;
    const cell = cells.find((c) => inSight.has(this.model.sliceOf[c]) && holds(this.heightOf(c)));
    if (cell === undefined) return this.fill("names", []);
    const text = this.model.shortNodes[this.model.node];
    const [half, lift] = [(textWidth(text) / 2 + 5) / xScale, (1.1 * fontSize()) / yScale];
    const x = clamp(this.xOf(this.model.sliceOf[cell]), xRange.min + half, xRange.max - half);
    const y = this.heightOf(cell) + (holds(this.heightOf(cell) - 1.6 * lift) ? -lift : lift);
    this.fill("names", [{ x, y, text, ink: "black" }]);
  }

  /** Move or widen the view until the whole path of the followed node is in it. */
  showPath() {
    const { cellsOf, node, sliceOf } = this.model;
    if (node < 0) return;
    const xs = cellsOf[node].flatMap((cell) => [0, 1].map((end) => this.xOf(sliceOf[cell], end)));
    const ys = cellsOf[node].map((cell) => this.heightOf(cell));
    [xs, ys].forEach((values, side) => {
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const range = this.ranges[side];
      if (low < range.min || high > range.max)
        this.look(range, (low + high) / 2, Math.max(range.span, 1.2 * (high - low)));
    });
  }
}
