// Conflicts, their working and their remedies in a planner's words, built from the result's fields.

import { stationName } from "../inputs.js";
import { amount, count, day, duration, t, word } from "../language.js";

export const KINDS = {
  route: ["Kolize vlakových cest", "Conflicting routes"],
  protective_distance: ["Ochranná vzdálenost", "Protective distance"],
  track_occupied: ["Obsazená kolej", "Track occupied"],
  headway: ["Následné mezidobí", "Headway"],
  opposing: ["Protisměrná jízda", "Opposing trains"],
};

const SINGLE_TRACK_KINDS = {
  crossing_interval: ["Interval křižování", "Crossing interval"],
  simultaneous_entries: ["Současné vjezdy", "Simultaneous entries"],
};

export function kindText({ kind, name, facts }) {
  const text = t(...(SINGLE_TRACK_KINDS[facts?.rule] ?? KINDS[kind] ?? [kind, kind]));
  return name ? `${text} ${name}` : text;
}

export const EVENTS = { arrival: ["příjezd", "arrival"], departure: ["odjezd", "departure"], pass: ["průjezd", "pass"] };

export const FINDINGS = {
  against_spring_switch: ["Jízda proti přednostní poloze samovratné výhybky", "Against a spring switch"],
  joining: ["Spojování vlaků", "Trains join"],
  no_path: ["Vlak nemá kudy jet", "No path"],
  no_stopping_point: ["Chybí místo zastavení", "No stopping point"],
  no_trains: ["V tento den nejede žádný vlak", "No trains that day"],
  outside_topology: ["Vlaky mimo kolejiště", "Trains outside the layout"],
  repeated_point: ["Dopravní bod uveden dvakrát", "Point listed twice"],
  same_number: ["Shodné číslo vlaku", "Same train number"],
  skipped_points: ["Vynechané dopravní body", "Skipped points"],
  splitting: ["Rozpojování vlaku", "Train splits"],
  stalls: ["Vlak uvázne ve stoupání", "Train stalls"],
  timetable_file: ["Soubor jízdního řádu", "Timetable file"],
  too_fast: ["Krátká jízdní doba", "Running time too short"],
  train_too_long: ["Vlak je delší než kolej", "Train longer than its track"],
  unknown_direction: ["Neznámý směr jízdy", "Unknown direction"],
  unknown_location: ["Neznámý dopravní bod", "Unknown location"],
  unknown_track: ["Neznámá kolej", "Unknown track"],
  unknown_type: ["Neznámý typ vlaku", "Unknown train type"],
};

// In Czech, the accusative.
const PLACES = {
  block: ["traťový oddíl %", "the block %"],
  group_signal: ["skupinové návěstidlo %", "group signal %"],
  line_track: ["traťovou kolej %", "line track %"],
  platform_crossing: ["přechod přes kolej %", "the crossing of track %"],
  signal: ["úsek u návěstidla %", "the track at signal %"],
  station_entry: ["vjezd do dopravny %", "the entry into %"],
  switch: ["výhybku %", "switch %"],
  track: ["kolej %", "track %"],
  track_inside_entry: ["záhlaví koleje %", "track % inside the entry signal"],
};

const WEEKDAYS = { Mon: "po", Tue: "út", Wed: "st", Thu: "čt", Fri: "pá", Sat: "so", Sun: "ne" };

export const trainName = (side) => [side.category, side.train].filter(Boolean).join("\u00a0");

function place({ facts, element }) {
  const pattern = PLACES[facts?.place_kind] ?? ["úsek %", "the section %"];
  return t(...pattern).replace("%", () => facts?.place ?? element);
}

export function cause(conflict) {
  const [a, b, thing] = [trainName(conflict.first), trainName(conflict.second), place(conflict)];
  if (conflict.restriction === "VCO") {
    return t(
      `Vlak ${a} by při projetí návěstidla ohrozil ${thing}. Vlaku ${b} proto ještě nelze postavit cestu plnou rychlostí, jen cestu omezenou (VCO).`,
      `${a} could overrun its signal into ${thing}, so ${b} cannot have its full-speed route yet, only a limited one (VCO).`,
    );
  }
  if (conflict.restriction === "OV") {
    return t(
      `Vlak ${a} má přes ${thing} postavenou cestu plnou rychlostí. Vlaku ${b} proto ještě nelze postavit cestu, která před tímto místem končí.`,
      `${a} holds ${thing} at full speed, so ${b} cannot yet have a route that ends before it.`,
    );
  }
  return t(`Vlak ${b} potřebuje ${thing} dříve, než to vlak ${a} umožní.`, `${b} needs ${thing} before ${a} has released it.`);
}

/** "příjezdu vlaku Os 9001 (Říčany)": the Czech events all take -u, and a station's name need not decline. */
function eventOf(side) {
  const [event, train, station] = [word(EVENTS, side.event), trainName(side), stationName(side.station)];
  return t(`${event}u vlaku ${train} (${station})`, `the ${event} of ${train} at ${station}`);
}

function clearing(conflict) {
  const timer = amount(conflict.facts?.time_to_stop_s, "s");
  const until = {
    time_to_stop: [
      `než uplyne doba na zastavení, ${timer} od obsazení koleje`,
      `until the time to stop has run, ${timer} from entering its track`,
    ],
    arrived: conflict.components.t1_s
      ? ["než dojede do dopravny", "until it has arrived"]
      : ["kdy interval začíná", "when the interval starts"],
    platforms_left: ["než opustí nástupiště", "until it has left the platforms"],
    standing: ["dokud podle předpokladu stojí na koleji", "for as long as it is taken to stand there"],
    own_track_cleared: ["než jeho konec uvolní staniční kolej", "until its tail has cleared its track"],
    place_cleared: [`než jeho konec uvolní ${place(conflict)}`, `until its tail has cleared ${place(conflict)}`],
  }[conflict.facts?.t1_until] ?? ["než přestane druhý vlak omezovat", "until it no longer restricts the second train"];
  return `${t("od", "from")} ${eventOf(conflict.first)}, ${t(...until)}`;
}

function setting({ second, facts }) {
  if (facts?.t4_from === "dynamic_part")
    return t("je zahrnuta v úkonech statické složky", "among the activities of the static part");
  if (!second.route) return t("žádná cesta se nestaví", "no route to set");
  const thrown = facts?.switches_thrown ?? [];
  return [
    t(`postavení cesty ${second.route}`, `setting ${second.route}`),
    thrown.length && `${t(thrown.length > 1 ? "přestavení výhybek" : "přestavení výhybky", "throwing")} ${thrown.join(", ")}`,
    facts?.crossing_delay && t("zpoždění rozsvícení návěsti kvůli přejezdu", "a level crossing's signal delay"),
  ]
    .filter(Boolean)
    .join(", ");
}

function approach({ second, facts }) {
  const [event, lead] = [eventOf(second), amount(facts?.lead_s, "s")];
  const sighted = (cs, en) =>
    t(`dohlednost ${lead} a jízda ${cs} do ${event}`, `${lead} of sighting, and the run ${en} to ${event}`);
  switch (facts?.t4_from) {
    case "dynamic_part":
      return t(`dynamická složka ${lead} do ${event}`, `a dynamic part of ${lead} before ${event}`);
    case "standing":
      return t(`stání na koleji do ${event}`, `standing on the track before ${event}`);
    case "dispatch":
      return t(`výprava ${lead} a doba do ${event}`, `dispatch (${lead}), and on to ${event}`);
    case "signal":
      return sighted(
        `od návěstidla ${facts.announced_by} (předvěstí ${facts.announced})`,
        `from signal ${facts.announced_by}, which announces ${facts.announced},`,
      );
    case "braking_distance":
      return sighted(
        `ze zábrzdné vzdálenosti před návěstidlem ${facts.announced}`,
        `from the braking distance before ${facts.announced}`,
      );
    case "topology_end":
      return sighted("od konce popsaného kolejiště", "from the end of the layout");
    default:
      return t(`od postavení cesty do ${event}`, `from its route being set to ${event}`);
  }
}

/** [name, words, seconds] for t1 to t4. */
export function working(conflict) {
  const { t1_s, t2_s, t3_s, t4_s } = conflict.components;
  const release = t2_s
    ? t("zjištění volnosti a zrušení závěru", "detecting and releasing")
    : t("není co rušit", "nothing to release");
  return [
    [t("Jízda prvního vlaku", "First train's run"), clearing(conflict), t1_s],
    conflict.facts?.t2_by_staff
      ? [t("Statická složka", "Static part"), t("úkony dopravních zaměstnanců", "the work of staff"), t2_s]
      : [t("Rušení cesty", "Route release"), release, t2_s],
    [t("Příprava cesty", "Route setting"), setting(conflict), t3_s],
    [t("Jízda druhého vlaku", "Second train's run"), approach(conflict), t4_s],
  ];
}

/** `speeds` are those of the VCO routes, by id. */
function adjustmentText({ train, shift_s, station, track, vco }, speeds = {}) {
  if (vco) {
    const twin = (id) => `${id}/O` + (speeds[`${id}/O`] ? ` (${amount(speeds[`${id}/O`], "km/h")})` : "");
    return t(`Vlak ${train} vést omezenou cestou (VCO) `, `Plan VCO for ${train}: `) + vco.map(twin).join(", ");
  }
  if (track)
    return t(
      `Vlak ${train} vést po koleji ${track} (${stationName(station)})`,
      `Take ${train} over track ${track} at ${stationName(station)}`,
    );
  const by = duration(shift_s);
  return shift_s > 0
    ? t(`Vlak ${train} vést o ${by} později`, `Run ${train} later by ${by}`)
    : t(`Vlak ${train} vést o ${by} dříve`, `Run ${train} earlier by ${by}`);
}

/** `other` is the train that a swap lets go first. */
export function optionText(option, other) {
  const text = option.adjustments.map((one) => adjustmentText(one, option.speeds_kmh)).join("; ");
  return option.kind === "swap" ? text + t(`, až po vlaku ${other}`, `, after ${other}`) : text;
}

export function costText({ kind, cost_s }) {
  if (kind === "shift") return t("posun celé trasy", "shifts the whole path");
  if (kind === "swap") return t("změna sledu vlaků", "swaps the order");
  if (cost_s < 0) return t(`jízdní doba −${duration(cost_s)}`, `running time −${duration(cost_s)}`);
  return cost_s
    ? t(`jízdní doba +${duration(cost_s)}`, `running time +${duration(cost_s)}`)
    : t("bez časové ztráty", "no time lost");
}

export function sideEffectText({ new_conflicts }) {
  if (new_conflicts == null) return t("? vliv na ostatní vlaky neověřen", "? not tried against other trains");
  if (!new_conflicts) return t("✓ bez nových konfliktů", "✓ no new conflicts");
  return `⚠ ${count(new_conflicts, "nový konflikt|nové konflikty|nových konfliktů", "new conflict|new conflicts")}`;
}

export const isDated = (conflict) => /^\d/.test(conflict.days[0] ?? "");

export function daysText(conflict) {
  const { days } = conflict;
  if (isDated(conflict)) return days.length === 1 ? day(days[0]) : count(days.length, "den|dny|dní", "day|days");
  return days.length === 7 ? t("denně", "daily") : days.map((name) => t(WEEKDAYS[name], name)).join(", ");
}

/** Runs of consecutive dates. */
export function dateRanges(days) {
  const runs = [];
  for (const iso of days) {
    const run = runs.at(-1);
    if (run && Date.parse(iso) - Date.parse(run[1]) === 86_400_000) run[1] = iso;
    else runs.push([iso, iso]);
  }
  return runs.map(([first, last]) => (first === last ? day(first) : `${day(first)} – ${day(last)}`)).join("; ");
}
