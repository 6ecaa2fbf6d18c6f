// Opening and saving the case, uploading the files that it names, and downloading the report.

import { ask, runJob, sendFile } from "./api.js";
import { button, chooseFile, html } from "./dom.js";
import { attempt, notify } from "./notice.js";
import { outcome } from "./solving.js";
import { caseKey, replaceCase, state } from "./state.js";

const KEEP_DOWNLOAD_MS = 60_000;
let reporting = null;

function download(name, text, type) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_DOWNLOAD_MS);
}

export function openCase() {
  const open = async (file) => {
    replaceCase(await sendFile("open", file));
    notify("");
  };
  chooseFile((file) => attempt(`${file.name} was not opened:`, () => open(file)), ".toml");
}

export function saveCase(folder) {
  attempt("The case was not saved:", async () => {
    const { name, text, content } = state;
    download(name, await ask("save", { content, text }), "application/toml");
    const where = outcome.case?.names_files ? ` It names other files, so move it to ${folder} to run it.` : "";
    notify(`${name} is in your downloads.${where}`);
  });
}

/** Ask for a file, and pass on the path under which the server keeps it. */
export function upload(use) {
  chooseFile((file) => attempt(`${file.name} was not uploaded:`, async () => use(await sendFile("upload", file))));
}

function cancelReport(why) {
  reporting.abort();
  reporting = null;
  notify(why);
}

/** A report that arrived after the case had changed could be taken for that of the new case. */
export function cancelOutdatedReport() {
  if (reporting && reporting.key !== caseKey()) cancelReport("The case changed, so its report was cancelled.");
}

export function downloadReport() {
  reporting?.abort();
  const own = (reporting = Object.assign(new AbortController(), { key: caseKey() }));
  const cancel = button("Cancel the report", () => cancelReport(""), { id: "cancel-report" });
  const progress = (task, done) => notify(`Making the report. ${task}: ${Math.round(100 * done)}%`, cancel);
  progress("Solving", 0);
  attempt("There is no report:", async () => {
    const { name, text, content, units } = state;
    try {
      const page = await runJob("report", { name, text, content, units }, own.signal, progress);
      if (reporting !== own) return;
      const saved = `${name.replace(/\.toml$/i, "")}-report.html`;
      download(saved, page, "text/html");
      notify(`${saved} is in your downloads.`);
    } finally {
      if (reporting === own) reporting = null;
    }
  });
}
