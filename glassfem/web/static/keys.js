// Reading and writing the case's keys, in any of their units, as the server's schema describes them.
// A path leads to a table, as in ["glass", 0]. A name is a key without its unit, as in "thickness".

import { state } from "./state.js";

export const schema = { keys: {}, glasses: [], frames: [] };

export const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

export const keysAt = (path) =>
  path.reduce((keys, step) => (typeof step === "number" ? keys : keys[step].keys), schema.keys);

export const valueAt = (path) => path.reduce((value, step) => value?.[step], state.content);

export const listAt = (path) => (Array.isArray(valueAt(path)) ? valueAt(path) : []);

/** "glass.1.thickness" for ["glass", 0, "thickness"]. */
export const idOf = (path) => path.map((step) => (typeof step === "number" ? step + 1 : step)).join(".");

/** The id of a dotted key as the case writes it, as far as the schema knows it. */
export function idOfKey(dotted) {
  let keys = schema.keys;
  const steps = dotted.split(".").map((step) => {
    const name = Object.keys(keys ?? {}).find((each) => Object.hasOwn(keys[each].units, step));
    if (name) keys = keys[name].keys;
    return name ?? step;
  });
  return steps.join(".");
}

/** The spelling and the value with which the case gives a key, if it does. */
export function given(path, name) {
  const table = valueAt(path);
  const spelling = Object.keys(keysAt(path)[name].units).find((each) => isTable(table) && each in table);
  return spelling && { spelling, value: table[spelling] };
}

/** A number, or lists of numbers, from one unit of the schema into another. */
export function converted(value, from, to, digits = 10) {
  if (Array.isArray(value)) return value.map((item) => converted(item, from, to, digits));
  if (typeof value !== "number" || from === to) return value;
  const exact = (value * from.scale + from.offset - to.offset) / to.scale;
  return Number(Number(exact.toFixed(12)).toPrecision(digits));
}

/** The table at a path, which is made if it is missing. */
export function tableAt(path) {
  return path.reduce((holder, step, k) => {
    const wantsList = typeof path[k + 1] === "number";
    if (!(wantsList ? Array.isArray(holder[step]) : isTable(holder[step]))) holder[step] = wantsList ? [] : {};
    return holder[step];
  }, state.content);
}

/** Remove keys. A table that every case has goes with its last key; any other has a meaning when empty. */
export function remove(path, ...names) {
  const table = valueAt(path);
  if (!isTable(table)) return;
  for (const name of names) for (const spelling in keysAt(path)[name].units) delete table[spelling];
  if (path.length === 1 && !schema.keys[path[0]].optional && !Object.keys(table).length) {
    delete state.content[path[0]];
  }
}

/** Set a key, in place of its other spellings and of the keys that say the same thing another way. */
export function write(path, name, value, spelling = keysAt(path)[name].spelling.si) {
  const [table, keys] = [tableAt(path), keysAt(path)];
  for (const each of [name, ...keys[name].rivals]) {
    for (const other in keys[each].units) if (other !== spelling) delete table[other];
  }
  table[spelling] = value;
}

export function addTable(path, name, table) {
  tableAt(path)[name] = [...listAt([...path, name]), table];
}

export function removeTable(path, name, index) {
  const rest = listAt([...path, name]).filter((_, k) => k !== index);
  if (rest.length) tableAt(path)[name] = rest;
  else remove(path, name);
  state.modes = {};
}
