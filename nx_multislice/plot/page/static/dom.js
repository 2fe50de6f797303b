// Elements and text. Names reach the page only as text nodes, never as markup.

export const byId = (id) => document.getElementById(id);

// Asking the browser each time would make it lay out the page again.
let rootFontSize = null;
addEventListener("resize", () => {
  rootFontSize = null;
});

export function rem() {
  rootFontSize ??= Math.round(
    Number.parseFloat(getComputedStyle(document.documentElement).fontSize),
  );
  return rootFontSize;
}

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const button = (onclick, ...children) =>
  element("button", { type: "button", onclick }, ...children);

export const quiet = (text) => element("p", { className: "quiet" }, text);

export const swatch = (color) =>
  element("span", { className: "swatch", style: `background: ${color}` });

const NUMBERS = new Intl.NumberFormat("en-US");
export const counted = (count, noun) => `${NUMBERS.format(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Fill a list with the first items, and a button that adds more. */
export function fillList(list, items, make, step, start = 0) {
  if (start === 0) list.replaceChildren();
  const made = items.slice(start, start + step).map(make);
  list.append(...made);
  if (start > 0) made[0].focus();
  const left = items.length - start - step;
  if (left <= 0) return;
  const more = button(
    () => {
      more.remove();
      fillList(list, items, make, 4 * step, start + step);
    },
    `${NUMBERS.format(left)} more`,
  );
  list.append(more);
}

/** Show a heading and rows of [name, value] beside a point of the window. */
export function showTooltip([heading, ...rows], x, y) {
  const tip = byId("tooltip");
  const row = ([name, value]) =>
    element("p", {}, element("span", { className: "quiet" }, `${name}: `), value);
  tip.replaceChildren(element("p", {}, heading), ...rows.map(row));
  Object.assign(tip.style, { left: 0, top: 0 });
  tip.hidden = false;
  const beside = (at, size, room) =>
    `${Math.max(0, at + size + 20 > room ? at - size - 14 : at + 14)}px`;
  const { width, height } = tip.getBoundingClientRect();
  Object.assign(tip.style, {
    left: beside(x, width, innerWidth),
    top: beside(y, height, innerHeight),
  });
}

export function hideTooltip() {
  byId("tooltip").hidden = true;
}
