// Keeping the result in step with the case. Each reply is filed under the case that was sent, and counts as
// fresh only while the form holds that very case. A request that another has replaced is never heard again.

import { asRefusal, runJob } from "./api.js";
import { caseKey, keep, state } from "./state.js";

export const outcome = {
  case: null, // What the server said of the last case that it could read.
  caseKey: null,
  result: null, // The last result, with the outline that it is for.
  resultKey: null,
  refusal: null,
  refusalKey: null,
  progress: null, // The task and the fraction done, of a year that is running.
  trials: null, // The remedies or risks: { key, groups }, { key, task } while they are solved, or { key, error }.
};

const TYPING_PAUSE_MS = 300;
const BEFORE_TRIALS_MS = 500;
let request = null;
let trialsRequest = null;
let timer, trialsTimer, draw;

const wanted = () => caseKey() + JSON.stringify(state.view);

export const onOutcome = (listener) => (draw = listener);

export const isFresh = () => outcome.resultKey === caseKey();

export const isBusy = () => request !== null;

export const currentRefusal = () => (outcome.refusalKey === caseKey() ? outcome.refusal : null);

/** Whether the case is a year that can be read, and that waits for the user to run it. */
export const awaitsYear = () =>
  outcome.caseKey === caseKey() && outcome.case.is_year && !isFresh() && !currentRefusal() && !state.yearAsked;

export function caseChanged(pace) {
  clearTimeout(timer);
  if (outcome.trials?.key !== caseKey()) dropTrials();
  if (pace === "now" || request?.runsYear) solve();
  else if (pace === "typing") timer = setTimeout(solve, TYPING_PAUSE_MS);
  else if (!request) solve();
  draw();
}

export async function solve() {
  const key = caseKey();
  const body = { content: state.content, units: state.units, view: state.view, solve_year: !!state.yearAsked };
  // A year that is running goes on through a change of units or of view.
  if (request && request.runsYear === body.solve_year && (request.runsYear || request.asked === wanted())) return;
  request?.abort();
  const own = (request = Object.assign(new AbortController(), { asked: wanted(), runsYear: body.solve_year }));
  outcome.progress = own.runsYear && !isFresh() ? ["Starting the year", 0] : null;
  let answer, refusal;
  try {
    answer = await runJob("show", body, own.signal, (...progress) => {
      outcome.progress = progress;
      draw();
    });
  } catch (error) {
    refusal = asRefusal(error);
  }
  if (request !== own) return;
  request = outcome.progress = null;
  record(key, answer, refusal);
  if (own.asked !== wanted()) solve();
  else if (isFresh() && !outcome.result.year && !outcome.trials) {
    clearTimeout(trialsTimer);
    trialsTimer = setTimeout(findTrials, BEFORE_TRIALS_MS);
  }
  draw();
}

function record(key, answer, refusal) {
  Object.assign(outcome, { refusal, refusalKey: key });
  // The same case has another result if a file that it names has changed.
  if (!answer?.result || answer.identity !== outcome.result?.identity) dropTrials();
  if (answer) Object.assign(outcome, { case: answer.case, caseKey: key });
  if (answer?.result) {
    outcome.result = { ...answer.result, glass: answer.case.glass, identity: answer.identity };
    outcome.resultKey = key;
  } else if (outcome.resultKey === key) outcome.resultKey = null;
  if (state.yearAsked && key === caseKey()) {
    state.yearAsked = null;
    keep();
  }
}

/** Run the year of the case as it is now, or with `false` cancel it. */
export function askForYear(run) {
  state.yearAsked = run ? JSON.stringify(state.content) : null;
  keep();
  caseChanged("now");
}

export function dropTrials() {
  clearTimeout(trialsTimer);
  trialsRequest?.abort();
  outcome.trials = trialsRequest = null;
}

export async function findTrials() {
  dropTrials();
  const [key, own] = [caseKey(), (trialsRequest = new AbortController())];
  const show = (found) => {
    if (trialsRequest !== own) return;
    outcome.trials = { key, ...found };
    draw();
  };
  show({ task: ["Solving", 0] });
  try {
    const body = { content: state.content, units: state.units };
    show({ groups: await runJob("trials", body, own.signal, (...task) => show({ task })) });
  } catch (error) {
    show({ error: asRefusal(error).message });
  }
}
