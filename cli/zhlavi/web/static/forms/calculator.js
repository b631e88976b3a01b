// A form for one operation, with its result and its picture beside it.

import { calculate, latestOnly, wasAborted } from "../api.js";
import { button, fill, h } from "../dom.js";
import { downloadButton } from "../downloads.js";
import { t } from "../language.js";
import { pictureBox } from "../picture.js";
import { problemNotice } from "../problems.js";
import { sentence, sentenceList } from "../sentences.js";
import { fieldNode, requestOf } from "./fields.js";

const next = latestOnly();

/**
 * The view of a service. A form is {operation, title, about, fields, headline(result), working(result)}, and may
 * have `complete(request)`, which adds to the request, and `drawn: false` where the operation has no picture.
 */
export function calculators(service, forms) {
  let chosen = forms[0];
  return () => {
    const node = h("div");
    const tab = (form, index) =>
      button(t(...form.title), () => ((chosen = form), show()), { id: `form-${index}`, "aria-pressed": String(form === chosen) });
    const show = () => fill(node, forms.length > 1 && h("div.switch.forms", {}, forms.map(tab)), calculator(service, chosen));
    return show();
  };
}

function calculator(service, definition) {
  const operation = `/${service}/v1/${definition.operation}`;
  const outcome = h("section.card.result", { id: "result", "aria-label": t("Výsledek", "Result") });
  const form = h(
    "form.card",
    { novalidate: true, onchange: run, onsubmit: (event) => (event.preventDefault(), run()) },
    h("h2", {}, t(...definition.title)),
    h("p.quiet", {}, t(...definition.about)),
    definition.fields.map(fieldNode),
    h("button.primary", { id: "calculate" }, t("Spočítat", "Calculate")),
  );

  async function run() {
    const signal = next();
    const typed = requestOf(definition.fields);
    const request = definition.complete?.(typed) ?? typed;
    outcome.setAttribute("aria-busy", true);
    try {
      fill(outcome, answer(service, definition, request, await calculate(operation, request, { signal })));
      markFaults(form, []);
    } catch (error) {
      if (wasAborted(error)) return;
      fill(outcome, problemNotice(error));
      markFaults(form, error.errors);
    }
    outcome.setAttribute("aria-busy", false);
  }
  run();
  return h("div.calculator", {}, form, outcome);
}

function markFaults(form, faults) {
  for (const old of form.querySelectorAll(".fault")) old.remove();
  for (const control of form.querySelectorAll("[name]")) {
    const fault = faults.find(({ pointer }) => pointer === control.name);
    control.setAttribute("aria-invalid", Boolean(fault));
    control.setAttribute("aria-describedby", fault ? `${control.id}-fault` : "");
    if (fault) control.closest("label, table").after(h("p.fault", { id: `${control.id}-fault` }, "✕ ", sentence(fault.detail)));
  }
}

function answer(service, { operation: name, headline, working, drawn = true }, request, result) {
  const operation = `/${service}/v1/${name}`;
  const picture = drawn && pictureBox(operation, () => request);
  return [
    h("div", { role: "status" }, headline(result)),
    picture && picture.node,
    working(result),
    sentenceList(t("Poznámky", "Notes"), result.notes, { open: true }),
    sentenceList(t("Předpoklady výpočtu", "Assumptions"), result.assumptions, { open: true }),
    h(
      "details",
      {},
      h("summary", {}, t("Tentýž požadavek přes API", "The same request through the API")),
      h("pre", {}, `POST ${operation}\n${JSON.stringify(request, null, 2)}`),
      h(
        "a",
        { href: `/${service}/docs` },
        t("Všechna pole popisuje dokumentace API.", "The API's documentation has every field."),
      ),
    ),
    h(
      "div.tools",
      {},
      downloadButton("XLSX", `${name}.xlsx`, () => calculate(operation, request, { format: "xlsx" })),
      picture && downloadButton("SVG", `${name}.svg`, picture.asFile),
    ),
  ];
}
