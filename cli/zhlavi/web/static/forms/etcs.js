// etcs-ma: braking curves, and the release speed of one signal.

import { figures, h, notice, table } from "../dom.js";
import { amount, number, t, word } from "../language.js";
import { sentence } from "../sentences.js";
import { calculators } from "./calculator.js";

const POSITIONS = {
  passenger_P: ["osobní, P", "passenger, P"],
  freight_P: ["nákladní, P", "freight, P"],
  freight_G: ["nákladní, G", "freight, G"],
};
const SIGNALS = {
  exit: ["odjezdové", "exit"],
  route: ["cestové", "route"],
  entry: ["vjezdové", "entry"],
  block: ["oddílové", "block"],
};
const HAZARDS = {
  fouling_point: ["námezník", "fouling point"],
  level_crossing: ["přejezd", "level crossing"],
  derailer: ["výkolejka", "derailer"],
  opposing_main_signal: ["protisměrné hlavní návěstidlo", "opposing main signal"],
  buffer_stop: ["zarážedlo", "buffer stop"],
};
const REASONS = {
  ...HAZARDS,
  signal_kind: ["druh návěstidla", "kind of signal"],
  eoa_shift: ["předsazení EoA", "shift of the EoA"],
  long_track: ["dlouhá kolej", "long track"],
};

const RELEASE = ["Uvolňovací rychlost", "Release speed"];
const metres = (value) => amount(value, "m", 0);
const before = (value) => [metres(value), value != null && h("small", {}, t(" před EoA", " before the EoA"))];

function tripNotice({ stops_within, past_eoa_m, margin_m }) {
  if (past_eoa_m == null)
    return notice("warn", t("⚠ Vlak, který projede EoA, nezastaví.", "⚠ A train that passes the EoA does not stop."));
  const [run, margin] = [amount(past_eoa_m, "m"), amount(Math.abs(margin_m), "m")];
  const start = t(
    `Projede-li vlak EoA uvolňovací rychlostí, může zastavit až ${run} za ním, `,
    `A train that passes the EoA at the release speed may stop as far as ${run} past it, `,
  );
  return stops_within
    ? notice("good", `✓ ${start}`, t(`${margin} před nebezpečným místem.`, `${margin} before the danger point.`))
    : notice("warn", `⚠ ${start}`, t(`${margin} za nebezpečným místem.`, `${margin} beyond the danger point.`));
}

const brakingCurves = {
  operation: "braking-curves",
  title: ["Brzdné křivky", "Braking curves"],
  about: [
    "Dohled ETCS (Baseline 3) před koncem oprávnění k jízdě (EoA).",
    "ETCS supervision (Baseline 3) before the end of authority (EoA).",
  ],
  fields: [
    { path: "train/max_speed_kmh", label: ["Rychlost vlaku", "Train's speed"], unit: "km/h", value: 160 },
    { path: "train/length_m", label: ["Délka vlaku", "Train's length"], unit: "m", value: 200 },
    { path: "train/brake_position", label: ["Režim brzdění", "Brake position"], options: POSITIONS, value: "passenger_P" },
    { path: "train/lambda_pct", label: ["Brzdicí procenta", "Brake percentage"], unit: "%", value: 135 },
    {
      path: "gradients/0/gradient_permille",
      label: ["Sklon, spád záporně", "Gradient, negative downhill"],
      unit: "‰",
      value: 0,
      signed: true,
    },
    { path: "danger_point_m", label: ["Nebezpečné místo za EoA", "Danger point past the EoA"], unit: "m", value: 75 },
    { path: "release_speed_kmh", label: RELEASE, unit: "km/h", value: 20 },
  ],
  complete: ({ gradients, ...rest }) => ({ ...rest, gradients: gradients && [gradients[0]] }),
  headline({ can_stop, verdict, rows, release }) {
    const top = rows.at(-1);
    if (!can_stop)
      return notice(
        "bad",
        h("strong", {}, t("Vlak z této rychlosti nezastaví. ", "The train cannot stop from this speed. ")),
        sentence(verdict),
      );
    return [
      figures([
        [t(`Indikace při ${amount(top.speed_kmh, "km/h")}`, `Indication at ${amount(top.speed_kmh, "km/h")}`), before(top.i_m)],
        [t("Zásah nouzové brzdy", "Emergency intervention"), before(top.ebi_m)],
        [t("Dohled uvolňovací rychlosti od", "Release speed monitored from"), before(release.monitoring_start_m)],
        [
          t("Uvolňovací rychlost vypočtená vlakem", "Release speed calculated on board"),
          amount(release.calculated_release_speed_kmh, "km/h"),
        ],
      ]),
      release.tripped && tripNotice(release.tripped),
    ];
  },
  working: ({ rows }) =>
    h(
      "details",
      {},
      h("summary", {}, t("Meze dohledu v metrech před EoA", "Supervision limits, in metres before the EoA")),
      table(
        ["km/h", "I", "P", "W", "SBI", "EBI", "SBD", "EBD"].map((name) => [name]),
        rows.map((row) =>
          [row.speed_kmh, row.i_m, row.p_m, row.w_m, row.sbi_m, row.ebi_m, row.sbd_m, row.ebd_m].map((value) =>
            value == null ? "–" : number(value, 0),
          ),
        ),
      ),
    ),
};

const releaseSpeed = {
  operation: "release-speeds",
  drawn: false,
  title: RELEASE,
  about: ["Podle prozatímních zásad SŽDC, pro jedno hlavní návěstidlo.", "Under SŽDC's interim rules, for one main signal."],
  fields: [
    { path: "signal_kind", label: ["Návěstidlo", "Signal"], options: SIGNALS, value: "exit" },
    {
      path: "hazards",
      label: ["Co leží za návěstidlem", "What lies past the signal"],
      columns: [
        { path: "kind", label: ["Prvek", "Hazard"], options: HAZARDS },
        { path: "distance_m", label: ["Vzdálenost", "Distance"], unit: "m" },
        { path: "route_speed_kmh", label: ["Ohrožená cesta", "Route at risk"], unit: "km/h" },
      ],
      value: [{ kind: "fouling_point", distance_m: 66, route_speed_kmh: 160 }],
      another: () => ({ kind: "level_crossing", distance_m: 100 }),
    },
  ],
  headline: (result) =>
    figures([
      [t(...RELEASE), result.release_speed_kmh ? amount(result.release_speed_kmh, "km/h") : t("žádná", "none")],
      [t("EoA před návěstidlem", "EoA before the signal"), metres(result.eoa_shift_m)],
      [t("Nebezpečné místo za EoA", "Danger point past the EoA"), amount(result.danger_point_m, "m")],
    ]),
  working: ({ reasons }) =>
    table(
      t(
        ["Důvod", ["Za návěstidlem"], ["Dovoluje"], "Článek", "Podrobně"],
        ["Reason", ["Past the signal"], ["Allows"], "Clause", "Detail"],
      ),
      reasons.map((one) => [
        word(REASONS, one.rule),
        amount(one.distance_m, "m"),
        amount(one.release_speed_kmh, "km/h"),
        one.clause.replace("bullet", t("odrážka", "bullet")),
        sentence(one.detail),
      ]),
    ),
};

export const etcsView = calculators("etcs-ma", [brakingCurves, releaseSpeed]);
