// Building elements. Text only ever enters the page as text nodes, so a user's words cannot become markup.

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, children);
}

export const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const byId = (id) => document.getElementById(id);

export const button = (label, onclick, attributes) =>
  html("button", { type: "button", onclick, ...attributes }, label);

/** Replace a node's children. If one of them had the focus, its successor with the same id gets it. */
export function fill(node, ...children) {
  const focused = node.contains(document.activeElement) ? document.activeElement.id : "";
  node.replaceChildren(...children.flat(Infinity).filter(Boolean));
  if (focused) byId(focused)?.focus({ preventScroll: true });
  return node;
}

/** Set properties of a node, but not those that it has already, which would lay the page out again. */
export function update(node, properties) {
  for (const [name, value] of Object.entries(properties)) if (node[name] !== value) node[name] = value;
}

/** A row of radio buttons that look like tabs. `options` are [value, label]. */
export function segments(id, label, options, chosen, choose) {
  const radios = options.map(([value, text]) => {
    const input = { type: "radio", name: id, id: `${id}:${value}`, checked: value === chosen };
    return html("label", {}, html("input", { ...input, onchange: () => choose(value) }), html("span", {}, text));
  });
  return html("div", { class: "segments", role: "radiogroup", "aria-label": label }, radios);
}

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Ask the user for a file, and pass it on if one is chosen. */
export function chooseFile(use, accept) {
  const input = html("input", { type: "file", accept, onchange: () => input.files[0] && use(input.files[0]) });
  input.click();
}
