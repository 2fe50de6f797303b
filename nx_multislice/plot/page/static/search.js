// Finding a node, and the communities that it passes through.

import { button, byId, element, fillList, quiet, swatch } from "./dom.js";
import { upTo } from "./model.js";

const collator = new Intl.Collator("en", { sensitivity: "base" });
const SPELLINGS = [..."abcdefghijklmnopqrstuvwxyz", "ae", "oe", "ss"];
// To the collator, these are letters of their own.
const plain = new Map(Object.entries({ ı: "i", þ: "th", ə: "e", ŋ: "n", ς: "σ" }));

/** Return a letter as a plain keyboard spells it: ø as o, ł as l, ß as ss. */
function plainly(letter) {
  if (!plain.has(letter))
    plain.set(letter, SPELLINGS.find((each) => collator.compare(each, letter) === 0) ?? letter);
  return plain.get(letter);
}

/** Ignore case, accents, and the kind of apostrophe, dash or space. */
const folded = (text) =>
  text
    .replace(/[‘’‛ʼʻ`´′]/g, "'")
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .replace(/[\s\p{Pd}]+/gu, " ")
    .replace(/[^ -~]/gu, plainly);

export function startSearch(model) {
  const [input, list] = [byId("search"), byId("matches")];
  const names = model.nodes.map(folded);
  let matches = [];
  const follow = (node) => {
    list.replaceChildren();
    input.focus({ preventScroll: true });
    model.follow(node);
  };
  input.oninput = () => {
    const wanted = folded(input.value.trim());
    const isWhole = (name) =>
      name === wanted || name.endsWith(` (${wanted})`) || name.startsWith(`${wanted} (`);
    const rank = (node) =>
      model.nodes[node] === input.value
        ? -2
        : isWhole(names[node])
          ? -1
          : names[node].indexOf(wanted);
    matches = wanted ? upTo(names.length).filter((node) => names[node].includes(wanted)) : [];
    matches.sort((a, b) => rank(a) - rank(b));
    fillList(list, matches, (node) => button(() => follow(node), model.nodes[node]), 8);
    if (wanted && matches.length === 0) list.append(quiet("No node has such a name."));
  };
  input.onkeydown = ({ key }) => {
    if (key === "Enter" && matches.length > 0) follow(matches[0]);
  };
  model.on(["partition", "node"], () =>
    byId("followed").replaceChildren(...(model.node < 0 ? [] : journey(model))),
  );
}

function journey(model) {
  const slicesBy = new Map();
  for (const cell of model.cellsOf[model.node]) {
    const label = model.partition.labels[cell];
    if (!slicesBy.has(label)) slicesBy.set(label, []);
    slicesBy.get(label).push(model.sliceOf[cell]);
  }
  const stop = Object.assign(
    button(() => model.set({ node: -1 }), "×"),
    { ariaLabel: "Stop following" },
  );
  const stay = ([label, slices]) =>
    element(
      "p",
      {},
      swatch(model.colorOf(label)),
      `Community ${label}: ${model.stretches(slices)}`,
    );
  return [element("h3", {}, model.nodes[model.node], stop), ...[...slicesBy].map(stay)];
}
