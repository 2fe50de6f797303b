// The map of domains. On one axis, each is a bar as high as its value.

import { byId, element } from "./dom.js";
import { upTo } from "./model.js";
import { box, fontSize, Panel, textWidth } from "./panel.js";

const barHeight = (level) => 0.08 + 0.82 * level;
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const extent = (values) => [Math.min(...values), Math.max(...values)];

function isDark(hex) {
  const [red, green, blue] = [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
  return 0.3 * red + 0.59 * green + 0.11 * blue < 125;
}

export class MapPanel extends Panel {
  start() {
    const { model } = this;
    const { map, first, partitions } = model.content;
    this.map = map;
    this.isFlat = map.titles.length === 1;
    this.bySize = upTo(map.labels.length).sort((a, b) => map.sizes[b] - map.sizes[a]);
    // A given partition that is no domain's is one more item, at its point.
    this.extra = first >= map.labels.length ? first : -1;

    const measures = byId("measure");
    measures.append(...map.measures.map(({ title }) => new Option(title)));
    measures.selectedIndex = map.point && map.best !== null ? 1 : 0;
    measures.onchange = () => this.paint();
    const listed = upTo(partitions.length).filter((number) => partitions[number]);
    const given = (number) =>
      model.levelOf(number) < 0 ? "inferred" : `level ${model.levelOf(number)}`;
    const name = (number) =>
      `${map.labels[number] ?? given(number)} (${partitions[number].facts[0]})`;
    byId("domain").append(...listed.map((number) => new Option(name(number), number)));
    byId("domain").onchange = ({ target }) => model.open(Number(target.value));
    this.marks = { best: map.best, inferred: map.point && first !== map.best ? first : null };
    for (const [id, number] of Object.entries(this.marks)) {
      Object.assign(byId(id), { hidden: number === null, onclick: () => model.open(number) });
    }
    model.on(["partition"], () => this.outlineChosen());
    this.paint();
  }

  get measure() {
    return this.map.measures[byId("measure").selectedIndex];
  }

  paint() {
    const { colors, gradient, ticks, isCapped } = this.measure;
    this.fill(
      "domains",
      this.bySize.map((number) => ({ ...this.outline(number), color: colors[number] })),
    );
    const scale = byId("scale");
    scale.hidden = this.isFlat;
    scale.style.background = `linear-gradient(to right, ${gradient})`;
    const isCrowded = ticks.map(([, text]) => text).join("").length > 26;
    const tick = ([level, text]) => element("span", { style: `left: ${100 * level}%` }, text);
    scale.replaceChildren(...ticks.filter((_, n) => !(isCrowded && n % 2)).map(tick));
    if (isCapped) scale.append(element("span", { className: "beyond" }, "+"));
    if (this.isFlat)
      this.setTicks(
        "rows",
        ticks.map(([level, text]) => ({ place: barHeight(level), text })),
      );
    if (this.model.partition) this.outlineChosen();
    this.rescale();
  }

  outlineChosen() {
    const { number } = this.model.partition;
    byId("domain").value = number;
    this.fill("chosen", [this.outline(number)]);
  }

  rescale() {
    const { labels, corners } = this.map;
    const [xScale, yScale] = this.scale;
    const marked = Object.values(this.marks);
    const fits = (number) => {
      const [width, height] = corners[number].map(extent).map(([low, high]) => high - low);
      const room = textWidth(labels[number]) + 4;
      if (this.isFlat) return width * xScale > room;
      const area = this.map.sizes[number] * xScale * yScale;
      return (
        width * xScale > room &&
        height * yScale > 1.5 * fontSize() &&
        area > 2 * room * fontSize() &&
        !marked.includes(number)
      );
    };
    const caption = (number) => {
      const [x, y] = this.place(number);
      const text = labels[number];
      if (this.isFlat) return { x, y: 2 * y + (0.7 * fontSize()) / yScale, text, ink: "black" };
      return { x, y, text, ink: isDark(this.measure.colors[number]) ? "white" : "black" };
    };
    this.caption(this.bySize.filter(fits).map(caption));
    const marks = Object.entries(this.marks)
      .filter(([, number]) => number !== null)
      .map(([id, number]) => {
        const [x, y] = this.place(number);
        return { x, y, marker: id === "best" ? "star" : "diamond" };
      });
    const holds = (range, value) => range.min <= value && value <= range.max;
    this.fill(
      "marks",
      marks.filter(({ x, y }) => holds(this.ranges[0], x) && holds(this.ranges[1], y)),
    );
  }

  items() {
    return this.extra < 0 ? this.bySize : [...this.bySize, this.extra];
  }

  firstItem() {
    const { number } = this.model.partition;
    return this.items().includes(number) ? number : this.model.content.first;
  }

  neighbor(from, direction) {
    if (!this.isFlat) return super.neighbor(from, direction);
    const order = [...this.items()].sort((a, b) => this.place(a)[0] - this.place(b)[0]);
    return order[order.indexOf(from) + direction[0]] ?? from;
  }

  place(number) {
    if (number === this.extra) return [this.map.point[0], this.map.point[1] ?? 0.96];
    const [x, y] = this.map.corners[number].map(mean);
    return [x, y ?? barHeight(this.measure.levels[number]) / 2];
  }

  outline(number) {
    if (number >= this.map.labels.length) return { xs: [], ys: [] };
    const [xs, ys] = this.map.corners[number];
    if (this.isFlat) return box(...xs, barHeight(this.measure.levels[number]), 0);
    return { xs: [...xs, xs[0]], ys: [...ys, ys[0]] };
  }

  itemAt(x, y) {
    if (this.extra >= 0) {
      const offsets = this.place(this.extra).map(
        (at, side) => (at - [x, y][side]) * this.scale[side],
      );
      if (Math.hypot(...offsets) < 8) return this.extra;
    }
    // A domain is convex, and its corners run anticlockwise.
    const holds = ([xs, ys]) =>
      this.isFlat
        ? xs[0] <= x && x <= xs[1]
        : xs.every((_, n) => {
            const [x0, y0] = [xs.at(n - 1), ys.at(n - 1)];
            return (xs[n] - x0) * (y - y0) >= (ys[n] - y0) * (x - x0);
          });
    return this.map.corners.findIndex(holds);
  }

  describe(number) {
    const { labels, titles, corners, measures, best } = this.map;
    const entry = this.model.content.partitions[number];
    if (number === this.extra) return ["The inferred partition", ["with", entry.facts.join(", ")]];
    const range = (side) =>
      extent(corners[number][side])
        .map((value) => Number(value.toPrecision(4)))
        .join(" to ");
    return [
      `Domain ${labels[number]}${number === best ? ", the best" : ""}${entry ? "" : " (not in this file)"}`,
      ...titles.map((title, side) => [title, range(side)]),
      ...measures.map(({ title, texts }) => [title, texts[number]]),
    ];
  }

  choose(number) {
    this.model.open(number);
  }
}
