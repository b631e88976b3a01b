// asvc-trigger: the critical point of one approach.

import { figures, h, notice, table } from "../dom.js";
import { amount, t, word } from "../language.js";
import { sentence } from "../sentences.js";
import { calculators } from "./calculator.js";

const ELEMENTS = {
  block_boundary: ["hranice oddílu", "block boundary"],
  block_post: ["automatické hradlo", "block post"],
  strike_in: ["zapínací prvek PZS", "strike-in"],
  switch: ["výhybka na trati", "switch on the line"],
  detector: ["jiný snímač", "other detector"],
};
const BLOCKS = {
  automatic_post: ["automatické hradlo", "automatic block post"],
  automatic: ["automatický blok", "automatic block"],
  telephone: ["telefonické dorozumívání", "telephone"],
};
const PHASES = {
  route_setting: ["Stavění vlakové cesty", "Route setting"],
  signal_delay: ["Zpoždění rozsvícení návěsti (ZRDN)", "Signal delay (ZRDN)"],
  sighting: ["Dohlednost předvěsti", "Sighting the distant signal"],
};

const metres = (value) => amount(value, "m", 0);

const criticalPoint = {
  operation: "critical-points",
  title: ["Kritický a inicializační bod", "Critical and initiation point"],
  about: [
    "Kde nejpozději musí ASVC vydat povel k vjezdové cestě, aby strojvedoucí neuviděl na předvěsti Výstrahu. Vzdálenosti se měří od vjezdového návěstidla.",
    "The last place where automatic route setting (ASVC) must command an entry route, so that the driver sights a clear distant signal. Distances count back from the entry signal.",
  ],
  fields: [
    { path: "speed_kmh", label: ["Traťová rychlost", "Line speed"], unit: "km/h", value: 72 },
    { path: "distant_m", label: ["Vzdálenost předvěsti", "Distant signal"], unit: "m", value: 700 },
    { path: "route_setting_s", label: PHASES.route_setting, unit: "s", value: 15 },
    { path: "signal_delay_s", label: ["Zpoždění návěsti, ZRDN", "Signal delay, ZRDN"], unit: "s", value: 10 },
    { path: "block", label: ["Traťové zařízení", "Block system"], options: BLOCKS, value: "automatic_post" },
    {
      path: "candidates",
      label: ["Prvky, které vlak ovlivní", "Elements that a train operates"],
      columns: [
        { path: "id", label: ["Název", "Name"], text: true },
        { path: "kind", label: ["Druh", "Kind"], options: ELEMENTS },
        { path: "distance_m", label: ["Vzdálenost", "Distance"], unit: "m" },
      ],
      value: [
        { id: "P841", kind: "strike_in", distance_m: 1250 },
        { id: "P842", kind: "strike_in", distance_m: 1900 },
      ],
      another: (n) => ({ id: `PB${n}`, kind: "detector", distance_m: 1500 }),
    },
  ],
  headline({ critical_distance_m, initiation_point: point }) {
    const critical = metres(Math.ceil(critical_distance_m));
    return [
      figures([
        [t("Kritický bod", "Critical point"), critical],
        [t("Inicializační bod", "Initiation point"), point ? `${point.id}, ${metres(point.distance_m)}` : t("žádný", "none")],
      ]),
      point?.warning && notice("warn", sentence(point.warning)),
      !point &&
        notice(
          "warn",
          t(
            `⚠ Před kritickým bodem neleží žádný prvek. Je třeba snímač nejméně ${critical} před vjezdovým návěstidlem.`,
            `⚠ No element lies before the critical point. A detector is needed at least ${critical} before the entry signal.`,
          ),
        ),
    ];
  },
  working({ components, candidates }) {
    const verdict = ({ chosen, margin_s }) =>
      chosen ? h("b.good", {}, t("✓ zvolen", "✓ chosen")) : margin_s < 0 ? t("pozdě", "too late") : t("včas", "in time");
    return h(
      "div.columns",
      {},
      table(
        t(["Děj", ["Doba"], ["Od"], ["Do"]], ["Phase", ["Time"], ["From"], ["To"]]),
        components.phases.map((one) => [
          word(PHASES, one.name),
          amount(one.duration_s, "s"),
          metres(one.from_m),
          metres(one.to_m),
        ]),
      ),
      candidates.length > 0 &&
        table(
          t(["Prvek", ["Vzdálenost"], ["Rezerva"], "Povel"], ["Element", ["Distance"], ["Margin"], "Command"]),
          candidates.map((one) => [one.id, metres(one.distance_m), amount(one.margin_s, "s"), verdict(one)]),
        ),
    );
  },
};

export const asvcView = calculators("asvc-trigger", [criticalPoint]);
