// The choice of the layer and the field that the picture shows.

import { byId, fill, html, segments } from "./dom.js";
import { outcome } from "./solving.js";
import { change, state } from "./state.js";

const FIELDS = [["s1", "Stress σ1"], ["sx", "σx"], ["sy", "σy"], ["temperature", "Temperature"]];

export function showView(part) {
  change(() => Object.assign(state.view, part), { rebuild: false });
}

export function drawViewChoices() {
  const { panes, view } = outcome.result;
  const layers = panes.map((pane, index) => {
    const figure = html("small", { class: "when-fresh", title: "Utilisation" }, ` ${pane.passes ? "✓" : "✕"} ${pane.utilisation}`);
    return [index, [pane.name, figure]];
  });
  fill(
    byId("view"),
    panes.length > 1 && segments("layer", "Layer", layers, view.pane, (pane) => showView({ pane, moment: null })),
    segments("field", "Field", FIELDS, view.field, (field) => showView({ field })),
  );
}
