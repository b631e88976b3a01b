// The timetable check: its inputs and progress, the summary, and the list beside the diagram.

import { resultOf } from "../api.js";
import { button, fill, h, labelled, notice } from "../dom.js";
import { downloadButton } from "../downloads.js";
import { inputBar } from "../input_bar.js";
import { inputs, stationName } from "../inputs.js";
import { amount, count, day, number, t, word } from "../language.js";
import { problemNotice } from "../problems.js";
import { sentence, sentenceList } from "../sentences.js";
import { conflictDetail } from "./detail.js";
import { diagram } from "./diagram.js";
import { conflictList, severityMark } from "./list.js";
import { cancel, check, isReady, run, setDate, undo } from "./state.js";
import { FINDINGS, optionText, trainName } from "./words.js";

const NO_WORKER_S = 10;
const FEW_TRAINS = 12;

let shown = {};
for (const event of ["progress", "change", "select"]) check.addEventListener(event, () => shown[event]?.());

export function checkView() {
  const date = h("input", { type: "date", id: "date", min: "1990-01-01", max: "2200-01-01" });
  date.addEventListener("change", () => date.validity.valid && setDate(date.value));
  const start = button(t("Zkontrolovat", "Check"), () => date.reportValidity() && run(), { id: "run", class: "primary" });
  const [progress, outcome] = [progressBar(), h("div", { id: "outcome" })];
  const parts = { select() {} };
  const showProgress = () => {
    progress.show();
    outcome.setAttribute("aria-busy", Boolean(check.running));
  };
  const showOutcome = () => {
    if (document.activeElement !== date) date.value = check.date;
    start.disabled = !isReady();
    showProgress();
    const hadFocus = outcome.contains(document.activeElement);
    fill(outcome, check.done ? results(check.done, parts) : withoutResult());
    if (hadFocus && !outcome.contains(document.activeElement)) document.getElementById("summary")?.focus();
  };
  shown = { progress: showProgress, change: () => outcome.isConnected && showOutcome(), select: () => parts.select() };
  showOutcome();
  return [
    inputBar(["topology", "timetable"], labelled(t("Den (prázdné = všechny)", "Day (empty = all)"), date), start),
    progress.node,
    outcome,
  ];
}

/** A check is one item of its job, so its length is unknown: the bar moves, and the text gives the time. */
function progressBar() {
  const [bar, text] = [h("progress", { "aria-labelledby": "progress-text" }), h("span", { id: "progress-text" })];
  const node = h("div.progress", { id: "progress" }, bar, text, button(t("Zrušit", "Cancel"), cancel));
  const show = () => {
    node.hidden = !check.running;
    if (!check.running) return;
    const seconds = (Date.now() - check.running.since) / 1000;
    const queued =
      seconds > NO_WORKER_S
        ? t("Úloha stále čeká ve frontě. Běží zhlavi worker?", "The job is still queued. Is zhlavi worker running?")
        : t("Úloha čeká ve frontě", "The job is queued");
    fill(text, check.running.status === "queued" ? queued : t("Probíhá kontrola", "Checking"), ` (${amount(seconds, "s", 0)})`);
  };
  return { node, show };
}

function withoutResult() {
  if (check.problem)
    return [problemNotice(check.problem, { title: t("Kontrola se nezdařila.", "The check failed.") }), appliedList()];
  if (inputs.topology?.id && !inputs.timetable) {
    return notice(
      "info",
      t(
        "Kolejiště je načteno. Přidejte jízdní řád, nebo si prohlédněte ",
        "The layout is loaded. Add a timetable, or look at its ",
      ),
      h("a", { href: "#routes" }, t("jízdní cesty", "routes")),
      ".",
    );
  }
  return appliedList();
}

function results(done, parts) {
  const { conflicts, findings, assumptions } = done.result;
  const [list, picture, detail] = [conflicts.length > 0 && conflictList(done), diagram(done), h("div.chosen")];
  const showDetail = () => fill(detail, check.selected != null && conflictDetail(conflicts[check.selected]));
  parts.select = () => {
    list.mark();
    showDetail();
    picture.showSelected();
    const byKeys = list.node.querySelector(":focus-visible");
    (byKeys ? list.node.parentNode : detail).scrollIntoView({ block: "start" });
  };
  showDetail();
  return [
    summary(done),
    appliedList(),
    h(list ? "div.work.conflicts" : "div", {}, list?.node, detail, picture.node),
    findings.length > 0 && findingList(findings),
    sentenceList(t("Předpoklady výpočtu", "Assumptions"), assumptions, { open: true }),
  ];
}

function summary({ result: { summary: sums }, job, change }) {
  const paths = (n) => count(n, "trasa|trasy|tras", "path|paths");
  const toFindings = () => document.getElementById("findings").focus();
  const clean = !sums.conflicts && !sums.restrictions;
  const verdict = !sums.trains_checked
    ? h("b.warn", {}, t("⚠ Nebyl zkontrolován žádný vlak", "⚠ No train was checked"))
    : clean && h("b.good", {}, t("✓ Bez konfliktů", "✓ No conflicts"));
  const restriction = t("Omezení odstraní cesta omezená (VCO).", "Planning VCO removes a restriction.");
  return h(
    "section.summary",
    { id: "summary", tabindex: -1, "aria-label": t("Výsledek", "Result") },
    h(
      "p",
      { role: "status" },
      verdict,
      !clean && [
        h("b", {}, severityMark({}), " ", count(sums.conflicts, "konflikt|konflikty|konfliktů", "conflict|conflicts")),
        h(
          "b",
          { title: restriction },
          severityMark({ severity: "restriction" }),
          " ",
          count(sums.restrictions, "omezení|omezení|omezení", "restriction|restrictions"),
        ),
      ],
      h(
        "span",
        {},
        t("Zkontrolováno: ", "Checked: "),
        paths(sums.trains_checked),
        ", ",
        sums.date ? day(sums.date) : t("všechny dny", "every day"),
      ),
      sums.trains_not_placed > 0 && h("b.warn", {}, t("⚠ Nezkontrolováno: ", "⚠ Not checked: "), paths(sums.trains_not_placed)),
      sums.trains_outside > 0 && h("span", {}, t("Mimo kolejiště: ", "Outside the layout: "), paths(sums.trains_outside)),
      sums.findings > 0 &&
        button(
          count(sums.findings, "nález v datech|nálezy v datech|nálezů v datech", "finding in the data|findings in the data"),
          toFindings,
          { class: "link" },
        ),
    ),
    downloadButton("XLSX", t("kontrola.xlsx", "check.xlsx"), () => resultOf(job, "xlsx")),
    change && changeNotice(change),
  );
}

function changeNotice({ remedied, remains, gone, added }) {
  if (!remedied && !gone && !added.size) return null;
  const pair = remedied && `${trainName(remedied.first)} → ${trainName(remedied.second)} (${remedied.station_name})`;
  return notice(
    remains || added.size ? "warn" : "good",
    remedied &&
      h(
        "b",
        {},
        remains
          ? t(`Konflikt ${pair} trvá. `, `The conflict ${pair} remains. `)
          : t(`Konflikt ${pair} je odstraněn. `, `The conflict ${pair} is gone. `),
      ),
    t(
      `Proti minulé kontrole ubylo: ${number(gone)}, přibylo: ${number(added.size)}.`,
      `Since the last check: ${number(gone)} gone, ${number(added.size)} new.`,
    ),
  );
}

function appliedList() {
  if (!check.applied.length) return null;
  const item = (option) => {
    const text = optionText(option, option.other);
    return h(
      "li",
      {},
      text,
      button("✕", () => undo([option]), { "aria-label": `${t("Vrátit", "Undo")}: ${text}`, title: t("Vrátit", "Undo") }),
    );
  };
  return h(
    "section.applied",
    { id: "applied" },
    h(
      "h2",
      {},
      t("Použité úpravy", "Changes applied"),
      h("small", {}, t(" (váš soubor se nemění)", " (your file stays as it is)")),
    ),
    h("ul", {}, check.applied.map(item)),
    check.applied.length > 1 && button(t("Vrátit vše", "Undo all"), () => undo(check.applied), { class: "link" }),
  );
}

function findingList(findings) {
  const item = ({ kind, station, detail, trains, train_count }) =>
    h(
      "li",
      {},
      h("b", {}, word(FINDINGS, kind), station && ` (${stationName(station)})`, ": "),
      sentence(detail),
      train_count > FEW_TRAINS
        ? h(
            "details",
            {},
            h("summary", {}, count(train_count, "vlak|vlaky|vlaků", "train|trains")),
            trains.join(", "),
            train_count > trains.length && ", …",
          )
        : train_count > 0 && h("p.quiet", {}, t("Vlaky: ", "Trains: "), trains.join(", ")),
    );
  return h(
    "section.card.findings",
    { id: "findings", tabindex: -1 },
    h("h2", {}, t("Nálezy v datech", "Findings in the data")),
    h("ul", {}, findings.map(item)),
  );
}
