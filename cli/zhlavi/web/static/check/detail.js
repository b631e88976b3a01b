// One conflict: its cause, its working and its remedies.

import { button, h } from "../dom.js";
import { stationName } from "../inputs.js";
import { amount, clock, number, t, word } from "../language.js";
import { RULES } from "../rules.js";
import { sentence } from "../sentences.js";
import { severityMark } from "./list.js";
import { apply } from "./state.js";
import * as words from "./words.js";

const seconds = (value) => `${number(value, 1, 1)}\u00a0s`;

export function conflictDetail(conflict) {
  const title = `${words.kindText(conflict)}: ${conflict.station_name}, ${clock(conflict.time)}`;
  const rule = RULES[conflict.facts?.rule];
  return h(
    "section.card.detail",
    { id: "detail", "aria-labelledby": "detail-title" },
    h("h2", { id: "detail-title" }, severityMark(conflict), " ", title),
    h("p", {}, words.cause(conflict)),
    h(
      "div.options",
      {},
      h("h3", {}, t("Možná řešení", "Options")),
      h(
        "ul",
        {},
        conflict.options.map((option, index) => optionItem(conflict, option, index)),
      ),
    ),
    h(
      "div.working",
      {},
      h("h3", {}, t("Výpočet intervalu", "Working")),
      workingTable(conflict),
      h("p.quiet", {}, t("Pravidlo: ", "Rule: "), rule ? t(...rule) : sentence(conflict.rule), "."),
    ),
    h("div.trains", {}, h("h3", {}, t("Vlaky", "Trains")), [conflict.first, conflict.second].map(train), days(conflict)),
  );
}

function optionItem(conflict, option, index) {
  const tone = option.new_conflicts === 0 ? "good" : "warn";
  return h(
    "li",
    { "data-kind": option.kind },
    h(
      "div",
      { id: `option-${index}` },
      h("b", {}, words.optionText(option, conflict.second_train)),
      h("small", {}, h("span", {}, words.costText(option)), " ", h(`span.${tone}`, {}, words.sideEffectText(option))),
    ),
    button(t("Použít", "Apply"), () => apply(conflict, option), { "aria-describedby": `option-${index}` }),
  );
}

function workingTable(conflict) {
  const line = (tag, symbol, text, value) =>
    h(tag, {}, h("th", { scope: "row" }, symbol), h("td", {}, text), h("td.number", {}, seconds(value)));
  const rounded = t("zaokrouhleno nahoru ", "rounded up, ") + amount(conflict.required_min, "min");
  return h(
    "table",
    {},
    h(
      "tbody",
      {},
      words
        .working(conflict)
        .map(([name, text, value], index) => line("tr", ["t", h("sub", {}, index + 1)], [h("b", {}, name), ": ", text], value)),
      line("tr.sum", "Σ", [t("Potřebný interval", "Interval needed"), h("small", {}, rounded)], conflict.required_s),
      line("tr", "", t("V jízdním řádu", "In the timetable"), conflict.actual_s),
      line("tr.short", "", t("Chybí", "Short by"), conflict.shortfall_s),
    ),
  );
}

function train(side) {
  const facts = [
    side.route && `${t("cesta", "route")} ${side.route}`,
    `${t("počítán jako typ", "run as type")} ${side.type}`,
    side.source.replace(/^(line|row) /, t("řádek ", "$&")),
  ];
  return h(
    "p",
    {},
    h("b", {}, words.trainName(side)),
    `: ${word(words.EVENTS, side.event)} ${clock(side.time)}, ${stationName(side.station)}, ${t("kolej", "track")} ${side.track}`,
    h("small", {}, facts.filter(Boolean).join(" · ")),
  );
}

function days(conflict) {
  const text = t("Platí: ", "Applies: ") + words.daysText(conflict);
  if (!words.isDated(conflict) || conflict.days.length < 2) return h("p", {}, text);
  return h("details", {}, h("summary", {}, text), h("p", {}, words.dateRanges(conflict.days)));
}
