// The choice of the layer and the field that the picture shows.

import { byId, fill, html, segments } from "./dom.js";
import { outcome } from "./solving.js";
import { change, state } from "./state.js";

const FIELDS = [["s1", "Stress σ1"], ["sx", "σx"], ["sy", "σy"], ["temperature", "Temperature"]];

export function showView(part) {
  change(() => Object.assign(state.view, part), { rebuild: false });
}

export function drawViewChoices() {
  const { panes, governing, view } = outcome.result;
  const governs = html("small", { class: "when-fresh" }, " governs");
  const layers = panes.map((name, index) => [index, [name, index === governing && governs]]);
  fill(
    byId("view"),
    panes.length > 1 && segments("layer", "Layer", layers, view.pane, (pane) => showView({ pane, moment: null })),
    segments("field", "Field", FIELDS, view.field, (field) => showView({ field })),
  );
}
