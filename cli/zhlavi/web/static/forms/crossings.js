// crossing-timing: a crossing's table, and trains run over it.

import { figures, h, notice, table } from "../dom.js";
import { amount, number, t, word } from "../language.js";
import { calculators } from "./calculator.js";

const BARRIERS = { none: ["bez závor", "none"], half: ["poloviční", "half"], full: ["celé", "full"] };
const USERS = { road: ["silnice", "road"], footpath: ["stezka pro chodce", "footpath"], cycleway: ["cyklostezka", "cycleway"] };
const LOGICS = {
  conventional: ["běžná", "conventional"],
  auxiliary_section: ["pomocný úsek", "auxiliary section"],
  timer: ["časovač", "timer"],
};
const FAULTS = {
  short_open: ["Přejezd je mezi výstrahami otevřen příliš krátce", "The crossing opens too briefly between warnings"],
  no_pre_ringing: [
    "Nová výstraha při zvedání závor, bez předzváněcí doby",
    "A new warning while the booms rise, with no pre-ringing",
  ],
};

const SPEED = ["Traťová rychlost", "Line speed"];
const TRACKS = ["Počet kolejí", "Tracks"];
const seconds = (value) => amount(value, "s", 2);

const warningTimes = {
  operation: "warning-times",
  title: ["Tabulka přejezdu", "Warning times"],
  about: [
    "Přibližovací doba a úsek podle ČSN 34 2650 ed. 2. Prázdná pole doplní modelový přejezd.",
    "Approach time and length under ČSN 34 2650 ed. 2. The model crossing fills empty fields.",
  ],
  fields: [
    { path: "line_speed_kmh", label: SPEED, unit: "km/h", value: 100 },
    { path: "barriers", label: ["Závory", "Barriers"], options: BARRIERS, value: "half" },
    { path: "kind", label: ["Komunikace", "What crosses"], options: USERS, value: "road" },
    { path: "track_count", label: TRACKS, value: 1 },
    { path: "outer_tracks_m", label: ["Vzdálenost os krajních kolejí", "Between the outer tracks"], unit: "m" },
    { path: "angle_deg", label: ["Úhel křížení", "Angle"], unit: "°", value: 90 },
    { path: "road_width_m", label: ["Šířka komunikace", "Road width"], unit: "m", value: 7 },
    { path: "light_distance_m", label: ["Výstražník od osy koleje", "Light from the track's axis"], unit: "m", value: 5 },
    { path: "lowering_s", label: ["Doba sklápění břevna", "Lowering a boom"], unit: "s" },
  ],
  headline: (result) =>
    figures([
      [t("Přibližovací úsek", "Approach length"), amount(result.approach_length_design_m, "m")],
      [t("Přibližovací doba", "Approach time"), seconds(result.approach_time_s)],
      [t("Vyklizovací doba", "Clearing time"), seconds(result.clearing_time_s)],
      result.pre_ringing_s != null && [t("Předzváněcí doba", "Pre-ringing"), seconds(result.pre_ringing_s)],
    ]),
  working: (result) =>
    table(t(["Veličina", "Výpočet", ["Hodnota"]], ["Quantity", "Working", ["Value"]]), [
      [t("Délka přejezdu", "Crossing length"), "dp", amount(result.geometry.crossing_length_m, "m", 2)],
      [t("Vyklizovací doba", "Clearing time"), `tv = ${number(3.6)} · (dp + ds) / Vs`, seconds(result.clearing_time_s)],
      [t("Doba reakce zařízení", "Reaction time"), "tr", seconds(result.reaction_s)],
      [t("Bezpečnostní doby", "Safety times"), "tb1 + tb2", seconds(result.safety_s)],
      [
        t("Přídavek na závory", "Added for barriers"),
        { half: "tx", full: "tu + tu2" }[result.barriers],
        seconds(result.barrier_s),
      ],
      [t("Přibližovací doba", "Approach time"), result.rule, seconds(result.approach_time_s)],
      [
        t("Přibližovací úsek před zaokrouhlením", "Approach length, not rounded"),
        `Lp = Vt · tL / ${number(3.6)}`,
        amount(result.approach_length_m, "m", 2),
      ],
    ]),
};

const simulation = {
  operation: "simulations",
  title: ["Simulace výstrahy", "Simulation"],
  about: ["Jak se přejezd zachová, když vlaky jedou krátce po sobě.", "How the crossing behaves when trains follow closely."],
  fields: [
    { path: "crossing/line_speed_kmh", label: SPEED, unit: "km/h", value: 120 },
    { path: "crossing/barriers", label: ["Závory", "Barriers"], options: BARRIERS, value: "half" },
    { path: "crossing/track_count", label: TRACKS, value: 2 },
    { path: "logic", label: ["Logika ovládání", "Logic"], options: LOGICS, value: "conventional" },
    {
      path: "trains",
      label: ["Vlaky", "Trains"],
      columns: [
        { path: "id", label: ["Vlak", "Train"], text: true },
        { path: "track", label: ["Kolej", "Track"], text: true },
        { path: "speed_kmh", label: ["Rychlost", "Speed"], unit: "km/h" },
        { path: "length_m", label: ["Délka", "Length"], unit: "m" },
        { path: "at_s", label: ["Čelo v čase", "At the road"], unit: "s" },
      ],
      value: [
        { id: "9101", track: "1", speed_kmh: 120, length_m: 160, at_s: 100 },
        { id: "9102", track: "2", speed_kmh: 120, length_m: 160, at_s: 155 },
      ],
      another: (n) => ({ id: 9100 + n, track: "1", speed_kmh: 120, length_m: 160, at_s: 100 * n }),
    },
  ],
  headline: ({ summary, violations, trains }) => [
    figures([
      [t("Počet výstrah", "Warnings"), number(summary.warning_count)],
      [t("Uzavřeno celkem", "Closed in all"), amount(summary.closed_s, "s")],
      [t("Nejdelší výstraha", "Longest warning"), amount(summary.longest_warning_s, "s")],
    ]),
    violations.map(({ kind, at_s, trains: ids }) =>
      notice(
        "warn",
        `⚠ ${word(FAULTS, kind)} (${t("v čase", "at")} ${amount(at_s, "s")}, ${t("vlaky", "trains")} ${ids.join(", ")}).`,
      ),
    ),
    trains
      .filter((train) => train.too_short)
      .map(({ id }) =>
        notice(
          "warn",
          t(
            `⚠ Výstraha před vlakem ${id} je kratší než přibližovací doba.`,
            `⚠ The warning before ${id} is shorter than the approach time.`,
          ),
        ),
      ),
    !violations.length && !trains.some((train) => train.too_short) && h("p.good", {}, t("✓ Bez závad", "✓ No faults")),
  ],
  working: ({ trains }) =>
    table(
      t(
        ["Vlak", ["Povel k výstraze"], ["Čelo na přejezdu"], ["Uvolnění"], ["Výstraha před vlakem"]],
        ["Train", ["Commanded"], ["At the road"], ["Clear"], ["Warning before it"]],
      ),
      trains.map((train) => [
        train.id,
        ...[train.command_s, train.at_s, train.clear_s, train.warning_s].map((value) => amount(value, "s")),
      ]),
    ),
};

export const crossingView = calculators("crossing-timing", [warningTimes, simulation]);
