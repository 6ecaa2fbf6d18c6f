// The parts of the form for the window itself: its shape, its layers and its frame.

import { ask } from "./api.js";
import { button, html, segments, svg } from "./dom.js";
import { errorSlot, field, labelled, onRefresh } from "./fields.js";
import { addTable, given, idOf, keysAt, listAt, remove, removeTable, schema, tableAt, write } from "./keys.js";
import { attempt } from "./notice.js";
import { outcome } from "./solving.js";
import { caseKey, change, state } from "./state.js";
import { action, actions, card, grid, tableFields, titleOf } from "./tables.js";

const SHAPES = {
  width: ["Rectangle", { width: "Width", height: "Height" }],
  diameter: ["Round", { diameter: "Diameter" }],
  outline: ["Outline", { outline: "Corners [x, y]" }],
  file: ["File", { file: "DXF drawing or mesh" }],
};
const OWN_OPTICS = {
  optics_file: ["From an optics file", { optics_file: "Optics file" }],
  transmittance: [
    "From a data sheet's figures",
    { transmittance: "Solar transmittance", reflectance_front: "Reflectance, front", reflectance_back: "Reflectance, back" },
  ],
  absorptance: ["From its share of the sun", { absorptance: "Absorptance" }],
};
// These describe one product, and would be wrong for the next.
const OF_THE_PRODUCT = /^(name|optics_|flipped|transmittance|absorptance|reflectance_|(normal_)?emissivity_)/;

/** The last size that the server read, in mm, to give new things a sensible place. */
export const paneSize = () => (outcome.case?.size ?? [1000, 1000]).map(Math.round);

/** Which of several ways the table at a path takes: the one whose key it gives, or the one last chosen. */
const wayOf = (path, ways) => Object.keys(ways).find((name) => given(path, name)) ?? state.modes[idOf(path)];

export function shapeFields() {
  const path = ["pane"];
  const shape = wayOf(path, SHAPES) ?? "width";
  const choose = (chosen) => {
    const [width, height] = paneSize();
    const eaves = Math.round(0.75 * height);
    const gable = [[0, 0], [width, 0], [width, eaves], [width / 2, height], [0, eaves]];
    const starts = { width: { width, height }, diameter: { diameter: width }, outline: { outline: gable } };
    remove(path, chosen, ...keysAt(path)[chosen].rivals);
    for (const [name, value] of Object.entries(starts[chosen] ?? {})) write(path, name, value);
    state.modes.pane = chosen;
  };
  const options = Object.entries(SHAPES).map(([name, [label]]) => [name, label]);
  return [
    segments("shape", "Shape", options, shape, (chosen) => change(() => choose(chosen))),
    tableFields(path, SHAPES[shape][1]),
  ];
}

function productMenu(path) {
  const current = () => given(path, "name")?.value ?? wayOf(path, OWN_OPTICS) ?? "";
  const choose = (chosen) => {
    remove(path, ...Object.keys(keysAt(path)).filter((name) => OF_THE_PRODUCT.test(name)));
    if (Object.hasOwn(OWN_OPTICS, chosen)) {
      state.modes[idOf(path)] = chosen;
      // An optics file has its own thickness.
      if (chosen === "optics_file") remove(path, "thickness");
    } else write(path, "name", chosen);
  };
  const library = schema.glasses.map((glass) => [glass.name, `${glass.name}: ${glass.description}`]);
  const own = Object.entries(OWN_OPTICS).map(([name, [label]]) => [name, label]);
  const options = (pairs) => pairs.map(([value, label]) => html("option", { value }, label));
  const listed = [...library, ...own].some(([value]) => value === current());
  const select = html(
    "select",
    { onchange: () => change(() => choose(select.value)) },
    !listed && options([[current(), current() || "not given"]]),
    html("optgroup", { label: "Library" }, options(library)),
    html("optgroup", { label: "Your own product" }, options(own)),
  );
  select.value = current();
  return labelled(idOf([...path, "name"]), "Glass", select, { wide: true });
}

function paneCard(index, count) {
  const path = ["glass", index];
  const place = count < 2 ? "" : index === 0 ? " (outer)" : index === count - 1 ? " (inner)" : "";
  const title = `Pane ${index + 1}${place}`;
  if ("make_up" in state.content) return card(path, title, null, tableFields(path, { treatment: "Treatment" }));
  const removeIt = () => {
    removeTable([], "glass", index);
    removeTable([], "cavity", Math.min(index, count - 2));
  };
  const optics = given(path, "name") ? {} : OWN_OPTICS[wayOf(path, OWN_OPTICS)]?.[1];
  const first = { ...optics, thickness: "Thickness", treatment: "Treatment" };
  return card(path, title, count > 1 && removeIt, grid(productMenu(path)), tableFields(path, first, ["name"]));
}

function cavityCard(index, panes) {
  const path = ["cavity", index];
  const spare = index >= panes - 1 && (() => removeTable([], "cavity", index));
  return card(path, `Cavity ${index + 1}`, spare, tableFields(path, { width: "Width", gas: "Gas", spacer: "Spacer" }));
}

function writeOutLayers() {
  attempt("The make-up was not written out:", async () => {
    const before = caseKey();
    const content = await ask("layers", { content: state.content });
    if (before === caseKey()) change(() => (state.content = content));
  });
}

export function layerFields() {
  const [panes, cavities] = [listAt(["glass"]).length, listAt(["cavity"]).length];
  const cards = Array.from({ length: Math.max(panes, cavities) }, (_, index) => [
    index < panes && paneCard(index, panes),
    index < cavities && cavityCard(index, panes),
  ]);
  const layers = [cards, errorSlot("glass"), errorSlot("cavity")];
  if ("make_up" in state.content) {
    const options = { label: "Make-up, outdoors first", placeholder: "6 grey / 16 argon / 44.2", keepsEmpty: true };
    const writeOut = button("Edit it pane by pane", writeOutLayers, { id: "do:make-up" });
    return [grid(field([], "make_up", options)), layers, actions(writeOut)];
  }
  const addCavity = () => addTable([], "cavity", { width_mm: 16 });
  const addPane = () => {
    if (panes > cavities) addCavity();
    addTable([], "glass", { name: "clear", thickness_mm: 4 });
  };
  const typeIt = () => {
    remove([], "glass", "cavity");
    tableAt([]).make_up = "";
  };
  return [
    layers,
    actions(
      action("Add a pane", "pane", addPane),
      cavities < panes - 1 && action("Add a cavity", "cavity", addCavity),
      action("Type a make-up instead", "make-up", typeIt),
    ),
  ];
}

function framePicture({ box: [left, bottom, right, top], parts }) {
  const viewBox = `${left - 2} ${-top - 2} ${right - left + 4} ${top - bottom + 4}`;
  const shapes = parts.map((part) => svg("path", { d: part.path, fill: part.colour }));
  return svg("svg", { viewBox, "aria-hidden": "true" }, svg("g", { transform: "scale(1 -1)" }, shapes));
}

export function frameFields() {
  const path = ["frame"];
  const isNamed = () => ["section", "type", "head", "sill", "jambs"].some((name) => given(path, name));
  const current = () => given(path, "section")?.value ?? (isNamed() ? null : "");
  const choose = (name) => {
    if (name) write(path, "section", name);
    else remove(path, "section", "type", "head", "sill", "jambs");
  };
  const tile = (name, picture, label) => {
    const onchange = () => change(() => choose(name));
    const input = html("input", { type: "radio", name: "frame", id: `frame:${name}`, onchange });
    onRefresh(() => (input.checked = current() === name));
    return html("label", {}, input, html("span", {}, picture, label));
  };
  const tiles = [
    schema.frames.map((frame) => tile(frame.name, framePicture(frame), titleOf(frame.name.replace("pvc", "PVC").replace("-", " ")))),
    tile("", html("b", { "aria-hidden": "true" }, "?"), "Not known: the worst"),
  ];
  const first = { bite: "Bite", absorptance: "Absorptance" };
  if (given(path, "type")) first.type = "Simple type";
  if (current() && !schema.frames.some((frame) => frame.name === current())) first.section = "Section";
  return [html("div", { class: "tiles", role: "radiogroup", "aria-label": "Frame" }, tiles), tableFields(path, first)];
}
