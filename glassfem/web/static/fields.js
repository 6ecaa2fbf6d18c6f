// One control for one key, of whatever kind the schema says, with its unit, its default and its error.

import { button, capitalised, fill, html, update } from "./dom.js";
import { upload } from "./files.js";
import { converted, given, idOf, idOfKey, keysAt, remove, write } from "./keys.js";
import { currentRefusal, outcome } from "./solving.js";
import { change, state } from "./state.js";

const SHOWN_DIGITS = 5;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
let refreshers = [];
let errorSlots = new Map();
let standIns = new Map();
let placedRefusal;

export function forgetFields() {
  [refreshers, errorSlots, standIns, placedRefusal] = [[], new Map(), new Map(), undefined];
}

/** Have a control brought up to date after each change that does not rebuild the form. */
export const onRefresh = (refresh) => refreshers.push(refresh);

/** The place for the errors of a key or a table. */
export function errorSlot(id) {
  const slot = html("div", { class: "error", id: `error:${id}` });
  errorSlots.set(id, slot);
  return slot;
}

/** If a key is missing and is folded away, its error goes to the one in view that can take its place. */
export function standIn(path, missing, inView) {
  standIns.set(idOf([...path, missing]), () => !given(path, missing) && idOf([...path, inView]));
}

/** The slot of a dotted key, or else that of the nearest table round it. */
export function slotOf(key) {
  const steps = (standIns.get(idOfKey(key))?.() || idOfKey(key)).split(".");
  while (steps.length && !errorSlots.has(steps.join("."))) steps.pop();
  return errorSlots.get(steps.join("."));
}

export function unfold(element) {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

export function refreshFields() {
  const inputs = new Map(Object.entries(outcome.case?.inputs ?? {}).map(([key, each]) => [idOfKey(key), each]));
  for (const refresh of refreshers) refresh(inputs);
  const refusal = currentRefusal() ?? null;
  if (refusal === placedRefusal) return;
  placedRefusal = refusal;
  for (const slot of errorSlots.values()) fill(slot);
  for (const { key, message, remedy } of refusal?.errors ?? []) {
    const slot = slotOf(key);
    slot?.append(html("p", {}, html("strong", {}, capitalised(message)), " ", remedy));
    if (slot) unfold(slot);
  }
  for (const [id, slot] of errorSlots) {
    document.getElementById(`key:${id}`)?.setAttribute("aria-invalid", slot.hasChildNodes());
  }
}

function asText(value, control) {
  if (typeof value === "string") return value;
  if (control === "words" && Array.isArray(value) && value.length) return value.join(", ");
  return JSON.stringify(value).replaceAll(",", ", ");
}

/** What was typed, as a value of the case. Text that cannot be read goes as it is, for the server to explain. */
function asValue(text, control) {
  if (control === "number") return NUMBER.test(text.trim()) && Number.isFinite(+text) ? +text : text;
  if (control === "words" && !text.includes("[")) return text.split(",").map((word) => word.trim()).filter(Boolean);
  if (control !== "list" && control !== "words") return text;
  try {
    return JSON.parse(text, (_, item) => (item === null || Math.abs(item) === Infinity ? String(item) : item));
  } catch {
    return text;
  }
}

/** A key in the units that are shown: its value as text, what stands in for it when absent, and its setter. */
function binding(path, name) {
  const key = keysAt(path)[name];
  const spelling = key.spelling[state.units];
  const unit = key.units[spelling];
  const shown = (value, from) => asText(converted(value, key.units[from], unit, SHOWN_DIGITS), key.control);
  return {
    key,
    unit,
    text() {
      const own = given(path, name);
      return own ? shown(own.value, own.spelling) : "";
    },
    fallback(inputs) {
      const [value, isDefault] = inputs.get(idOf([...path, name])) ?? [];
      if (isDefault === false && !given(path, name) && "make_up" in state.content) return "from the make-up";
      const usual = isDefault ? value : key.default;
      const rival = key.rivals.some((other) => given(path, other));
      return usual == null || rival ? "" : `${shown(usual, key.spelling.si)} (default)`;
    },
    set: (value) => (value === undefined ? remove(path, name) : write(path, name, value, spelling)),
  };
}

function textBox(id, bound, { keepsEmpty, placeholder }) {
  const { control } = bound.key;
  const typed = (pace) => {
    const value = input.value.trim() || keepsEmpty ? asValue(input.value, control) : undefined;
    change(() => bound.set(value), { pace, group: id, rebuild: false });
  };
  const input = html(control === "list" ? "textarea" : "input", {
    spellcheck: "false",
    oninput: () => typed("typing"),
    onchange: () => change(() => {}, { rebuild: false }),
  });
  input.value = bound.text();
  onRefresh((inputs) => {
    if (document.activeElement !== input) update(input, { value: bound.text() });
    update(input, { placeholder: bound.fallback(inputs) || placeholder || "" });
  });
  return input;
}

function menu(id, bound) {
  const isFlag = bound.key.control === "flag";
  const options = isFlag ? ["true", "false"] : bound.key.options;
  const chosen = () => (select.value === "" ? undefined : isFlag ? select.value === "true" : select.value);
  const select = html("select", { onchange: () => change(() => bound.set(chosen())) });
  // The case may give a choice under another of its names.
  const words = new Set(["", ...options, bound.text()]);
  fill(select, [...words].map((word) => html("option", { value: word }, word)));
  onRefresh((inputs) => {
    update(select.options[0], { textContent: bound.fallback(inputs) || "not given" });
    update(select, { value: bound.text() });
    select.classList.toggle("default", select.value === "");
  });
  return select;
}

/** A control under its label. Its errors are those of the key with this id. */
export function labelled(id, label, control, { about, unit, extra, wide } = {}) {
  control.id = `key:${id}`;
  control.setAttribute("aria-describedby", `error:${id}`);
  return html(
    "div",
    { class: wide ? "field wide" : "field", title: about },
    html("label", { for: control.id }, label, unit && html("span", { class: "unit" }, ` ${unit}`)),
    html("div", { class: "control" }, control, extra),
    errorSlot(id),
  );
}

export function field(path, name, options = {}) {
  const [id, bound] = [idOf([...path, name]), binding(path, name)];
  const { control, about } = bound.key;
  const label = options.label ?? capitalised(name.replaceAll("_", " "));
  const choose = () => upload((file) => change(() => bound.set(file)));
  return labelled(id, label, (["choice", "flag"].includes(control) ? menu : textBox)(id, bound, options), {
    about,
    unit: bound.unit.symbol,
    extra: control === "file" && button("Upload", choose, { id: `upload:${id}`, "aria-label": `Upload: ${label}` }),
    wide: !["number", "choice", "flag"].includes(control),
  });
}
