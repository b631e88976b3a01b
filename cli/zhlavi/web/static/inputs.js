// The topology and the timetable that the views share, stored on the server.

import { send, stored, upload } from "./api.js";
import { inTab } from "./memory.js";
import { linesOf } from "./problems.js";

const PLURALS = { topology: "topologies", timetable: "timetables" };

/**
 * Each is null, or has a `file` name and one of `sent` (a share, while loading), `problem` and `id`.
 * Events: "progress" while a file is sent, and "change" when either has been replaced.
 */
export const inputs = Object.assign(new EventTarget(), { topology: null, timetable: null });

export const stations = () => inputs.topology?.document?.stations ?? [];
export const stationName = (id) => stations().find((station) => station.id === id)?.name ?? id;

/** Stations with routes of their own, as [id, name]. */
export const stationChoices = () =>
  stations()
    .filter((station) => station.kind !== "halt")
    .map(({ id, name }) => [id, name]);

function set(kind, input) {
  inputs[kind] = input;
  inTab.set(kind, input?.id ? { ...input, document: undefined } : null);
  inputs.dispatchEvent(new Event("change"));
}

/** The one before goes at once, so that its results are never taken for the new file's. */
async function replace(kind, name, read) {
  const loading = { file: name, sent: 0 };
  set(kind, loading);
  let input;
  try {
    input = await read(loading);
    if (kind === "topology") input.document = await send(`${stored("topologies")}/${input.id}`);
  } catch (problem) {
    input = { problem, lines: loading.lines };
  }
  if (inputs[kind] === loading) set(kind, { ...input, file: name });
}

async function store(kind, file, loading) {
  try {
    return await upload(PLURALS[kind], file, (share) => {
      loading.sent = share;
      inputs.dispatchEvent(new Event("progress"));
    });
  } catch (problem) {
    loading.lines = await linesOf(file).catch(() => null);
    throw problem;
  }
}

export const loadFile = (kind, file) => replace(kind, file.name, (loading) => store(kind, file, loading));

export function loadExample(example) {
  for (const kind of Object.keys(PLURALS)) {
    const name = example[kind];
    if (!name) set(kind, null);
    else replace(kind, name, async (loading) => store(kind, await send(`/web/examples/${name}`, { as: "blob" }), loading));
  }
}

/** Only a guess at where a dropped file belongs. The server tells its format from its content. */
export async function kindOf(file) {
  if (/\.(ya?ml|railml)$/i.test(file.name)) return "topology";
  if (/\.(csv|tsv|xlsx|zip)$/i.test(file.name)) return "timetable";
  const start = await file
    .slice(0, 65536)
    .text()
    .catch(() => "");
  if (/CZPTT\w*Message|"calls"\s*:/.test(start)) return "timetable";
  return /^\s*[<{]|(^|\n)tracks:/.test(start) ? "topology" : "timetable";
}

/** After a reload, what this tab had loaded. */
export function restore() {
  for (const kind of Object.keys(PLURALS)) {
    const input = inTab.get(kind);
    if (input?.id && !inputs[kind]) replace(kind, input.file, async () => input);
  }
}

/** Stored inputs belong to a key. */
export function forget() {
  for (const kind of Object.keys(PLURALS)) set(kind, null);
}
