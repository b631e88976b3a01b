// One route's row of the locking table, in words.

import { button, figures, h, notice, table } from "../dom.js";
import { amount, t, word } from "../language.js";
import { RULES } from "../rules.js";

const LEGS = { straight: ["přímo", "straight"], diverging: ["do odbočky", "diverging"] };
const PROTECTIONS = { direct: ["přímá", "direct"], indirect: ["nepřímá", "indirect"] };
const ELEMENTS = { switch: ["výhybka", "switch"], derailer: ["výkolejka", "derailer"], signal: ["návěstidlo", "signal"] };

export function routeKind({ kind, vco }) {
  if (vco) return t("vlaková omezená (VCO)", "limited train route (VCO)");
  return kind === "train" ? t("vlaková", "train route") : t("posunová", "shunting route");
}

/** `opener(id)` gives what opens another route, or false where it is not in this table. */
export function routeDetail(route, result, opener) {
  const link = (id) => (opener(id) ? button(id, opener(id), { class: "link" }) : h("span", {}, id));
  const line = (label, items) => items.length > 0 && h("p", {}, h("b", {}, label, ": "), items.join(", "));
  const positions = (switches) => Object.entries(switches).map(([id, leg]) => `${id}\u00a0${word(LEGS, leg)}`);
  const areas = result.area_exclusions.filter((one) => one.route === route.id).map(({ area }) => area);
  return h(
    "section.card.route",
    { id: "route-detail", tabindex: -1 },
    h("h2", {}, route.id, h("small", {}, ` ${routeKind(route)}`)),
    figures([
      [t("Délka", "Length"), amount(route.length_m, "m", 0)],
      [
        t("Návěstěná rychlost", "Signalled speed"),
        route.speed_kmh ? amount(route.speed_kmh, "km/h") : t("traťová", "line speed"),
      ],
      route.time_to_stop_s != null && [t("Doba na zastavení", "Time to stop"), amount(route.time_to_stop_s, "s")],
      route.vco_twin && [t("Omezená cesta", "Limited twin"), link(route.vco_twin)],
    ]),
    line(t("Pojížděné výhybky", "Switches run over"), positions(route.switches)),
    line(t("Odvratné a další uzavřené výhybky", "Flank and other locked switches"), positions(route.other_switches)),
    line(t("Přes 120 km/h na výhybkách", "Over 120 km/h at"), route.fast_at),
    line(t("Kolejové křižovatky", "Diamonds"), route.diamonds),
    line(t("Výkolejky", "Derailers"), route.derailers),
    line(t("Přejezdy", "Level crossings"), route.level_crossings),
    line(t("Souhlasy", "Consents"), route.consents),
    line(t("Potvrzení obsluhy", "Confirmations"), route.confirmations),
    line(t("Vylučuje ji povolený posun v obvodu", "Excluded by shunting permitted in"), areas),
    route.open_flanks.length > 0 &&
      notice(
        "warn",
        t("Bez boční ochrany: ", "No flank protection: "),
        route.open_flanks.map((one) => `${one.switch} → ${one.towards}`).join(", "),
      ),
    h(
      "div.columns",
      {},
      h(
        "div",
        {},
        h("h3", {}, t("Výluky", "Exclusions")),
        exclusions(route, result.exclusions, link) || h("p", {}, t("Žádné.", "None.")),
        waived(route, result.waived, link),
      ),
      route.flank.length > 0 && h("div", {}, h("h3", {}, t("Boční ochrana", "Flank protection")), flank(route)),
    ),
  );
}

function flank(route) {
  const row = (one) => [
    one.switch,
    `${word(ELEMENTS, one.kind)} ${one.element}${one.position ? ` ${word(LEGS, one.position)}` : ""}`,
    word(PROTECTIONS, one.protection) +
      (one.only_while_clear.length ? t(", jen při volné koleji ", ", only while clear: ") + one.only_while_clear.join(", ") : ""),
    amount(one.from_fouling_point_m, "m", 0),
  ];
  return table(
    t(["Výhybka", "Chrání ji", "Ochrana", ["Od námezníku"]], ["Switch", "Protected by", "Protection", ["From fouling point"]]),
    route.flank.map(row),
  );
}

function waived(route, all, link) {
  const listed = exclusions(route, all, link);
  return listed && [h("h3", {}, t("Výluky zrušené výjimkou", "Waived exclusions")), listed];
}

function exclusions(route, all, link) {
  const groups = new Map();
  const mine = all.filter((one) => one.routes.includes(route.id));
  for (const { routes, rule } of mine.toSorted(
    (a, b) => (b.rule === "protective_distance") - (a.rule === "protective_distance"),
  )) {
    const first = routes[0] === route.id;
    const title =
      rule !== "protective_distance"
        ? word(RULES, rule)
        : first
          ? t(
              "ochranná vzdálenost: tato cesta ohrožuje cesty pro rychlost nad 120 km/h",
              "protective distance: this route threatens routes for over 120 km/h",
            )
          : t("ochranná vzdálenost: tuto cestu ohrožují", "protective distance: this route is threatened by");
    groups.set(title, [...(groups.get(title) ?? []), routes[first ? 1 : 0]]);
  }
  const group = ([title, ids], index) =>
    h("details", { open: index === 0 }, h("summary", {}, `${title} (${ids.length})`), h("p.names", {}, ids.map(link)));
  return groups.size > 0 && [...groups].map(group);
}
