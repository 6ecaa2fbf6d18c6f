// The controls of whole tables, made from the schema. Keys that are not asked for by name fold away.

import { button, capitalised, html, update } from "./dom.js";
import { errorSlot, field, onRefresh, standIn } from "./fields.js";
import { addTable, given, idOf, isTable, keysAt, listAt, remove, removeTable, tableAt, valueAt } from "./keys.js";
import { change } from "./state.js";

const openFolds = new Set();

export const titleOf = (name) => capitalised(name.replaceAll("_", " "));

export const grid = (...fields) => html("div", { class: "grid" }, fields);

export const actions = (...buttons) => html("div", { class: "actions" }, buttons);

export const action = (label, id, mutate) => button(label, () => change(mutate), { id: `do:${id}` });

/** A fold that stays as it was when the form is rebuilt, and says how many of the keys in it are set. */
export function fold(id, title, countSet, ...content) {
  const count = html("span", { class: "count" });
  onRefresh(() => update(count, { textContent: countSet() ? `${countSet()} set` : "" }));
  const ontoggle = (event) => (event.target.open ? openFolds.add(id) : openFolds.delete(id));
  const summary = html("summary", { id: `fold:${id}` }, title, " ", count);
  return html("details", { open: openFolds.has(id), ontoggle }, summary, content);
}

/** The keys that the case has and the schema has not, or has once already. Each can be removed. */
export function strayKeys(path) {
  const table = isTable(valueAt(path)) ? valueAt(path) : {};
  const known = new Set(Object.keys(keysAt(path)).map((name) => given(path, name)?.spelling));
  return Object.keys(table)
    .filter((key) => !known.has(key))
    .map((key) => {
      const id = idOf([...path, key]);
      const text = html("code", {}, `${key} = ${JSON.stringify(table[key])}`);
      return html("div", { class: "stray" }, text, action("Remove", id, () => delete tableAt(path)[key]), errorSlot(id));
    });
}

/** Any key of a table: a field, a table, or a list of tables. */
export function anyKey(path, name, label) {
  const { control } = keysAt(path)[name];
  if (control === "tables") return tableList(path, name);
  return control === "table" ? oneTable(path, name) : field(path, name, { label });
}

/**
 * A table's controls. `first` maps the keys that are in view to their labels, and without it all are in view.
 * Those that are drawn `elsewhere` are left out.
 */
export function tableFields(path, first = null, elsewhere = []) {
  const names = Object.keys(keysAt(path)).filter((name) => !elsewhere.includes(name));
  const shown = first ? Object.keys(first) : names;
  const rest = names.filter((name) => !shown.includes(name));
  for (const name of rest) {
    const rival = shown.find((each) => keysAt(path)[name].rivals.includes(each));
    if (rival) standIn(path, name, rival);
  }
  const countSet = () => rest.filter((name) => given(path, name)).length;
  return [
    grid(shown.map((name) => anyKey(path, name, first?.[name]))),
    strayKeys(path),
    errorSlot(idOf(path)),
    rest.length > 0 && fold(idOf(path), "More", countSet, grid(rest.map((name) => anyKey(path, name)))),
  ];
}

export function card(path, title, removeIt, ...content) {
  const attributes = { class: "remove", id: `remove:${idOf(path)}`, "aria-label": `Remove ${title.toLowerCase()}` };
  const remover = removeIt && button("Remove", () => change(removeIt), attributes);
  return html("fieldset", { class: "item wide" }, html("legend", {}, title), remover, content);
}

/** A card for each table of a list. `first` gives the keys in view for a table's path. */
export function tableCards(path, name, first = () => null) {
  const cards = listAt([...path, name]).map((_, index) => {
    const own = [...path, name, index];
    return card(own, `${titleOf(name)} ${index + 1}`, () => removeTable(path, name, index), tableFields(own, first(own)));
  });
  return [cards, errorSlot(idOf([...path, name]))];
}

function tableList(path, name) {
  const add = action(`Add to ${name.replaceAll("_", " ")}`, idOf([...path, name]), () => addTable(path, name, {}));
  return html("div", { class: "wide" }, tableCards(path, name), actions(add));
}

/** The card of a table that a case may be without, if it has it. */
export function optionalCard(path, name, first) {
  const own = [...path, name];
  return given(path, name) && card(own, titleOf(name), () => remove(path, name), tableFields(own, first));
}

function oneTable(path, name) {
  const own = [...path, name];
  if (!keysAt(path)[name].optional) return html("div", { class: "wide" }, tableFields(own));
  return optionalCard(path, name) || actions(action(`Add ${name.replaceAll("_", " ")}`, idOf(own), () => tableAt(own)));
}
