// The pane to scale, with its contours and its peak.

import { drawAreas } from "./areas.js";
import { bandPaths, colourScale } from "./charts.js";
import { byId, fill, svg } from "./dom.js";
import { readingSurface } from "./reading.js";
import { outcome } from "./solving.js";

const MARGIN = 30; // pixels round the pane
const [picture, areas, marks] = [svg("g"), svg("g"), svg("g", { class: "from-result" })];
let drawn = [];
// The size of the stage is kept, because to ask for it while drawing would lay the page out an extra time.
let stage = [byId("stage").clientWidth, byId("stage").clientHeight];

/** How the pane lies on the screen: `toScreen` and `toPane` convert between millimetres and pixels. */
function placing([width, height]) {
  const [across, down] = stage;
  const scale = Math.max(Math.min((across - 2 * MARGIN) / width, (down - 2 * MARGIN) / height), 1e-6);
  const [left, bottom] = [(across - scale * width) / 2, (down + scale * height) / 2];
  return {
    across,
    down,
    scale,
    transform: `matrix(${scale} 0 0 ${-scale} ${left} ${bottom})`,
    toScreen: ([x, y]) => [left + scale * x, bottom - scale * y],
    toPane(event) {
      const box = byId("pane").getBoundingClientRect();
      return [(event.clientX - box.left - left) / scale, (bottom - event.clientY + box.top) / scale];
    },
  };
}

function dimensions({ size: [width, height], size_labels: labels }, place) {
  const [[x, below], [beside, y]] = [place.toScreen([width / 2, 0]), place.toScreen([0, height / 2])];
  return [
    svg("text", { x, y: below + 24, class: "size" }, labels[0]),
    svg("text", { transform: `translate(${beside - 16} ${y}) rotate(-90)`, class: "size" }, labels[1]),
  ];
}

function peakMark({ at, label }, size, place) {
  const [x, y] = place.toScreen(at);
  const [inwards, up] = [at[0] < size[0] / 2 ? 1 : -1, at[1] < size[1] / 2 ? 1 : -1];
  const text = { x: x + 16 * inwards, y: y + 4 - 18 * up, "text-anchor": inwards > 0 ? "start" : "end", class: "halo peak-label" };
  return [["peak-halo", "peak"].map((name) => svg("circle", { cx: x, cy: y, r: 9, class: name })), svg("text", text, `Peak ${label}`)];
}

export function drawPane() {
  const shape = outcome.case;
  if (!shape) return;
  const place = placing(shape.size);
  // Contours of another outline would only mislead.
  const result = outcome.result?.glass === shape.glass ? outcome.result : null;
  const inputs = [shape, result, place.across, place.down];
  if (!drawn.length) fill(byId("pane"), picture, areas, marks);
  if (inputs.some((each, k) => each !== drawn[k])) {
    drawn = inputs;
    const { transform } = place;
    const line = (d, name) => svg("path", { d, class: `line ${name}` });
    fill(
      picture,
      svg("clipPath", { id: "glass" }, svg("path", { d: shape.glass, "clip-rule": "evenodd" })),
      svg(
        "g",
        { transform },
        readingSurface(shape, result, place),
        result && svg("g", { id: "contours", class: "from-result", "clip-path": "url(#glass)" }, bandPaths(result.contours)),
        result && svg("g", { class: "from-result" }, line(result.shadow, "pale"), line(result.shadow, "shade")),
        line(shape.bite, "bite"),
        line(shape.near, "near"),
        line(shape.glass, "edge"),
      ),
      dimensions(shape, place),
    );
    fill(marks, result && peakMark(result.peak, shape.size, place));
    fill(byId("scale"), result && colourScale(result.contours));
    fill(byId("caption"), result?.caption);
  }
  drawAreas(areas, place);
}

new ResizeObserver(([{ target }]) => {
  stage = [target.clientWidth, target.clientHeight];
  drawPane();
}).observe(byId("stage"));
