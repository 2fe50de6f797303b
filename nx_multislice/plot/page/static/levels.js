// The switch between the levels of an inferred partition.

import { button, byId } from "./dom.js";

export function startLevels(model) {
  const { levels, partitions } = model.content;
  if (levels.length < 2) return;
  const buttons = levels.map((number, level) => {
    const [size] = partitions[number].facts;
    const made = button(() => model.open(number), size.split(" ")[0]);
    made.title = made.ariaLabel = `Level ${level}, ${size}`;
    return made;
  });
  byId("levels").lastElementChild.before(...buttons);
  byId("levels").hidden = false;
  model.on(["partition"], () => {
    for (const [level, each] of buttons.entries()) each.ariaPressed = level === model.level;
  });
}
