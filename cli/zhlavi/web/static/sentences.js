// The API's own sentences: findings, assumptions and faults. They have no fields to word them from, so Czech
// comes from a phrase book. A sentence that it does not hold in full stays English, and is marked as such.

import { h } from "./dom.js";
import { language } from "./language.js";
import { PHRASES } from "./phrases.js";

const HOLES = { n: "(-?\\d[\\d.,]*(?:e[-+]?\\d+)?)", s: "(.+?)", part: "(.+?)", hint: '((?:; did you mean ".+?"\\?)?)' };
const IN_CZECH = {
  n: (text) => text.replaceAll(",", "\u00a0").replace(".", ",").replace("-", "−"),
  s: (text) => text,
  part: (text) => inCzech(text),
  hint: (text) => text.replace(/^; did you mean "(.+)"\?$/, "; má to být „$1“?"),
};

const BOOK = PHRASES.map(([english, czech]) => {
  const holes = [...english.matchAll(/\{(\w+)\}/g)].map((found) => found[1]);
  const pattern = english.replace(/[.*+?^$()|[\]\\]/g, "\\$&").replace(/\{(\w+)\}/g, (_, hole) => HOLES[hole]);
  return { pattern: new RegExp(`^${pattern}$`), holes, czech };
});

/** Null where the book lacks it. */
function inCzech(text) {
  for (const { pattern, holes, czech } of BOOK) {
    const found = pattern.exec(text);
    const values = found && holes.map((hole, index) => IN_CZECH[hole](found[index + 1]));
    if (values && !values.includes(null)) return czech.replace(/\{(\d)\}/g, (_, n) => values[n - 1]);
  }
  return null;
}

export function sentence(text) {
  if (language === "en") return text;
  return inCzech(text) ?? h("span.english", { lang: "en" }, text);
}

/** Nothing for an empty list. A long one stays folded. */
export const sentenceList = (title, texts, { open = false } = {}) =>
  texts?.length > 0 &&
  h(
    "details.sentences",
    { open: open && texts.length <= 20 },
    h("summary", {}, `${title} (${texts.length})`),
    h(
      "ul",
      {},
      texts.map((text) => h("li", {}, sentence(text))),
    ),
  );
