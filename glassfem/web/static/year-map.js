// A year's map of day and hour, which leads to its worst moment.

import { unpacked } from "./api.js";
import { colourScale, showCard } from "./charts.js";
import { button, byId, html, segments } from "./dom.js";
import { showView } from "./view.js";

const HOURS = 24;
const LEFT_OUT = "#4aa3df";

function painted(year, stress) {
  const canvas = html("canvas", { width: year.days.length, height: HOURS, role: "img", "aria-label": `${year.label}, by day and hour` });
  const pen = canvas.getContext("2d");
  stress.forEach((value, k) => {
    const band = Math.max(year.levels.findLastIndex((level) => level < value), 0);
    pen.fillStyle = Number.isNaN(value) ? LEFT_OUT : year.colours[Math.min(band, year.colours.length - 1)];
    pen.fillRect(Math.floor(k / HOURS), HOURS - 1 - (k % HOURS), 1, 1);
  });
  return canvas;
}

function yearMap(year, moment) {
  const [stress, solved] = [unpacked(year.stress), unpacked(year.solved)];
  const canvas = painted(year, stress);
  const reading = html("p", { class: "quiet" }, "Point at an hour for its stress. The ring is the worst moment.");
  canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const index = (share, count) => Math.min(Math.max(Math.floor(share * count), 0), count - 1);
    const [day, hour] = [index(offsetX / canvas.clientWidth, year.days.length), index(1 - offsetY / canvas.clientHeight, HOURS)];
    const k = day * HOURS + hour;
    const value = `${stress[k].toFixed(year.decimals)} ${year.symbol}, ${solved[k] ? "solved in full" : "estimated"}`;
    reading.textContent = `${year.days[day].join(" ")}, ${hour}:00 to ${hour + 1}:00: ${Number.isNaN(stress[k]) ? "no valid weather" : value}.`;
  });
  const show = (chosen) => {
    showView({ moment: chosen });
    byId("pane-card").scrollIntoView({ block: "nearest" });
  };
  const ring = button("", () => show("worst"), { class: "ring", id: "worst-moment", "aria-label": `Show the worst moment, ${year.worst.label}` });
  ring.style.left = `${(100 * (year.worst.day + 0.5)) / year.days.length}%`;
  ring.style.bottom = `${(100 * year.worst.hour) / HOURS}%`;
  const months = year.days.flatMap(([, month], day) => {
    if (month === year.days[day - 1]?.[1]) return [];
    const name = html("span", { class: "month" }, month);
    name.style.left = `${(100 * day) / year.days.length}%`;
    return name;
  });
  const hours = html("div", { class: "hours" }, ["24 h", "18", "12", "6", "0"].map((hour) => html("span", {}, hour)));
  const moments = [["worst", `Worst: ${year.worst.label}`], ["sudden-sun", `Sudden sun: ${year.sudden_sun}`]];
  return [
    html("div", { class: "map" }, canvas, hours, months, ring),
    colourScale(year),
    reading,
    stress.some(Number.isNaN) && html("p", { class: "quiet" }, "Blue hours have no valid weather, and are left out."),
    segments("moment", "Moment shown", moments, moment, show),
  ];
}

export function drawYear({ year, view }) {
  showCard("year", "Through the year", year && yearMap(year, view.moment));
}
