// Starts the page, and redraws its parts when the case or its result changes.

import { ask } from "./api.js";
import { drawCharts } from "./charts.js";
import { byId, fill, segments, update } from "./dom.js";
import { cancelOutdatedReport, downloadReport, openCase, saveCase } from "./files.js";
import { drawForm } from "./form.js";
import { schema } from "./keys.js";
import { attempt, notify } from "./notice.js";
import { drawPane } from "./pane.js";
import { hideReading } from "./reading.js";
import { askForYear, caseChanged, isBusy, isFresh, onOutcome, outcome, solve } from "./solving.js";
import { begin, canUndo, change, onChange, replaceCase, state, undo } from "./state.js";
import { drawTrials } from "./trials.js";
import { drawVerdict } from "./verdict.js";
import { drawViewChoices } from "./view.js";
import { drawYear } from "./year-map.js";

let drawnResult = null;

function drawOutcome() {
  const stale = !isFresh();
  byId("results").classList.toggle("stale", stale);
  byId("stale-tag").hidden = !(stale && outcome.result);
  if (stale) hideReading();
  drawVerdict();
  drawForm(false);
  if (outcome.result !== drawnResult) {
    drawnResult = outcome.result;
    drawViewChoices();
    drawCharts(drawnResult);
    drawYear(drawnResult);
  }
  drawTrials();
  drawPane();
}

function caseEdited({ pace, rebuild }) {
  update(byId("file-name"), { textContent: state.name });
  byId("undo").disabled = !canUndo();
  if (rebuild) drawForm(true);
  cancelOutdatedReport();
  caseChanged(pace);
}

function start({ folder, file, form }) {
  Object.assign(schema, form);
  notify(begin(folder, file));
  const clicks = {
    undo,
    reset: () => attempt("The case was not reset:", async () => replaceCase((await ask("start")).file)),
    open: openCase,
    save: () => saveCase(folder),
    report: downloadReport,
    retry: () => caseChanged("now"),
    "run-year": () => askForYear(!state.yearAsked),
  };
  for (const [id, click] of Object.entries(clicks)) byId(id).addEventListener("click", () => click());
  const systems = [["si", "Metric"], ["us", "US"]];
  fill(byId("units"), segments("system", "Units", systems, state.units, (units) => change(() => (state.units = units))));
  byId("form").addEventListener("submit", (event) => event.preventDefault());
  // A file that the case names may have been edited in another window.
  window.addEventListener("focus", () => outcome.case?.names_files && !isBusy() && solve());
  onOutcome(drawOutcome);
  onChange(caseEdited);
  caseEdited({ pace: "now", rebuild: true });
}

attempt("The page could not start:", async () => start(await ask("start")));
