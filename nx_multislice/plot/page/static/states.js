// The states of the slices: a strip over the timeline, and a list. An item is a slice.

import { button, byId, counted, element, fillList, quiet, swatch } from "./dom.js";
import { upTo } from "./model.js";
import { box, textWidth } from "./panel.js";
import { SlicePanel } from "./slices.js";

export class StatesPanel extends SlicePanel {
  isFlat = true;

  start() {
    const { model } = this;
    const { states, changes, runs, colors } = model.content.periods;
    this.fill(
      "runs",
      runs.map(([start, end, state]) => ({
        left: this.xOf(start, 0),
        right: this.xOf(end, 0),
        top: 0,
        bottom: 1,
        color: colors.at(state),
      })),
    );
    const line = (state) => {
      const slices = this.items().filter((slice) => states[slice] === state);
      const name = state < 0 ? "No communities" : `State ${state}`;
      const text = `${name}: ${model.stretches(slices)}`;
      return element("p", { tabIndex: -1 }, swatch(colors.at(state)), text);
    };
    const listed = [...upTo(colors.length - 1), ...(states.includes(-1) ? [-1] : [])];
    fillList(byId("state-list"), listed, line, 6);
    const change = (slice) => button(() => this.choose(slice), model.slices[slice]);
    fillList(byId("changes"), changes, change, 8);
    if (model.isOrdered) byId("changes").before(quiet(counted(changes.length, "change point")));
    model.on(["partition"], () => this.rescale());
  }

  rescale() {
    const { min, max } = this.plot.x_range;
    const caption = ([start, end, state]) => {
      const [left, right] = [Math.max(this.xOf(start, 0), min), Math.min(this.xOf(end, 0), max)];
      const fits = (text) => textWidth(text) + 4 <= (right - left) * this.scale[0];
      const text = (state < 0 ? ["none"] : [`state ${state}`, String(state)]).find(fits);
      return text ? { x: (left + right) / 2, y: 0.5, text, ink: "black" } : [];
    };
    this.caption(this.model.content.periods.runs.flatMap(caption));
    this.markChanges();
  }

  items() {
    return upTo(this.model.slices.length);
  }

  place(slice) {
    return [this.xOf(slice), 0.5];
  }

  outline(slice) {
    return box(this.xOf(slice, 0), this.xOf(slice, 1), 0, 1);
  }

  itemAt(x) {
    return this.sliceAt(x);
  }

  describe(slice) {
    const { states, changes } = this.model.content.periods;
    const name = states[slice] < 0 ? "No communities" : `State ${states[slice]}`;
    return [
      changes.includes(slice) ? `${name}, from this change point on` : name,
      ...this.model.describeSlice(slice),
    ];
  }

  choose(slice) {
    this.model.set({ slice });
  }
}
