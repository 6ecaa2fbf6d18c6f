// Talking to the server.

/** A request that failed. Each of its `errors` has a key, a message and a remedy. */
export class Refusal extends Error {
  constructor(errors, aboutInput = false) {
    super(errors.map((error) => `${error.message} ${error.remedy}`.trim()).join(" "));
    this.errors = errors;
    this.aboutInput = aboutInput;
  }
}

function unreachable() {
  const remedy = "Start `glassfem serve` again. Your case is kept in this browser.";
  return new Refusal([{ key: "", message: "The server does not answer.", remedy }]);
}

/** Any error as a Refusal. What is not one already comes from a connection that broke. */
export const asRefusal = (error) => (error instanceof Refusal ? error : unreachable());

async function send(route, body, signal) {
  const sent = body === undefined ? {} : { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) };
  const response = await fetch(`api/${route}`, { ...sent, signal });
  if (!response.ok) throw new Refusal((await response.json()).errors, response.status === 422);
  return response;
}

export const ask = async (route, body) => (await send(route, body)).json();

export const sendFile = (route, file) => ask(`${route}?name=${encodeURIComponent(file.name)}`, file);

/** The answer of a job, which reports its progress on the way. Aborting the `signal` cancels it. */
export async function runJob(route, body, signal, onProgress) {
  const reader = (await send(route, body, signal)).body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = chunk.value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop();
    for (const reply of lines.map((line) => JSON.parse(line))) {
      if (reply.errors) throw new Refusal(reply.errors, reply.status === 422);
      if (!reply.progress) return reply.answer;
      if (!signal.aborted) onProgress(...reply.progress);
    }
  }
  throw unreachable();
}

/** An array that the server packed in base 64, as 32-bit floats or as numbers of another `Kind`. */
export function unpacked(text, Kind = Float32Array) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = characters.charCodeAt(k);
  return new Kind(bytes.buffer);
}
