// An error of the API, with each fault at its place.

import { Problem } from "./api.js";
import { h, notice } from "./dom.js";
import { t, word } from "./language.js";
import { sentence } from "./sentences.js";

const TITLES = {
  0: [
    "Server neodpovídá. Zkontrolujte, že běží, a zkuste to znovu.",
    "The server does not answer. Check that it runs, and try again.",
  ],
  401: ["Server vyžaduje platný klíč API.", "The server needs a valid API key."],
  404: ["Server už tato data nemá. Načtěte je znovu.", "The server no longer has this data. Load it again."],
  413: ["Zadání je příliš velké.", "The input is too large."],
  422: ["V zadání je chyba.", "There is a fault in the input."],
  429: ["Požadavků je příliš mnoho. Zkuste to za chvíli.", "Too many requests. Try again in a moment."],
  502: ["Služba teď není dostupná.", "The service is not available now."],
  503: ["Služba teď není dostupná.", "The service is not available now."],
};

/** `lines` are those of the file, where it is text. */
export function problemNotice(problem, { title, lines } = {}) {
  if (!(problem instanceof Problem)) throw problem;
  const said =
    problem.status in TITLES ? word(TITLES, problem.status) : `${t("Chyba serveru", "Server error")} ${problem.status}.`;
  return notice(
    "bad",
    h("strong", {}, title, title && " ", said),
    problem.errors.length > 0
      ? h(
          "ol.faults",
          { tabindex: 0 },
          problem.errors.map((fault) => faultItem(fault, lines)),
        )
      : problem.detail && h("p", {}, sentence(problem.detail)),
  );
}

function faultItem({ file, line, pointer, detail }, lines) {
  const place = [file, line && `${t("řádek", "line")} ${line}`, pointer].filter(Boolean).join(", ");
  return h("li", {}, place && h("span.place", {}, place, ": "), sentence(detail), !file && excerpt(lines, line));
}

function excerpt(lines, line) {
  if (!lines?.[line - 1]) return null;
  const shown = [line - 1, line, line + 1].filter((at) => lines[at - 1] != null);
  const text = (at) => `${at === line ? "▸" : " "}${String(at).padStart(5)}  ${lines[at - 1].slice(0, 240)}\n`;
  return h(
    "pre.excerpt",
    {},
    shown.map((at) => h(at === line ? "mark" : "span", {}, text(at))),
  );
}

/** A file's lines, or null where it is no text. Czech spreadsheets often save Windows-1250. */
export async function linesOf(file) {
  const bytes = new Uint8Array(await file.slice(0, 32 * 2 ** 20).arrayBuffer());
  const wide = { 0xfffe: "utf-16le", 0xfeff: "utf-16be" }[bytes[0] * 256 + bytes[1]];
  if (!wide && bytes.subarray(0, 2000).includes(0)) return null;
  const text = new TextDecoder(wide).decode(bytes);
  return (text.includes("\ufffd") && !wide ? new TextDecoder("windows-1250").decode(bytes) : text).split(/\r\n?|\n/);
}
