// The parts of the form for what the window is exposed to: the weather, shadows, blinds and film.

import { segments } from "./dom.js";
import { paneSize } from "./form-glazing.js";
import { addTable, given, isTable, keysAt, listAt, remove, tableAt, valueAt, write } from "./keys.js";
import { outcome } from "./solving.js";
import { change, state } from "./state.js";
import { action, actions, optionalCard, tableCards, tableFields } from "./tables.js";

const OF_ONE_HOUR = { outdoor: "Outdoors", irradiance: "Sun on the pane", diffuse: "Of that, diffuse", wind: "Wind" };
const DESIGN_DAYS = { latitude: "Latitude", longitude: "Longitude", winter: "Winter dawn", summer: "Summer afternoon" };
const CAST_SHADOWS = ["reveal", "overhang", "fin", "building", "horizon"];

/** Whether the form is laid out for a year. The server decides what is solved. */
export function isYear() {
  const kind = given(["analysis"], "kind")?.value;
  if (kind) return /year|annual/i.test(kind);
  return isTable(valueAt(["site"])) && Object.keys(valueAt(["site"])).some((key) => !key.startsWith("tilt"));
}

/** The keys, as [path, name], that only a year or only a single hour has. */
function keysOf(year) {
  const within = (table, names) => names.map((name) => [[table], name]);
  const kind = within("analysis", ["kind"]);
  if (!year) return [...kind, ...within("climate", [...Object.keys(OF_ONE_HOUR), "incidence"])];
  const site = Object.keys(keysAt(["site"])).filter((name) => name !== "tilt");
  return [...kind, ...within("site", site), ...CAST_SHADOWS.map((name) => [[], name])];
}

/** Go over to a year or to one hour. The other's keys are set aside, and come back with it. */
function switchWeather(year) {
  const [from, to] = year ? ["hour", "year"] : ["year", "hour"];
  state.setAside[from] = keysOf(!year).map(([path, name]) => [path, name, given(path, name)]);
  for (const [path, name] of keysOf(!year)) remove(path, name);
  for (const [path, name, own] of state.setAside[to] ?? []) if (own) write(path, name, own.value, own.spelling);
  if (!year) return;
  write(["analysis"], "kind", "year");
  if (!given(["site"], "azimuth")) write(["site"], "azimuth", 180);
}

function yearFields() {
  const path = ["site"];
  const byPlace = Object.keys(DESIGN_DAYS).some((name) => given(path, name));
  const source = given(path, "weather_file") ? "file" : byPlace ? "place" : (state.modes.site ?? "file");
  const choose = (chosen) => {
    remove(path, "weather_file", "sun_shift", ...keysAt(path).weather_file.rivals);
    state.modes.site = chosen;
  };
  const first = source === "file" ? { weather_file: "Weather file: EPW, TMY3 or CSV" } : DESIGN_DAYS;
  const sources = [["file", "Weather file"], ["place", "Clear design days"]];
  return [
    segments("source", "Source of the weather", sources, source, (chosen) => change(() => choose(chosen))),
    tableFields(path, { ...first, azimuth: "Faces (south 180)", tilt: "Tilt" }),
    tableCards([], "overhang", () => ({ depth: "Depth", gap: "Above the glass" })),
    actions(action("Add an overhang", "overhang", () => addTable([], "overhang", { depth_mm: 600 }))),
    tableFields(["climate"], { indoor: "Indoors" }),
  ];
}

export function weatherFields() {
  const kinds = [["hour", "One climate"], ["year", "A year of weather"]];
  const { outdoor, ...sunAndWind } = OF_ONE_HOUR;
  const choose = (kind) => change(() => switchWeather(kind === "year"));
  return [
    segments("weather", "Weather", kinds, isYear() ? "year" : "hour", choose),
    isYear() ? yearFields() : tableFields(["climate"], { outdoor, indoor: "Indoors", ...sunAndWind }),
  ];
}

/** A rectangle in mm, from shares of the pane's width and height. */
function rectangle(left, bottom, right, top) {
  const [width, height] = paneSize();
  const corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
  return corners.map(([x, y]) => [Math.round(x * width), Math.round(y * height)]);
}

export function shadowFields() {
  const pattern = (path) => given(path, "pattern")?.value;
  const first = (path) => {
    if (!pattern(path)) return { polygon: "Corners [x, y]" };
    return pattern(path) === "worst" ? { pattern: "Pattern" } : { pattern: "Pattern", share: "Share of the pane" };
  };
  const hasWorst = listAt(["shadow"]).some((_, index) => pattern(["shadow", index]) === "worst");
  // The search adds to other shadows, which could hide a worse one. So it takes their place.
  const findWorst = () => write([], "shadow", [{ pattern: "worst" }]);
  return [
    tableCards([], "shadow", first),
    actions(
      action("Add a shadow", "shadow", () => addTable([], "shadow", { polygon_mm: rectangle(0, 0, 0.25, 1) })),
      !hasWorst && action(listAt(["shadow"]).length ? "Use the worst shadow instead" : "Find the worst shadow", "worst", findWorst),
    ),
  ];
}

export function coveringFields() {
  const addFilm = () => {
    const panes = listAt(["glass"]).length || outcome.case?.panes || 1;
    const film = { kind: "film", surface: 2 * panes, transmittance: 0.4, reflectance: 0.1 };
    addTable([], "patch", { ...film, polygon_mm: rectangle(0.15, 0.15, 0.85, 0.5) });
  };
  const patch = { kind: "Kind", surface: "Surface (1 outdoors)", transmittance: "Transmittance", reflectance: "Reflectance" };
  const blind = optionalCard([], "blind", { reflectance: "Reflectance", gap: "Gap", ventilated: "Ventilated", drawn: "Share drawn" });
  return [
    blind,
    tableCards([], "patch", () => ({ ...patch, polygon: "Corners [x, y]" })),
    actions(
      !blind && action("Add a blind", "blind", () => (tableAt(["blind"]).reflectance = 0.6)),
      action("Add a patch of film", "patch", addFilm),
    ),
  ];
}
