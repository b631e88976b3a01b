// The frame of the page: the views, the language, the key, and which services there are.

import { SERVICES, discover, server, setKey } from "./api.js";
import { checkView } from "./check/view.js";
import { button, fill, h, labelled, notice } from "./dom.js";
import { asvcView } from "./forms/asvc.js";
import { crossingView } from "./forms/crossings.js";
import { etcsView } from "./forms/etcs.js";
import { acceptDrops } from "./input_bar.js";
import { forget, restore } from "./inputs.js";
import { language, setLanguage, t } from "./language.js";
import { routesView } from "./routes/view.js";

const VIEWS = {
  check: { service: "interval-calc", title: ["Jízdní řád", "Timetable"], build: checkView },
  routes: { service: "interlocking-rules", title: ["Jízdní cesty", "Routes"], build: routesView },
  crossings: { service: "crossing-timing", title: ["Přejezdy", "Crossings"], build: crossingView },
  etcs: { service: "etcs-ma", title: ["ETCS", "ETCS"], build: etcsView },
  asvc: { service: "asvc-trigger", title: ["ASVC", "ASVC"], build: asvcView },
};

const [top, main, bottom] = ["top", "view", "bottom"].map((id) => document.getElementById(id));
const isServed = (name) => server.served.includes(VIEWS[name].service);
const isLocked = () => ["missing", "refused"].includes(server.key);

function current() {
  const names = Object.keys(VIEWS);
  return names.find((name) => `#${name}` === location.hash) ?? names.find(isServed) ?? names[0];
}

function render() {
  const name = current();
  const title = t(...VIEWS[name].title);
  document.documentElement.lang = language;
  document.title = `${title} – Zhlaví`;
  fill(top, header(name));
  fill(
    main,
    h("h1.unseen", {}, title),
    !isServed(name) ? absence(VIEWS[name].service) : isLocked() ? keyForm() : VIEWS[name].build(),
  );
  fill(bottom, t("Dokumentace API:", "API documentation:"), SERVICES.map(docsLink));
}

function header(shown) {
  const tab = ([name, view]) =>
    h(
      "a",
      { id: `tab-${name}`, href: `#${name}`, "aria-current": name === shown && "page", class: !isServed(name) && "absent" },
      t(...view.title),
      !isServed(name) && h("small", {}, t(" (neběží)", " (off)")),
    );
  const speak = (code, name) =>
    button(name, () => (setLanguage(code), render()), {
      id: `language-${code}`,
      lang: code,
      "aria-pressed": String(code === language),
    });
  return [
    button(t("Přejít na obsah", "Skip to content"), () => main.focus(), { class: "skip" }),
    h("span.brand", {}, h("img", { src: "/web/icon.svg", alt: "", width: 28, height: 28 }), "Zhlaví"),
    h("nav", {}, Object.entries(VIEWS).map(tab)),
    server.key === "accepted" && button(t("Zapomenout klíč", "Forget key"), () => (forget(), connect("")), { id: "forget-key" }),
    h("div.switch", { role: "group", "aria-label": t("Jazyk", "Language") }, speak("cs", "Česky"), speak("en", "English")),
  ];
}

const docsLink = (service) =>
  server.served.includes(service)
    ? h("a", { href: `/${service}/docs` }, service)
    : h("span", {}, service, t(" (neběží)", " (off)"));

const absence = (service) =>
  notice(
    "warn",
    h("strong", {}, t(`Služba ${service} na tomto serveru neběží.`, `The service ${service} does not run on this server.`)),
    h("p", {}, t("Všech pět služeb spustí příkaz ", "All five are started by "), h("code", {}, "zhlavi serve"), "."),
    button(t("Zkusit znovu", "Try again"), () => connect()),
  );

function keyForm() {
  // A header holds only Latin-1, and a browser would refuse any other key with no word of why.
  const input = h("input", { id: "key", type: "password", required: true, autocomplete: "off", pattern: "[ -~¡-ÿ]+" });
  const onsubmit = (event) => {
    event.preventDefault();
    connect(input.value.trim());
  };
  return h(
    "form.card.key",
    { onsubmit },
    h("h2", {}, t("Tento server vyžaduje klíč API", "This server needs an API key")),
    h(
      "p",
      {},
      t(
        "Vydá vám ho správce serveru. Zůstane jen v této kartě prohlížeče.",
        "Its operator gives you one. It stays in this browser tab only.",
      ),
    ),
    server.key === "refused" && notice("bad", t("Server tento klíč nezná.", "The server does not know this key.")),
    labelled(t("Klíč API", "API key"), input),
    h("button.primary", {}, t("Pokračovat", "Continue")),
  );
}

async function connect(key) {
  if (key != null) setKey(key);
  await discover();
  if (server.served.length && !isLocked()) restore();
  render();
}

acceptDrops((kinds) => {
  if (isLocked() || !server.served.length) return false;
  if (current() !== "routes" || kinds.includes("timetable")) location.hash = isServed("check") ? "check" : "routes";
  return true;
});
addEventListener("hashchange", render);
server.addEventListener("change", render);
connect();
