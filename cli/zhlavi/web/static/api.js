// The public API, on the page's own origin.

import { inTab } from "./memory.js";

export const SERVICES = ["interval-calc", "interlocking-rules", "crossing-timing", "etcs-ma", "asvc-trigger"];

/** `key` is "unneeded", "missing", "refused" or "accepted". "change" is fired when a call finds a key lacking. */
export const server = Object.assign(new EventTarget(), { served: [], key: "unneeded" });

let key = inTab.get("key") ?? "";

/** An RFC 9457 problem. Status 0 means that nothing answered. */
export class Problem extends Error {
  constructor(status, text = "") {
    super(`HTTP ${status}`);
    let body = null;
    try {
      body = JSON.parse(text);
    } catch {
      // A proxy's own error page.
    }
    Object.assign(this, { status, code: body?.code, detail: body?.detail, errors: body?.errors ?? [] });
  }
}

export const wasAborted = (error) => error.name === "AbortError";

export function setKey(given) {
  key = given;
  inTab.set("key", given);
}

const authorization = () => (key ? { Authorization: `Bearer ${key}` } : {});

function problem(status, text) {
  if (status === 401 && ["accepted", "unneeded"].includes(server.key)) {
    server.key = key ? "refused" : "missing";
    server.dispatchEvent(new Event("change"));
  }
  return new Problem(status, text);
}

/** The answer, read as "json", "text" or "blob". */
export async function send(path, { as = "json", body, headers, ...options } = {}) {
  if (body) Object.assign(options, { method: "POST", body: JSON.stringify(body) });
  try {
    const response = await fetch(path, {
      ...options,
      headers: { ...authorization(), ...(body && { "Content-Type": "application/json" }), ...headers },
    });
    if (!response.ok) throw problem(response.status, await response.text());
    return await response[as]();
  } catch (error) {
    throw error instanceof Problem || wasAborted(error) ? error : new Problem(0);
  }
}

/** Asks each service, because a gateway may lead to any choice of them. */
export async function discover() {
  const alive = (name) =>
    send(`/${name}/healthz`, { signal: AbortSignal.timeout(5000) }).then(
      (body) => body.status === "ok",
      () => false,
    );
  const answers = await Promise.all(SERVICES.map(alive));
  server.served = SERVICES.filter((_, index) => answers[index]);
  server.key = "missing";
  const status =
    server.served.length &&
    (await send(stored("timetables")).then(
      () => 200,
      (error) => error.status,
    ));
  server.key = status === 401 ? (key ? "refused" : "missing") : key ? "accepted" : "unneeded";
}

/** Stored inputs are valid in all five services, so any one will do. */
export const stored = (plural) => `/${server.served[0]}/v1/${plural}`;

/** By XMLHttpRequest, because fetch does not tell how much has been sent. */
export function upload(plural, file, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", stored(plural));
    const headers = { ...authorization(), "Content-Type": "application/octet-stream" };
    for (const header of Object.entries(headers)) request.setRequestHeader(...header);
    request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    request.onloadend = () =>
      request.status === 201 ? resolve(JSON.parse(request.responseText)) : reject(problem(request.status, request.responseText));
    request.send(file);
  });
}

const READ_AS = { json: "json", svg: "text", xlsx: "blob" };
const UNFINISHED = ["queued", "running"];

/** `operation` is a path, such as /etcs-ma/v1/braking-curves. Work too long for one request becomes a job. */
export async function calculate(operation, body, { format = "json", signal } = {}) {
  try {
    return await send(`${operation}?format=${format}`, { body, signal, as: READ_AS[format] });
  } catch (error) {
    if (error.code !== "use_a_job") throw error;
    return resultOf(await runJob(operation, body, { signal }), format, signal);
  }
}

/** The finished job. Aborting `signal` cancels it on the server too. */
export async function runJob(operation, body, { signal, onStatus } = {}) {
  let job = await send(operation, { body, headers: { Prefer: "respond-async" } });
  const path = job.results_url.replace(/\/results$/, "");
  for (let waitMs = 50, failures = 0; UNFINISHED.includes(job.status); waitMs = Math.min(waitMs * 1.4, 1000)) {
    if (signal?.aborted) {
      await send(path, { method: "DELETE" });
      break;
    }
    onStatus?.(job);
    await new Promise((resolve) => setTimeout(resolve, waitMs));
    try {
      [job, failures] = [await send(path), 0];
    } catch (error) {
      // The job outlives a restart of the server, so the page waits one out.
      if (![0, 429, 502, 503, 504].includes(error.status) || ++failures > 30) throw error;
    }
  }
  signal?.throwIfAborted();
  if (job.error) throw new Problem(job.error.status, JSON.stringify(job.error));
  return job;
}

export const resultOf = (job, format = "json", signal = undefined) =>
  send(`${job.results_url}/0?format=${format}`, { signal, as: READ_AS[format] });

/** Each call aborts the work of the one before, so that a late answer never replaces a newer one. */
export function latestOnly() {
  let controller = null;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
