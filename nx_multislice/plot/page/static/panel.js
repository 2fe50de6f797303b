// What all views share: a Bokeh figure with named layers, and one way to point, choose and zoom.

import { byId, hideTooltip, rem, showTooltip } from "./dom.js";
import { clamp } from "./model.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOMS = { "+": 0.5, "=": 0.5, "-": 2, 0: Number.POSITIVE_INFINITY };
const ruler = document.createElement("canvas").getContext("2d");

export const fontSize = () => Math.round(0.9 * rem());

export function textWidth(text) {
  ruler.font = `${fontSize()}px system-ui, Helvetica, Arial, sans-serif`;
  return ruler.measureText(text).width;
}

export const box = (left, right, top, bottom) => ({
  xs: [left, right, right, left, left],
  ys: [top, top, bottom, bottom, top],
});

/**
 * A view of numbered items. A subclass offers `start()`, `itemAt(x, y)`, `items()`, `place(item)`,
 * `describe(item)`, `choose(item)`, `outline(item)`, and `rescale()` for what depends on the zoom.
 */
export class Panel {
  cursor = -1;
  #ticks = new Map();

  constructor(name, model) {
    Object.assign(this, { name, model, frame: byId(name) });
  }

  async embed() {
    const views = await Bokeh.embed.embed_item(this.model.content.figures[this.name], this.name);
    [this.view] = views.roots;
    this.plot = this.view.model;
    this.ranges = [this.plot.x_range, this.plot.y_range];
    this.#setFonts();
    this.#listen();
    this.start();
    const { inner_width, inner_height } = this.plot.properties;
    const signals = [...this.ranges, inner_width, inner_height].map((each) => each.change);
    for (const signal of signals) signal.connect(() => this.#rescaleSoon());
    addEventListener("resize", () => this.#setFonts());
  }

  #setFonts() {
    const size = `${fontSize()}px`;
    for (const axis of [...this.plot.left, ...this.plot.below]) {
      axis.setv({ major_label_text_font_size: size, axis_label_text_font_size: `${rem()}px` });
    }
    for (const { glyph } of this.plot.renderers) {
      if (glyph.type === "Text") glyph.text_font_size = { value: size };
    }
  }

  #rescaleSoon() {
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      if (this.model.partition) this.rescale();
    });
  }

  layer(name) {
    return this.plot.document.get_model_by_name(name);
  }

  /** Replace the rows of a layer. */
  fill(name, rows) {
    const source = this.layer(name);
    if (rows.length === 0 && !source.get_length()) return;
    const column = (key) => [key, rows.map((row) => row[key])];
    source.data = Object.fromEntries(Object.keys(source.data).map(column));
  }

  setTicks(name, ticks) {
    // New ticks make Bokeh lay out the figure again, which is slow.
    const key = JSON.stringify(ticks);
    if (this.#ticks.get(name) === key) return;
    this.#ticks.set(name, key);
    this.fill(name, ticks);
    this.layer(`${name} ticker`).ticks = ticks.map(({ place }) => place);
  }

  /** Set the least widths of the figure's borders, as in `{ min_border_left: 20 }`. */
  setBorders(widths) {
    const changes = Object.entries(widths).map(([side, width]) => [side, Math.round(width)]);
    if (changes.every(([side, width]) => this.plot[side] === width)) return;
    this.plot.setv(Object.fromEntries(changes));
    this.view.invalidate_layout(); // which BokehJS does not do for a border
  }

  /** The pixels to a unit of data, along x and along y. */
  get scale() {
    const { width, height } = this.view.frame.bbox;
    return [width, height].map((size, side) => Math.max(size, 1) / this.ranges[side].span);
  }

  /** Where a point of the data is in the window. */
  toWindow([x, y]) {
    const { left, top } = this.view.canvas_view.el.getBoundingClientRect();
    return [left + this.view.frame.x_scale.compute(x), top + this.view.frame.y_scale.compute(y)];
  }

  #itemUnder({ clientX, clientY }) {
    const { left, top } = this.view.canvas_view.el.getBoundingClientRect();
    const { bbox, x_scale, y_scale } = this.view.frame;
    const [x, y] = [clientX - left, clientY - top];
    return this.model.partition && bbox.contains(x, y)
      ? this.itemAt(x_scale.invert(x), y_scale.invert(y))
      : -1;
  }

  #listen() {
    const surface = this.view.canvas_view.events_el;
    const pan = this.layer("pan"); // while it is off, a drag zooms
    // A finger scrolls the page, unless the reader has asked to pan the view.
    const shareTouch = () => {
      surface.style.touchAction = pan?.active ? "none" : "manipulation";
    };
    pan?.properties.active.change.connect(() => {
      shareTouch();
      if (!pan.active) queueMicrotask(() => this.layer("zoom").setv({ active: true }));
    });
    shareTouch();

    let pressed = null;
    const isTouch = ({ pointerType }) => pointerType === "touch";
    const on = (type, listener) => this.frame.addEventListener(type, listener, true);
    on("pointerdown", (event) => {
      pressed = event;
      if (isTouch(event) && !pan?.active && event.composedPath()[0] === surface)
        event.stopPropagation();
    });
    on("pointerup", (event) => {
      const moved = pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y);
      const isClick = pressed?.button === 0 && moved < (isTouch(event) ? 12 : 4);
      const item = isClick ? this.#itemUnder(event) : -1;
      if (item >= 0) this.choose(item);
      // A finger cannot hover, so its tooltip stays until the next touch.
      if (isTouch(event)) this.point(item, [event.x, event.y]);
      pressed = null;
    });
    on("pointermove", (event) =>
      this.point(event.buttons ? -1 : this.#itemUnder(event), [event.x, event.y]),
    );
    this.frame.addEventListener("pointerleave", (event) => isTouch(event) || this.point(-1));
    addEventListener("pointerdown", (event) => isTouch(event) && this.point(-1), true);
    on("blur", () => this.point(-1));
    on("keydown", (event) => this.#press(event));
  }

  point(item, where) {
    if (item < 0 && this.cursor < 0) return; // the tooltip may be another view's
    if (item !== this.cursor) this.mark(item);
    this.cursor = item;
    if (item < 0) hideTooltip();
    else showTooltip(this.describe(item), ...where);
  }

  mark(item) {
    this.fill("cursor", item < 0 ? [] : [this.outline(item)]);
  }

  #press(event) {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || this.items().length === 0) return;
    if (key in ARROWS) {
      const item = this.cursor < 0 ? this.firstItem() : this.neighbor(this.cursor, ARROWS[key]);
      this.#zoom(1, item);
      this.point(item, this.toWindow(this.place(item)));
    } else if (key in ZOOMS) {
      this.#zoom(ZOOMS[key], this.cursor);
      hideTooltip();
    } else if (key === "Enter" || key === " ") {
      if (this.cursor >= 0) this.choose(this.cursor);
    } else return;
    event.preventDefault();
  }

  firstItem() {
    return this.items()[0];
  }

  /** Return the nearest item in a direction, in which straying sideways counts more. */
  neighbor(from, [dx, dy]) {
    const [xScale, yScale] = this.scale;
    const down = this.plot.y_range.is_reversed ? yScale : -yScale;
    const [x0, y0] = this.place(from);
    let [nearest, least] = [from, Number.POSITIVE_INFINITY];
    for (const item of this.items()) {
      const [x, y] = this.place(item);
      const [right, below] = [(x - x0) * xScale, (y - y0) * down];
      const along = right * dx + below * dy;
      const distance = along + 3 * Math.abs(right * dy + below * dx);
      if (along > 1e-9 && distance < least) [nearest, least] = [item, distance];
    }
    return nearest;
  }

  /** Scale the view, about an item if there is one. A factor of 1 only brings it into sight. */
  #zoom(factor, item) {
    this.ranges.forEach((range, side) => {
      const middle = item < 0 ? (range.min + range.max) / 2 : this.place(item)[side];
      if (factor === 1 && range.min <= middle && middle <= range.max) return;
      if (side === 0 || !this.isFlat) this.look(range, middle, range.span * factor);
    });
  }

  /** Give a range a middle and a span, as nearly as its bounds allow. */
  look(range, middle, wanted) {
    const [low, high] = range.computed_bounds;
    const span = Math.min(wanted, high - low);
    const min = clamp(middle - span / 2, low, high - span);
    const [start, end] = range.is_reversed ? [min + span, min] : [min, min + span];
    range.setv({ start, end });
  }

  /** Write the captions, in order, that are in sight and clear of the earlier ones. */
  caption(captions, layer = "captions") {
    const [xScale, yScale] = this.scale;
    const [xRange, yRange] = this.ranges;
    const height = (1.1 * fontSize()) / yScale;
    const kept = [];
    for (const each of captions) {
      const half = (textWidth(each.text) / 2 + 1) / xScale;
      const isInSight =
        xRange.min <= each.x - half &&
        each.x + half <= xRange.max &&
        yRange.min < each.y &&
        each.y < yRange.max;
      const isClear = (other) =>
        Math.abs(other.x - each.x) > other.half + half || Math.abs(other.y - each.y) > height;
      if (isInSight && kept.every(isClear)) kept.push({ ...each, half });
    }
    this.fill(layer, kept);
  }
}
