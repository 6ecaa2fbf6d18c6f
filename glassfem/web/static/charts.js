// What stands beside the pane: the edge chart, the frame's section, the figures, and the key to any colours.

import { unpacked } from "./api.js";
import { byId, capitalised, fill, html, svg } from "./dom.js";
import { mark } from "./trials.js";

const CHART = { width: 400, left: 42, right: 392, top: 18, bottom: 132 };
const MOST_LABELS = 9;

const label = (x, y, text, anchor = "middle") => svg("text", { x, y, "text-anchor": anchor }, text);

const round = (value) => String(Number(value.toPrecision(6))).replace("-", "−");

function roundValues(low, high) {
  const least = (high - low) / MOST_LABELS;
  const step = [1, 2, 5, 10].map((each) => each * 10 ** Math.floor(Math.log10(least))).find((each) => each >= least);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step);
}

/** The key to bands of colour. */
export function colourScale({ colours, levels, label: title }) {
  const [low, high] = [levels[0], levels.at(-1)];
  const step = 360 / colours.length;
  return svg(
    "svg",
    { class: "scale", viewBox: "0 0 400 44", role: "img", "aria-label": `${title}, from ${round(low)} to ${round(high)}` },
    label(200, 11, title),
    colours.map((colour, k) => svg("rect", { x: 20 + k * step, y: 17, width: step + 0.3, height: 11, fill: colour })),
    svg("rect", { x: 20, y: 17, width: 360, height: 11, class: "rim" }),
    roundValues(low, high).map((value) => {
      const x = 20 + (360 * (value - low)) / (high - low);
      return [svg("path", { d: `M${x} 28v3`, class: "rule zero" }), label(x, 42, round(value))];
    }),
  );
}

export const bandPaths = ({ paths, colours }) => paths.map((d, k) => svg("path", { d, fill: colours[k], "fill-rule": "evenodd" }));

function edgeChart({ label: title, symbol, length, stretches, levels, distances, curves }) {
  const { width, left, right, top, bottom } = CHART;
  const x = (distance) => left + ((right - left) * distance) / length;
  const y = (stress) => bottom - ((bottom - top) * (stress - levels[0])) / (levels.at(-1) - levels[0]);
  const line = (curve) => {
    const [along, stress] = [unpacked(curve.distance), unpacked(curve.stress)];
    const steps = Array.from(along, (distance, k) =>
      Number.isNaN(distance) ? "" : `${Number.isFinite(along[k - 1]) ? "L" : "M"}${x(distance).toFixed(1)} ${y(stress[k]).toFixed(1)}`,
    );
    return svg("path", { d: steps.join(""), class: curve.dashed ? "curve dashed" : "curve" });
  };
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${bottom + 34}`, role: "img", "aria-label": `Edge stress in ${symbol}. ${title}` },
    stretches.map(([start, end, name], k) => [
      svg("rect", { x: x(start), y: top, width: x(end) - x(start), height: bottom - top, class: k % 2 ? "stripe" : "plain" }),
      label(x((start + end) / 2), top - 6, name),
    ]),
    levels.map((level) => [
      svg("path", { d: `M${left} ${y(level)}H${right}`, class: level ? "rule" : "rule zero" }),
      label(left - 5, y(level) + 4, round(level), "end"),
    ]),
    label(left - 5, top - 9, symbol, "end"),
    distances.map((distance) => x(distance) < right - 10 && label(x(distance), bottom + 14, round(distance))),
    label(width / 2, bottom + 30, title),
    curves.map(line),
  );
}

function sectionDrawing(section) {
  const [left, bottom, right, top] = section.box;
  const viewBox = `${left - 1} ${-top} ${right - left + 2} ${top - bottom + 1}`;
  const outlines = svg("path", { d: section.outlines, class: "parts" });
  const clip = svg("clipPath", { id: "section-box" }, svg("rect", { x: left - 1, y: bottom - 1, width: right - left + 2, height: top - bottom + 1 }));
  const drawing = svg("g", { transform: "scale(1 -1)", "clip-path": "url(#section-box)" }, bandPaths(section), outlines);
  return svg("svg", { viewBox, class: "section", role: "img", "aria-label": "The frame's section with its temperatures" }, clip, drawing);
}

function checksTable(checks) {
  const head = ["Check", "Demand", "Resistance", "Utilisation"].map((name) => html("th", { scope: "col" }, name));
  const rows = checks.map(([name, demand, resistance, utilisation, outcome]) =>
    html("tr", {}, html("th", { scope: "row" }, name), [demand, resistance, [utilisation, " ", mark(outcome === "pass")]].map((cell) => html("td", {}, cell))),
  );
  return html("table", {}, html("tr", {}, head), rows);
}

/** Fill a card under its heading, or hide it if there is nothing to show. */
export function showCard(id, title, content) {
  byId(id).hidden = !content;
  fill(byId(id), content && [html("h2", {}, title), content]);
}

export function drawCharts(result) {
  const quiet = (text) => html("p", { class: "quiet" }, text);
  const { section, edge_charts: charts } = result;
  const key = charts[0].curves.map((curve) => `${curve.dashed ? "Dashed" : "Solid"}: ${curve.label}.`);
  showCard("edges", "Stress along the edges", [charts.map(edgeChart), key.length > 1 && quiet(key.join(" "))]);
  showCard("section", "The frame at the peak", section && [sectionDrawing(section), colourScale(section), quiet(capitalised(section.caption))]);
  showCard("findings", result.panes[result.view.pane], [
    html("dl", {}, result.findings.map(([name, text]) => [html("dt", {}, name), html("dd", {}, text)])),
    checksTable(result.checks),
    result.notes.map(quiet),
  ]);
}
