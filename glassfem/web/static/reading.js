// The values at the point under the pointer, or at one that the arrow keys move.

import { unpacked } from "./api.js";
import { arrowStep } from "./areas.js";
import { byId, fill, html, svg } from "./dom.js";
import { isFresh } from "./solving.js";

const NAMES = { s1: "σ1", sx: "σx", sy: "σy", temperature: "Temperature" };
const pen = html("canvas").getContext("2d");
let readAt = () => {};
let cursor = null;

export const hideReading = () => (byId("reading").hidden = true);

/** The value between the four nearest points of the grid, at shares of its width and height. */
function between(values, { columns, rows }, [across, up]) {
  const [x, y] = [across * (columns - 1), up * (rows - 1)];
  const [column, row] = [Math.min(Math.floor(x), columns - 2), Math.min(Math.floor(y), rows - 2)];
  const along = (k) => values[k] + (x - column) * (values[k + 1] - values[k]);
  const [below, above] = [along(row * columns + column), along((row + 1) * columns + column)];
  return below + (y - row) * (above - below);
}

function show(point, shape, contours, place) {
  const { symbol, decimals, millimetres } = shape.length;
  const shares = point.map((value, axis) => value / shape.size[axis]);
  const lines = contours.readings.map((reading) => {
    reading.grid ??= Float64Array.from(unpacked(reading.counts, Uint16Array), (count) => reading.least + count * reading.step);
    const value = Number(between(reading.grid, contours, shares).toFixed(reading.decimals)) + 0;
    return html("div", {}, `${NAMES[reading.field]} `, html("strong", {}, `${value.toFixed(reading.decimals)} ${reading.symbol}`));
  });
  const at = point.map((value) => (value / millimetres).toFixed(decimals)).join(", ");
  const box = fill(byId("reading"), lines, html("div", {}, `at (${at}) ${symbol}`));
  const [x, y] = place.toScreen(point);
  box.hidden = false;
  box.className = `${x > place.across / 2 ? "leftwards" : ""} ${y > place.down / 2 ? "upwards" : ""}`;
  Object.assign(box.style, { left: `${x}px`, top: `${y}px` });
}

/** The glass, as an element that takes the focus so that its values can be read from the keyboard too. */
export function readingSurface(shape, result, place) {
  const outline = new Path2D(shape.glass);
  const read = (point) => {
    const onGlass = result && isFresh() && pen.isPointInPath(outline, ...point, "evenodd");
    if (onGlass) show(point, shape, result.contours, place);
    else hideReading();
  };
  const moveCursor = (step) => {
    cursor = shape.size.map((side, axis) => Math.min(Math.max((cursor?.[axis] ?? side / 2) + step[axis], 0), side));
    read(cursor);
  };
  const onkeydown = (event) => {
    const step = arrowStep(event);
    if (step) moveCursor(step);
  };
  readAt = (event) => read(place.toPane(event));
  const label = "The glass. The arrow keys move a point whose values are read out.";
  const keys = { tabindex: 0, role: "application", "aria-label": label, onkeydown };
  return svg("path", { id: "surface", d: shape.glass, "fill-rule": "evenodd", ...keys });
}

for (const type of ["pointermove", "pointerdown"]) byId("pane").addEventListener(type, (event) => readAt(event));
for (const type of ["pointerleave", "focusout"]) byId("pane").addEventListener(type, hideReading);
