// Start the views that the result calls for, and the controls in the header.

import { startCommunities } from "./communities.js";
import { byId, element, hideTooltip } from "./dom.js";
import { FlowsPanel } from "./flows.js";
import { startLevels } from "./levels.js";
import { MapPanel } from "./map.js";
import { Model, unpack } from "./model.js";
import { NetworkPanel } from "./network.js";
import { startSearch } from "./search.js";
import { StatesPanel } from "./states.js";
import { TimelinePanel } from "./timeline.js";

function startHeader(model) {
  const { summary, notes, map } = model.content;
  const [copy, settings] = [byId("copy"), byId("settings")];
  const offer = copy.textContent;
  const domain = () => map?.labels[model.partition.number];
  byId("summary").textContent = summary;
  byId("notes").textContent = notes.join(" ");
  model.on(["partition"], () => {
    const { facts, isInferred } = model.partition;
    const kind = model.level < 0 ? "Inferred" : `Inferred level ${model.level}`;
    const name = [domain() && `Domain ${domain()}`, isInferred && kind].filter(Boolean);
    byId("facts").textContent = [...name, ...facts].join(" · ");
    settings.value = model.partition.settings;
    copy.textContent = offer;
  });
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(settings.value);
      copy.textContent = "Copied";
    } catch {
      // Some notebooks deny their frames the clipboard.
      settings.hidden = false;
      settings.select();
      copy.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
    }
  };
  byId("download").onclick = () => {
    const href = URL.createObjectURL(new Blob([model.csv()], { type: "text/csv" }));
    const name = domain() ? `domain-${domain()}` : "communities";
    const download = `${model.level < 0 ? name : `level-${model.level}`}.csv`;
    element("a", { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
}

async function main() {
  const content = JSON.parse(byId("content").textContent);
  const model = new Model(content, await unpack(content.graph));
  const kinds = {
    map: content.map && MapPanel,
    timeline: TimelinePanel,
    flows: model.slices.length > 1 && FlowsPanel,
    states: content.periods && StatesPanel,
    network: content.networks.some(Boolean) && NetworkPanel,
  };
  const panels = {};
  for (const [name, Kind] of Object.entries(kinds)) {
    if (Kind) panels[name] = new Kind(name, model);
    else byId(`${name}-section`).hidden = true;
  }
  byId("states").hidden = !panels.states;
  if (panels.network && !panels.flows) {
    // Of a single slice, the drawing tells more than the timeline.
    byId("middle").prepend(byId("network-section"));
    byId("left").append(byId("timeline-section"));
  }
  byId("left").hidden = !(panels.map || panels.network);
  document.querySelector("main").classList.toggle("no-map", !panels.map && Boolean(panels.flows));
  startHeader(model);
  startLevels(model);
  startSearch(model);
  startCommunities(model);
  await Promise.all(Object.values(panels).map((panel) => panel.embed()));
  for (const panel of [panels.flows, panels.states]) panel?.alignWith(panels.timeline);
  await model.open(content.first);
  model.set({ slice: Math.max(content.networks.findIndex(Boolean), 0) });
  addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    hideTooltip();
    model.set({ community: -1, node: -1 });
  });
  window.multislice = { model, panels }; // for tests and the browser's console
  document.body.ariaBusy = false;
}

main().catch((error) => {
  byId("summary").textContent = `This browser could not draw the page: ${error.message}`;
  throw error;
});
