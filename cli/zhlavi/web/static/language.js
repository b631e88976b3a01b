// Czech and English. Each text stands beside its translation where it is used, so neither can be missing.

import { inBrowser } from "./memory.js";

const preferred = navigator.languages.some((tag) => /^(cs|sk)\b/i.test(tag)) ? "cs" : "en";
export let language = ["cs", "en"].find((one) => one === inBrowser.get("language")) ?? preferred;

export function setLanguage(chosen) {
  language = chosen;
  inBrowser.set("language", chosen);
}

export const t = (cs, en) => (language === "cs" ? cs : en);

/** The word for a code of the API, from {code: [cs, en]}. A code that is newer than the page shows as it is. */
export const word = (words, code) => (Object.hasOwn(words, code) ? t(...words[code]) : code);

export const choices = (words) => Object.keys(words).map((code) => [code, word(words, code)]);

/** Czech has three forms, for 1, for 2 to 4 and for the rest; English two. */
export function count(n, cs, en) {
  const forms = t(cs, en).split("|");
  return `${number(n, 0)}\u00a0${forms[n === 1 ? 0 : n >= 2 && n <= 4 ? 1 : forms.length - 1]}`;
}

export function number(value, digits = 1, leastDigits = 0) {
  const options = { maximumFractionDigits: digits, minimumFractionDigits: leastDigits, signDisplay: "negative" };
  return value.toLocaleString(t("cs-CZ", "en-GB"), options).replace("-", "−");
}

export const amount = (value, unit, digits = 1) => (value == null ? "–" : `${number(value, digits)}\u00a0${unit}`);

export function duration(seconds) {
  const whole = Math.round(Math.abs(seconds));
  if (whole < 60) return amount(Math.abs(seconds), "s", whole ? 0 : 1);
  return amount(Math.floor(whole / 60), "min") + (whole % 60 ? `\u00a0${amount(whole % 60, "s")}` : "");
}

export const day = (iso) => new Date(`${iso}T12:00`).toLocaleDateString(t("cs-CZ", "en-GB"), t({}, { dateStyle: "medium" }));

export const clock = (time) => time.replace(/^0/, "");

export const byName = new Intl.Collator("cs", { numeric: true }).compare;

/** For searching: "ricany" finds "Říčany". */
export const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
