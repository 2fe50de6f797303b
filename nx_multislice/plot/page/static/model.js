// The result, and what the reader has chosen in it. A "cell" is the number of a node-slice.

const DIMMED = [234, 236, 239];
const BEHIND = 0.3; // the share of its colour that all else keeps while a node is followed

const paler = (rgb, strength) => rgb.map((value) => Math.round(255 - strength * (255 - value)));

export async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

export function upTo(end, start = 0) {
  const numbers = [];
  for (let number = start; number < end; number++) numbers.push(number);
  return numbers;
}

export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

export const css = ([red, green, blue]) =>
  `#${((1 << 24) | (red << 16) | (green << 8) | blue).toString(16).slice(1)}`;

/** Return how many of the items have each key. */
export function countBy(items, keyOf) {
  const counts = new Map();
  for (const item of items) {
    const key = keyOf(item);
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts;
}

/** Return [key, count] for the keys of the items, the most frequent first. */
export const tally = (items, keyOf) =>
  [...countBy(items, keyOf)].sort((a, b) => b[1] - a[1] || a[0] - b[0]);

export class Model {
  // -1 stands for none.
  community = -1;
  node = -1;
  slice = 0;
  fades = true;
  #listeners = [];

  constructor(content, graph) {
    Object.assign(this, graph, { content });
    this.cells = upTo(this.nodeOf.length);
    this.sliceOf = this.slices.flatMap((_, slice) => this.cellsIn(slice).fill(slice));
    this.cellsOf = this.nodes.map(() => []);
    for (const cell of this.cells) this.cellsOf[this.nodeOf[cell]].push(cell);
    this.palette = content.palette.map((hex) =>
      [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16)),
    );
  }

  cellsIn(slice) {
    return upTo(this.offsets[slice + 1], this.offsets[slice]);
  }

  /** The place of a partition among the inferred levels, if there are several. */
  levelOf(number) {
    return this.content.levels.length > 1 ? this.content.levels.indexOf(number) : -1;
  }

  get level() {
    return this.levelOf(this.partition.number);
  }

  /** Call `listener` whenever one of the named properties is set. */
  on(names, listener) {
    this.#listeners.push([names, listener]);
  }

  set(changes) {
    Object.assign(this, changes);
    for (const [names, listener] of this.#listeners) {
      if (names.some((name) => name in changes)) listener();
    }
  }

  /** Show another partition. The chosen community passes to the one that absorbed it, if any. */
  async open(number) {
    const entry = this.content.partitions[number];
    if (!entry) return;
    this.wanted = number;
    const { changes, steps, columns } = await unpack(entry.packed);
    if (this.wanted !== number) return;
    const ranks = [...steps];
    for (let n = 1; n < ranks.length; n++) ranks[n] += ranks[n - 1];
    const partition = { number, ...entry, labels: this.#labelsFrom(changes), ranks, columns };
    partition.confidence = columns.confidence?.map(Number);
    partition.bySize = tally(partition.labels, (label) => label);
    partition.colors =
      number === this.content.first ? this.content.firstColors : this.#inherit(partition);
    this.home ??= partition;
    this.set({ partition, community: this.#heirIn(partition) });
  }

  /** Return the community that holds most of the chosen one. */
  #heirIn({ labels }) {
    if (this.community < 0) return -1;
    const cells = this.cells.filter((cell) => this.partition.labels[cell] === this.community);
    const [[label, count]] = tally(cells, (cell) => labels[cell]);
    return 2 * count > cells.length ? label : -1;
  }

  /** Undo `label_changes` of packing.py. */
  #labelsFrom(changes) {
    const last = new Int32Array(this.nodes.length);
    let next = 0;
    return changes.map((change, cell) => {
      if (change !== -1) last[this.nodeOf[cell]] = change === -2 ? next++ : change;
      return last[this.nodeOf[cell]];
    });
  }

  /** Give communities the colours of those that they overlap most: lately, or else at first. */
  #inherit({ labels, ranks, bySize }) {
    const colors = ranks.map(() => -1);
    const taken = new Set();
    const size = this.palette.length;
    for (const earlier of new Set([this.partition, this.home])) {
      const pairOf = (cell) => labels[cell] * size + earlier.colors[earlier.labels[cell]];
      for (const [pair] of tally(this.cells, pairOf)) {
        const [label, color] = [Math.floor(pair / size), pair % size];
        if (colors[label] >= 0 || taken.has(color)) continue;
        colors[label] = color;
        taken.add(color);
      }
    }
    // The colour of a community that has just gone would suggest that it lives on.
    const recent = new Set(this.partition.colors);
    const free = upTo(size)
      .filter((color) => !taken.has(color))
      .sort((a, b) => recent.has(a) - recent.has(b));
    let turn = 0;
    for (const [label] of bySize) {
      if (colors[label] >= 0) continue;
      colors[label] = free[turn] ?? size - 1 - (turn % (size / 2));
      turn += 1;
    }
    return colors;
  }

  colorOf(label) {
    return this.content.palette[this.partition.colors[label]];
  }

  inkOn(label) {
    if (this.node >= 0 || this.isDimmed(label)) return "black";
    return this.content.inks[this.partition.colors[label]];
  }

  isDimmed(label) {
    return this.community >= 0 && this.community !== label;
  }

  /** A community's colour: grey while another is chosen, and pale but for a followed node. */
  shade(label, node = -1) {
    if (this.node >= 0 && node === this.node) return this.palette[this.partition.colors[label]];
    if (this.isDimmed(label)) return DIMMED;
    const rgb = this.palette[this.partition.colors[label]];
    return this.node < 0 ? rgb : paler(rgb, BEHIND);
  }

  cellShade(cell) {
    const { labels, confidence } = this.partition;
    const rgb = this.shade(labels[cell], this.nodeOf[cell]);
    if (!(confidence && this.fades) || rgb === DIMMED) return rgb;
    const { faintest } = this.content;
    const strength = faintest + (1 - faintest) * clamp(2 * confidence[cell] - 1, 0, 1);
    return paler(rgb, strength);
  }

  describeSlice(slice) {
    const gap = this.gaps.find(({ before }) => before === slice);
    // A time that is named by a number goes by that number in Python and in the CSV.
    const isNumber = this.timeTicks && Number.isFinite(Number(this.sliceCells[slice]));
    return [
      [this.sliceTitle, this.slices[slice]],
      ...(isNumber ? [["slice", this.sliceCells[slice]]] : []),
      ...(gap ? [["after a gap of", gap.text]] : []),
    ];
  }

  describe(cell) {
    const { labels, confidence } = this.partition;
    const known = this.attributes.filter(({ codes }) => codes[cell] >= 0);
    return [
      this.nodes[this.nodeOf[cell]],
      ...this.describeSlice(this.sliceOf[cell]),
      ["community", labels[cell]],
      ...(confidence ? [["confidence", confidence[cell].toFixed(2)]] : []),
      ...known.map(({ name, values, codes }) => [name, values[codes[cell]]]),
    ];
  }

  /** Name ascending slices, with unbroken stretches as "first – last" if slices have an order. */
  stretches(slices) {
    const runs = [];
    for (const slice of slices) {
      if (this.isOrdered && runs.at(-1)?.[1] === slice - 1) runs.at(-1)[1] = slice;
      else runs.push([slice, slice]);
    }
    const name = (run) => {
      const [first, last] = run.map((slice) => this.slices[slice]);
      const day = this.timeTicks ? first.slice(0, first.lastIndexOf(" ") + 1) : "";
      const end = last.includes(":") && last.startsWith(day) ? last.slice(day.length) : last;
      return run[0] === run[1] ? first : `${first} – ${end}`;
    };
    return runs.map(name).join(", ");
  }

  /** Choose the community of a cell and its slice, or let go of a community chosen again. */
  choose(label, slice) {
    const isAgain = label === this.community && slice === this.slice;
    this.set({ community: isAgain ? -1 : label, slice });
  }

  follow(node) {
    const slices = this.cellsOf[node].map((cell) => this.sliceOf[cell]);
    this.set({ node, slice: slices.includes(this.slice) ? this.slice : slices[0] });
  }

  csv() {
    const { labels, columns } = this.partition;
    const row = (cell) => [
      this.nodeCells[this.nodeOf[cell]],
      this.sliceCells[this.sliceOf[cell]],
      labels[cell],
      ...Object.values(columns).map((column) => column[cell]),
    ];
    const header = ["node", "slice", "community", ...Object.keys(columns)];
    return `${[header, ...this.cells.map(row)].join("\n")}\n`;
  }
}
