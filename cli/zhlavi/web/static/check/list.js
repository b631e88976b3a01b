// The conflicts as a list to filter and sort.

import { button, chooseByArrows, fill, h, markChosen, select } from "../dom.js";
import { amount, byName, choices, clock, folded, number, t } from "../language.js";
import { check, selectConflict } from "./state.js";
import { KINDS, daysText, kindText, trainName } from "./words.js";

const PAGE = 200;

const ORDERS = {
  time: ["Podle času", "By time"],
  shortfall: ["Nejvážnější první", "Worst first"],
  days: ["Nejčastější první", "Most days first"],
  station: ["Podle stanice", "By station"],
  train: ["Podle vlaku", "By train"],
};

const COMPARE = {
  time: () => 0, // as the service gives them
  shortfall: (a, b) => b.shortfall_s - a.shortfall_s,
  days: (a, b) => b.days.length - a.days.length,
  station: (a, b) => byName(a.station_name, b.station_name),
  train: (a, b) => byName(a.first_train, b.first_train) || byName(a.second_train, b.second_train),
};

const filter = { text: "", kind: "", station: "", order: "time" };

function matches(conflict) {
  const text = folded(
    [
      trainName(conflict.first),
      trainName(conflict.second),
      conflict.station_name,
      conflict.time,
      conflict.element,
      kindText(conflict),
    ].join(" "),
  );
  return (
    ["", conflict.kind, conflict.severity].includes(filter.kind) &&
    ["", conflict.station].includes(filter.station) &&
    folded(filter.text)
      .split(/\s+/)
      .every((part) => text.includes(part))
  );
}

/** Colour is never the only sign: as in the diagram, a conflict has a disc and a restriction a diamond. */
export const severityMark = ({ severity }) =>
  severity === "restriction"
    ? h("span.mark.restriction", { role: "img", "aria-label": t("omezení", "restriction") }, "◆")
    : h("span.mark.conflict", { role: "img", "aria-label": t("konflikt", "conflict") }, "●");

export function conflictList({ result, change }) {
  const all = result.conflicts.map((conflict, index) => ({ conflict, index }));
  const stations = new Map(result.conflicts.map((conflict) => [conflict.station, conflict.station_name]));
  if (!stations.has(filter.station)) filter.station = "";
  const rows = h("ul.rows", { id: "conflicts", onkeydown: chooseByArrows });
  const tally = h("p.tally", { role: "status" });
  let [shown, limit] = [[], PAGE];

  const mark = () => markChosen(rows, rows.querySelector(`#conflict-${check.selected}`));
  const show = () => {
    shown = all.filter(({ conflict }) => matches(conflict)).sort((a, b) => COMPARE[filter.order](a.conflict, b.conflict));
    const more = () => ((limit += PAGE), show());
    fill(
      rows,
      shown.slice(0, limit).map(({ conflict, index }) => h("li", {}, row(conflict, index, change?.added.has(conflict)))),
      shown.length > limit && h("li", {}, button(t("Zobrazit další", "Show more"), more, { id: "more", class: "link" })),
    );
    const [some, total] = [shown.length, all.length].map((n) => number(n));
    const hint = t(
      "Vyberte konflikt. Uvidíte jeho výpočet a možná řešení.",
      "Choose a conflict to see its working and its options.",
    );
    fill(tally, shown.length < all.length ? t(`Filtru odpovídá ${some} z ${total}`, `${some} of ${total} match`) : hint);
    mark();
  };
  const changing = (key) => (event) => ((filter[key] = event.target.value), show());
  const chooser = (key, label, options) =>
    select({ id: `filter-${key}`, "aria-label": label, onchange: changing(key) }, options, filter[key]);
  const search = t("Hledat vlak, čas, výhybku", "Find a train, time or switch");
  const severities = [
    ["conflict", t("● Jen konflikty", "● Conflicts only")],
    ["restriction", t("◆ Jen omezení", "◆ Restrictions only")],
  ];
  const node = h(
    "section.card.list",
    { "aria-label": t("Konflikty", "Conflicts") },
    h(
      "div.filters",
      {},
      h("input", {
        type: "search",
        id: "filter-text",
        value: filter.text,
        placeholder: t("Hledat", "Find"),
        "aria-label": search,
        oninput: changing("text"),
      }),
      chooser("order", t("Řazení", "Order"), choices(ORDERS)),
      chooser("kind", t("Druh", "Kind"), [["", t("Všechny druhy", "Every kind")], ...severities, ...choices(KINDS)]),
      chooser("station", t("Stanice", "Station"), [["", t("Všechny stanice", "Every station")], ...stations]),
    ),
    rows,
    tally,
  );
  show();
  return { node, mark };
}

function row(conflict, index, isNew) {
  const content = [
    severityMark(conflict),
    h("b", {}, clock(conflict.time), " ", conflict.station_name),
    h("b.number", { title: t("Chybí", "Short by") }, amount(-Math.ceil(conflict.shortfall_s), "s")),
    h("span.ordinal", {}, index + 1),
    h("span", {}, `${trainName(conflict.first)} → ${trainName(conflict.second)}`),
    h("span.number", {}, daysText(conflict)),
    h("span.kind", {}, kindText(conflict), isNew && h("b.badge", {}, t("nový", "new"))),
  ];
  return button(content, () => selectConflict(index), { id: `conflict-${index}`, class: "row conflict-row" });
}
