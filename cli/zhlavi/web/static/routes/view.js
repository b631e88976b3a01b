// The route explorer: a station's routes, each in the schematic and with its row of the locking table.

import { calculate, latestOnly, wasAborted } from "../api.js";
import { button, chooseByArrows, fill, h, labelled, markChosen, notice, select } from "../dom.js";
import { downloadButton } from "../downloads.js";
import { inputBar } from "../input_bar.js";
import { inputs, stationChoices } from "../inputs.js";
import { amount, choices, count, folded, t } from "../language.js";
import { problemNotice } from "../problems.js";
import { sentenceList } from "../sentences.js";
import { routeDetail, routeKind } from "./detail.js";
import { schematic } from "./schematic.js";

const OPERATION = "/interlocking-rules/v1/route-tables";

const GROUPS = {
  all: ["Všechny cesty", "Every route"],
  train: ["Vlakové", "Train routes"],
  shunting: ["Posunové", "Shunting routes"],
  protective: ["S ochrannou vzdáleností", "With a protective distance"],
  vco: ["Omezené (VCO)", "Limited (VCO)"],
};

const state = { topology: null, station: "", route: null, group: "all", text: "" };
const next = latestOnly();
let reload = () => {};
inputs.addEventListener("change", () => reload());

export function routesView() {
  const [chooser, outcome] = [h("div"), h("div")];
  async function load() {
    const signal = next();
    const [topology_id, stations] = [inputs.topology?.id, stationChoices()];
    if (state.topology !== topology_id)
      Object.assign(state, { topology: topology_id, station: stations[0]?.[0] ?? "", route: null, text: "" });
    const onchange = (event) => (Object.assign(state, { station: event.target.value, route: null, text: "" }), load());
    const everything = ["", t("Celé kolejiště", "Whole layout")];
    fill(
      chooser,
      topology_id &&
        labelled(t("Stanice", "Station"), select({ id: "station", onchange }, [...stations, everything], state.station)),
    );
    fill(outcome, topology_id && h("progress", { "aria-label": t("Odvozují se cesty", "Deriving routes") }));
    if (!topology_id) return;
    const request = { topology_id, station: state.station || undefined };
    try {
      fill(outcome, explorer(request, await calculate(OPERATION, request, { signal })));
    } catch (error) {
      if (!wasAborted(error)) fill(outcome, problemNotice(error));
    }
  }
  reload = () => outcome.isConnected && load();
  load();
  return [inputBar(["topology"], chooser), outcome];
}

function explorer(request, result) {
  const routes = new Map(result.routes.map((route) => [route.id, route]));
  const protective = new Set(result.exclusions.filter(({ rule }) => rule === "protective_distance").flatMap((one) => one.routes));
  const pairs = new Set(result.exclusions.map((one) => JSON.stringify(one.routes.toSorted())));
  if (!routes.has(state.route)) state.route = (result.routes.find(({ id }) => protective.has(id)) ?? result.routes[0])?.id;
  const [rows, detail] = [h("ul.rows", { id: "routes", onkeydown: chooseByArrows }), h("div")];
  const inGroup = (route) =>
    ({ all: true, protective: protective.has(route.id), vco: route.vco })[state.group] ?? route.kind === state.group;

  const mark = () =>
    markChosen(
      rows,
      [...rows.querySelectorAll("button")].find((row) => row.dataset.route === state.route),
    );
  const showDetail = () =>
    fill(detail, state.route && routeDetail(routes.get(state.route), result, (id) => routes.has(id) && (() => open(id))));
  const open = (id) => {
    const fromDetail = detail.contains(document.activeElement);
    state.route = id;
    mark();
    showDetail();
    picture.draw();
    if (fromDetail) detail.firstChild.focus({ preventScroll: true });
    work.scrollIntoView({ block: "start" });
  };
  const showRows = () => {
    const found = result.routes.filter((route) => inGroup(route) && folded(route.id).includes(folded(state.text.trim())));
    fill(
      rows,
      found.map((route) => h("li", {}, row(route, protective.has(route.id), open))),
      !found.length && h("li.hint", {}, t("Žádná cesta neodpovídá.", "No route matches.")),
    );
    mark();
  };
  const label = t("Hledat návěstidlo", "Find a signal");
  const search = h("input", {
    type: "search",
    id: "route-text",
    value: state.text,
    placeholder: t("Hledat", "Find"),
    "aria-label": label,
  });
  search.addEventListener("input", () => ((state.text = search.value), showRows()));
  const group = select(
    { id: "route-group", "aria-label": t("Druh", "Kind"), onchange: () => ((state.group = group.value), showRows()) },
    choices(GROUPS),
    state.group,
  );
  const picture = schematic(
    OPERATION,
    () => ({ ...request, picture: { route: state.route } }),
    (signal) => {
      const starting = result.routes.filter((route) => route.start === signal).map(({ id }) => id);
      if (starting.length) open(starting[(starting.indexOf(state.route) + 1) % starting.length]);
    },
  );
  const work = h(
    "div.work",
    {},
    h("section.card.list", { "aria-label": t("Cesty", "Routes") }, h("div.filters", {}, search, group), rows),
    h("div.stack", {}, picture.node, detail),
  );
  showRows();
  showDetail();
  return [
    h(
      "section.summary",
      {},
      h(
        "p",
        {},
        h("b", {}, count(routes.size, "cesta|cesty|cest", "route|routes")),
        h(
          "span",
          {},
          count(
            pairs.size,
            "dvojice vyloučených cest|dvojice vyloučených cest|dvojic vyloučených cest",
            "excluded pair|excluded pairs",
          ),
        ),
      ),
      downloadButton(
        t("závěrovou tabulku (XLSX)", "the locking table (XLSX)"),
        t("zaverova-tabulka.xlsx", "locking-table.xlsx"),
        () => calculate(OPERATION, request, { format: "xlsx" }),
      ),
    ),
    !routes.size && notice("info", t("Zde nezačíná žádná jízdní cesta.", "No route starts here.")),
    work,
    sentenceList(t("Upozornění", "Warnings"), result.warnings, { open: true }),
    sentenceList(t("Předpoklady výpočtu", "Assumptions"), result.assumptions, { open: true }),
  ];
}

function row(route, isProtective, open) {
  const content = [
    h("b", {}, route.id),
    h("span.number", {}, route.speed_kmh ? amount(route.speed_kmh, "km/h") : t("traťová", "line speed")),
    h(
      "span",
      {},
      routeKind(route),
      isProtective && h("abbr.badge", { title: t("ochranná vzdálenost", "protective distance") }, "OV"),
    ),
    h("span.number", {}, amount(route.length_m, "m", 0)),
  ];
  return button(content, () => open(route.id), { class: "row route-row", "data-route": route.id });
}
