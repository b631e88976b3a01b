// The check of the loaded inputs: its day, the remedies applied, and its job.

import { latestOnly, resultOf, runJob, server, wasAborted } from "../api.js";
import { inputs } from "../inputs.js";
import { inTab } from "../memory.js";

export const OPERATION = "/interval-calc/v1/timetable-checks";

/**
 * `applied` lists options, each with the `other` train of its conflict. `done` is the last finished check:
 * {request, job, result, change}. Events: "progress", "change" and "select".
 */
export const check = Object.assign(new EventTarget(), {
  date: "",
  applied: [],
  running: null,
  problem: null,
  done: null,
  selected: null,
});

const fire = (name) => check.dispatchEvent(new Event(name));
const next = latestOnly();

export const isReady = () => Boolean(inputs.topology?.id && inputs.timetable?.id);
const inputIds = () => `${inputs.topology.id} ${inputs.timetable.id}`;

/** What a conflict keeps when its trains are moved. Two trains that cross may conflict on either line track. */
const identity = ({ kind, station, element, first, second }) =>
  JSON.stringify([
    kind,
    station,
    kind === "opposing" && element,
    [first, second].map((side) => [side.train, side.source]).sort(),
  ]);

/** `remedied` is the conflict that the last option was for. */
export async function run(remedied = null) {
  const signal = next();
  const request = {
    topology_id: inputs.topology.id,
    timetable_id: inputs.timetable.id,
    date: check.date || undefined,
    adjustments: check.applied.flatMap((option) => option.adjustments),
  };
  const before = check.done?.request.date === request.date ? check.done : null;
  const running = { status: "queued", since: Date.now() };
  inTab.set("check", { inputs: inputIds(), date: check.date, applied: check.applied });
  Object.assign(check, { running, problem: null });
  fire("progress");
  try {
    const onStatus = ({ status }) => {
      running.status = status;
      fire("progress");
    };
    const job = await runJob(OPERATION, request, { signal, onStatus });
    const result = await resultOf(job, "json", signal);
    check.done = { request, job, result, change: before && changeBetween(before.result, result, remedied) };
  } catch (error) {
    if (wasAborted(error) || signal.aborted) return;
    Object.assign(check, { problem: error, done: null });
  }
  Object.assign(check, { running: null, selected: null });
  fire("change");
}

function changeBetween(before, after, remedied) {
  const [old, now] = [before, after].map((result) => new Set(result.conflicts.map(identity)));
  return {
    remedied,
    remains: Boolean(remedied) && now.has(identity(remedied)),
    gone: before.conflicts.filter((conflict) => !now.has(identity(conflict))).length,
    added: new Set(after.conflicts.filter((conflict) => !old.has(identity(conflict)))),
  };
}

/** The result goes too, because it no longer answers what the page shows as asked. */
export function cancel() {
  next();
  Object.assign(check, { running: null, problem: null, done: null, selected: null });
  fire("change");
}

export function selectConflict(index) {
  check.selected = index;
  fire("select");
}

export function apply(conflict, option) {
  if (check.running) return;
  check.applied = [...check.applied, { ...option, other: conflict.second_train }];
  run(conflict);
}

export function undo(options) {
  check.applied = check.applied.filter((option) => !options.includes(option));
  run();
}

export function setDate(date) {
  check.date = date;
  if (isReady()) run();
}

// Remedies belong to the inputs that they were found for, so they return with those alone.
inputs.addEventListener("change", () => {
  const kept = inTab.get("check");
  const same = isReady() && kept?.inputs === inputIds();
  check.applied = same ? kept.applied : [];
  if (same) check.date ||= kept.date;
  cancel();
  if (isReady() && server.served.includes("interval-calc")) run();
});
