// The band that is always in view: the verdict with its reason and warnings, or why there is none.

import { button, byId, capitalised, fill, html } from "./dom.js";
import { slotOf, unfold } from "./fields.js";
import { awaitsYear, currentRefusal, isFresh, outcome } from "./solving.js";
import { state } from "./state.js";

let drawn;
// The band's height is kept, because to ask for it while drawing would lay the page out an extra time.
let height = 0;
new ResizeObserver(([{ target }]) => (height = target.offsetHeight)).observe(byId("verdict"));

function goToField(key) {
  const slot = slotOf(key);
  unfold(slot);
  slot.scrollIntoView({ block: "center" });
  slot.parentElement.querySelector("input, select, textarea, button")?.focus({ preventScroll: true });
}

/** The band's state, its badge, its two sentences, and its warnings or errors. A stale verdict is never named. */
function contents() {
  const refusal = currentRefusal();
  const old = outcome.result ? "The faded figures are for an earlier case." : "";
  if (refusal) {
    const headline = refusal.aboutInput ? "The case needs mending." : "The case could not be solved.";
    return ["error", "! No verdict", headline, old, refusal.errors];
  }
  if (isFresh()) {
    const { verdict, headline, reason, warnings } = outcome.result;
    return [verdict, verdict === "pass" ? "✓ PASS" : "✕ FAIL", headline, reason, warnings];
  }
  if (awaitsYear()) {
    return ["year", "No verdict yet", "A year takes a while, so it waits for you to run it.", old, outcome.case.warnings];
  }
  return ["waiting", "Solving…", state.yearAsked ? "The year is running." : "There is no verdict on this case yet.", old, []];
}

function remark(each) {
  if (typeof each === "string") return html("li", {}, html("strong", {}, "Warning: "), each);
  const link = each.key && (slotOf(each.key) ? button(each.key, () => goToField(each.key), { class: "link" }) : each.key);
  return html("li", { class: "wrong" }, link, link && ": ", `${capitalised(each.message)} ${each.remedy}`);
}

export function drawVerdict() {
  const [kind, badge, headline, reason, remarks] = contents();
  const band = byId("verdict");
  const now = JSON.stringify([kind, headline, reason, remarks]);
  if (now !== drawn) {
    drawn = now;
    // The band keeps its height through a solve, so that the pane does not move under the pointer.
    band.style.minHeight = kind === "waiting" ? `${height}px` : "";
    band.dataset.state = kind;
    byId("badge").textContent = badge;
    fill(byId("verdict-text"), html("p", { id: "headline" }, headline), html("p", { id: "reason" }, reason));
    fill(byId("warnings"), remarks.map(remark));
  }
  byId("progress").hidden = !outcome.progress;
  if (outcome.progress) {
    const [task, done] = outcome.progress;
    byId("progress").firstChild.textContent = `${task}: ${Math.round(100 * done)}%`;
    byId("progress").lastChild.value = done;
  }
  byId("run-year").hidden = !(awaitsYear() || state.yearAsked || (kind === "waiting" && outcome.case?.is_year));
  byId("run-year").textContent = state.yearAsked ? "Cancel" : "Run the year";
  byId("retry").hidden = kind !== "error" || currentRefusal().aboutInput;
}
