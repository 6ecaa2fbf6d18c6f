// The remedies of a failure, or the risks of a pass. A click makes that change to the case.

import { button, byId, fill, html } from "./dom.js";
import { dropTrials, findTrials, isFresh, outcome } from "./solving.js";
import { caseKey, change, state } from "./state.js";

let drawn;

export const mark = (passes) => html("span", { class: `mark ${passes ? "pass" : "fail"}` }, passes ? "✓ pass" : "✕ fail");

function trialButton(trial, key) {
  const apply = () => {
    if (key !== caseKey()) return;
    change(() => (state.content = structuredClone(trial.content)));
    byId("results").focus({ preventScroll: true });
  };
  const verb = outcome.result.verdict === "pass" ? "Try" : "Apply";
  const figure = html("span", { class: "figure", title: "Utilisation" }, trial.utilisation);
  const parts = [trial.passes === null ? "" : mark(trial.passes), figure, html("span", { class: "what" }, trial.description), html("span", { class: "verb" }, verb)];
  return button(parts, apply, { class: "trial" });
}

function contents(trials) {
  const heading = html("h2", {}, outcome.result.verdict === "pass" ? "What would break it" : "What would pass");
  if (trials?.groups?.length) {
    return trials.groups.map((group) => [html("h2", {}, group.heading), group.trials.map((each) => trialButton(each, trials.key))]);
  }
  const say = (text, ...more) => [heading, html("p", { class: "quiet" }, text), more];
  if (trials?.groups) {
    return say(outcome.result.verdict === "pass" ? "There is no further shadow or blind to try." : "No single change helps.");
  }
  const find = button("Solve them", findTrials, { id: "find-trials" });
  if (trials?.error) return say(trials.error, find);
  if (!outcome.result.year) return say("Solving each option…");
  if (!trials) return say("Each option is a whole year, so this takes a while.", find);
  const cancel = () => {
    dropTrials();
    drawTrials();
  };
  return say(`${trials.task[0]}: ${Math.round(100 * trials.task[1])}%`, button("Cancel", cancel, { id: "find-trials" }));
}

export function drawTrials() {
  const showing = isFresh() ? (outcome.trials ?? outcome.result) : null;
  if (showing === drawn) return;
  drawn = showing;
  byId("trials").hidden = !outcome.result;
  const waiting = [html("h2", {}, "Options"), html("p", { class: "quiet" }, "They follow the verdict.")];
  fill(byId("trials"), showing ? contents(outcome.trials) : waiting);
}
