// A message in the corner, for what is not about the result: a file that was saved, or could not be opened.

import { asRefusal } from "./api.js";
import { button, byId, fill, html } from "./dom.js";

export function notify(text, action = button("Dismiss", () => notify(""), { id: "dismiss" })) {
  byId("notice").hidden = !text;
  fill(byId("notice"), text && [html("span", {}, text), action]);
}

/** Do something that needs the server, and if it fails, say why after `failed`. */
export async function attempt(failed, work) {
  try {
    await work();
  } catch (error) {
    if (error.name !== "AbortError") notify(`${failed} ${asRefusal(error).message}`);
  }
}
