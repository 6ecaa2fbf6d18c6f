// Shadows and patches on the drawing. Each can be dragged whole or by a corner, or moved with the arrow keys.

import { byId, capitalised, fill, svg } from "./dom.js";
import { converted, given, keysAt, listAt, write } from "./keys.js";
import { outcome } from "./solving.js";
import { caseKey, change, state } from "./state.js";

const MOST_HANDLES = 40;
const STEP_MM = { si: 5, us: 6.35 }; // Areas move in whole steps.
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
let drag = null;
let drags = 0;
let drawn;

/** How far (mm) a key moves something, if it is an arrow. Shift makes it ten times as far. */
export function arrowStep(event) {
  if (!ARROWS[event.key]) return null;
  event.preventDefault();
  return ARROWS[event.key].map((sign) => sign * STEP_MM[state.units] * (event.shiftKey ? 20 : 2));
}

const isPolygon = (value) =>
  Array.isArray(value) && value.every((point) => Array.isArray(point) && point.length === 2 && point.every(Number.isFinite));

/** An area's corners in mm: its own, or those that the server gives for a pattern or a whole pane. */
function cornersOf(path) {
  const own = given(path, "polygon");
  if (!own) return outcome.caseKey === caseKey() ? outcome.case.corners[path[0]][path[1]] : null;
  const { units } = keysAt(path).polygon;
  return isPolygon(own.value) ? converted(own.value, units[own.spelling], units.polygon_mm) : null;
}

/** Move one `corner` of an area, or with null all of them. The polygon keeps its unit. */
function move({ path, corners, corner }, step, options) {
  const { units, spelling: usual } = keysAt(path).polygon;
  const spelling = given(path, "polygon")?.spelling ?? usual[state.units];
  const shifted = (point) => point.map((value, axis) => Number((value + step[axis]).toFixed(3)));
  const moved = corners.map((point, k) => (corner === null || corner === k ? shifted(point) : point));
  change(() => write(path, "polygon", converted(moved, units.polygon_mm, units[spelling]), spelling), options);
}

function grip(id, label, held, place) {
  return {
    id,
    tabindex: 0,
    role: "application",
    "aria-label": `${label}. The arrow keys move it.`,
    onpointerdown(event) {
      if (event.button !== 0) return;
      drag = { held, from: [event.clientX, event.clientY], scale: place.scale, step: [0, 0], group: `drag ${++drags}` };
      byId("pane").setPointerCapture(event.pointerId);
    },
    onkeydown(event) {
      const step = arrowStep(event);
      if (step) move(held, step, { pace: "dragging", group: id, rebuild: !given(held.path, "polygon") });
    },
  };
}

function area(path, place) {
  const corners = cornersOf(path);
  if (!corners?.length) return {};
  const [id, name] = [`${path[0]}-${path[1] + 1}`, `${capitalised(path[0])} ${path[1] + 1}`];
  const points = corners.map(place.toScreen);
  // A corner far beyond the pane has its handle at the side of the drawing, where it can be reached.
  const inView = points.map(([x, y]) => [Math.min(Math.max(x, 9), place.across - 9), Math.min(Math.max(y, 9), place.down - 9)]);
  const [x, y] = [0, 1].map((axis) => inView.reduce((sum, point) => sum + point[axis], 0) / points.length);
  const whole = grip(id, name, { path, corners, corner: null }, place);
  const handle = ([cx, cy], corner) => {
    const own = grip(`${id}-corner-${corner + 1}`, `${name}, corner ${corner + 1}`, { path, corners, corner }, place);
    return svg("circle", { cx, cy, r: 6, class: "handle", ...own });
  };
  return {
    body: [
      svg("polygon", { points: points.join(" "), class: "line pale" }),
      svg("polygon", { points: points.join(" "), class: `area ${path[0]}`, ...whole }),
      svg("text", { x, y, class: "halo area-name" }, name),
    ],
    handles: points.length <= MOST_HANDLES && inView.map(handle),
  };
}

export function drawAreas(layer, place) {
  const paths = ["shadow", "patch"].flatMap((name) => listAt([name]).map((_, index) => [name, index]));
  const now = JSON.stringify([paths, paths.map(cornersOf), place.transform]);
  if (now === drawn) return;
  drawn = now;
  const areas = paths.map((path) => area(path, place));
  fill(layer, areas.map((each) => each.body), areas.map((each) => each.handles));
}

byId("pane").addEventListener("pointermove", (event) => {
  if (!drag) return;
  const pixels = [event.clientX - drag.from[0], drag.from[1] - event.clientY];
  const step = pixels.map((each) => Math.round(each / drag.scale / STEP_MM[state.units]) * STEP_MM[state.units]);
  if (step.every((each, axis) => each === drag.step[axis])) return;
  Object.assign(drag, { step, moved: true });
  move(drag.held, step, { pace: "dragging", group: drag.group, rebuild: false });
});

byId("pane").addEventListener("lostpointercapture", (event) => {
  if (event.target !== event.currentTarget) return;
  const moved = drag?.moved;
  drag = null;
  if (moved) change(() => {});
});
