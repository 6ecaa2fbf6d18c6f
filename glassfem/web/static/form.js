// The whole form: the common keys in their sections, and then every other table of the schema.

import { byId, fill, html } from "./dom.js";
import { field, forgetFields, refreshFields } from "./fields.js";
import { coveringFields, isYear, shadowFields, weatherFields } from "./form-exposure.js";
import { frameFields, layerFields, shapeFields } from "./form-glazing.js";
import { schema } from "./keys.js";
import { state } from "./state.js";
import { anyKey, fold, grid, strayKeys, titleOf } from "./tables.js";

const IN_SECTIONS = ["format", "title", "make_up", "pane", "glass", "cavity", "frame", "climate", "shadow", "patch", "blind"];
const IN_A_YEARS_SECTION = ["site", "overhang"];
let builtForYear;

const section = (title, ...content) => html("section", { "aria-label": title }, html("h2", {}, title), content);

function otherTables() {
  const drawn = [...IN_SECTIONS, ...(isYear() ? IN_A_YEARS_SECTION : [])];
  return Object.entries(schema.keys)
    .filter(([name]) => !drawn.includes(name))
    .map(([name, key]) => {
      const countSet = () => (name in state.content ? Math.max(Object.keys(state.content[name]).length, 1) : 0);
      return fold(`all:${name}`, titleOf(name), countSet, html("p", { class: "quiet" }, key.about), grid(anyKey([], name)));
    });
}

/** Bring the form up to date. It is built afresh only where its layout may have changed. */
export function drawForm(rebuild) {
  if (rebuild || builtForYear !== isYear()) {
    const form = byId("form");
    const scrolled = form.scrollTop;
    builtForYear = isYear();
    forgetFields();
    fill(
      form,
      strayKeys([]),
      section("Size and shape", shapeFields()),
      section("Glass", layerFields()),
      section("Frame", frameFields()),
      section("Weather", weatherFields()),
      section("Shadows", shadowFields()),
      section("Blinds and film", coveringFields()),
      section("Everything else", grid(field([], "title")), otherTables()),
    );
    form.scrollTop = scrolled;
  }
  refreshFields();
}
