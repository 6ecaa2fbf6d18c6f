// What the user has entered, with undo. The browser keeps it, so that reloading the page loses nothing.

export const state = {
  name: "", // The file that the case came from, and its text.
  text: "",
  content: {}, // The case, laid out like its file.
  modes: {}, // Choices of the form that the case does not show yet, such as a shape whose file is to come.
  setAside: {}, // The keys of the kind of weather that is not in use.
  units: "si",
  view: { pane: null, field: "s1", moment: null },
  yearAsked: null, // The case, as JSON, whose year the user has asked for.
};

const UNDOABLE = ["name", "text", "content", "modes", "setAside"];
const MOST_UNDONE = 100;
const listeners = [];
const history = [];
let storageKey, firstText, lastGroup;

const snapshot = (source) => JSON.stringify(Object.fromEntries(UNDOABLE.map((name) => [name, source[name]])));

export const onChange = (listener) => listeners.push(listener);

export const canUndo = () => history.length > 0;

/** Text that is the same for two states exactly if the same result is right for both. */
export const caseKey = () => JSON.stringify([state.content, state.units]);

/** Each tab keeps its own case. A new tab starts from the last one that was edited. */
export function keep() {
  for (const storage of ["sessionStorage", "localStorage"]) {
    try {
      window[storage].setItem(storageKey, JSON.stringify({ state, firstText }));
    } catch {
      // The browser forbids storage, or it is full. The page works on without it.
    }
  }
}

function kept() {
  try {
    return JSON.parse(sessionStorage.getItem(storageKey) ?? localStorage.getItem(storageKey));
  } catch {
    return null;
  }
}

/** Start on the server's file, or on the edits that were made to it. Returns a sentence if one is due. */
export function begin(folder, file) {
  [storageKey, firstText] = [`glassfem 1 ${folder} ${file.name}`, file.text];
  const before = kept();
  Object.assign(state, structuredClone(file));
  if (before?.firstText === file.text) {
    Object.assign(state, before.state);
    const edited = JSON.stringify(state.content) !== JSON.stringify(file.content);
    return edited && `These are your last edits. Reset goes back to ${file.name}.`;
  }
  if (before) history.push(snapshot(before.state));
  return before && `${file.name} has changed, and is shown as it is now. Undo brings back your last edits.`;
}

/**
 * Change the state. `pace` says how soon to solve: "now", "typing" after a pause, or "dragging" as often as
 * the solver keeps up. Changes of one `group` in a row are undone together. `rebuild` draws the form afresh.
 */
export function change(mutate, { pace = "now", group = null, rebuild = true } = {}) {
  const before = snapshot(state);
  mutate();
  if (snapshot(state) !== before) {
    if (group === null || group !== lastGroup) history.push(before);
    history.splice(0, history.length - MOST_UNDONE);
    lastGroup = group;
  }
  announce(pace, rebuild);
}

export function undo() {
  Object.assign(state, JSON.parse(history.pop()));
  lastGroup = null;
  announce("now", true);
}

/** Take another file, with its name, text and content, in place of the case. */
export function replaceCase(file) {
  change(() => {
    Object.assign(state, structuredClone(file), { modes: {}, setAside: {} });
    state.view = { ...state.view, pane: null, moment: null };
  });
}

function announce(pace, rebuild) {
  if (state.yearAsked !== JSON.stringify(state.content)) state.yearAsked = null;
  keep();
  for (const listener of listeners) listener({ pace, rebuild });
}
