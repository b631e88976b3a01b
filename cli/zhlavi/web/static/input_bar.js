// Choosing an example or files, and what the reader said of them.

import { button, fill, h, select } from "./dom.js";
import { inputs, kindOf, loadExample, loadFile } from "./inputs.js";
import { count, t, word } from "./language.js";
import { problemNotice } from "./problems.js";
import { sentenceList } from "./sentences.js";

const EXAMPLES = [
  {
    name: "Praha-Uhříněves – Strančice",
    about: [
      "Dvoukolejný koridor (trať 221) a ranní jízdní řád s konflikty všech druhů.",
      "A double-track corridor (line 221) and a morning with every kind of conflict.",
    ],
    topology: "uhrineves-strancice.yaml",
    timetable: "uhrineves-strancice.csv",
  },
  {
    name: "Klatovy – Železná Ruda-Alžbětín",
    about: ["Jednokolejná trať 183 s ASVC. Jen kolejiště.", "Single-track line 183, with automatic route setting. Track only."],
    topology: "klatovy-zelezna-ruda.yaml",
  },
  {
    name: "Rakovník – Louny (D2)",
    about: ["Regionální trať 126 v roce 2008. Jen kolejiště.", "Regional line 126 in 2008. Track only."],
    topology: "rakovnik-louny.yaml",
  },
  {
    name: "Rakovník – Louny (D3)",
    about: [
      "Táž trať v návrhu pro zjednodušené řízení. Jen kolejiště.",
      "The same line, designed for simplified control. Track only.",
    ],
    topology: "rakovnik-louny-d3.yaml",
  },
];

const KINDS = { topology: ["Kolejiště", "Track layout"], timetable: ["Jízdní řád", "Timetable"] };
const FORMATS = { topology: "YAML, JSON, railML, RailJSON", timetable: "CSV, XLSX, JSON, CZPTT (XML, ZIP)" };

let refresh = () => {};
for (const event of ["change", "progress"]) inputs.addEventListener(event, () => refresh());

/** `kinds` are the inputs that the view needs, and `extra` its own controls. */
export function inputBar(kinds, ...extra) {
  const slots = kinds.map(slot);
  const [remarks, welcome] = [h("div"), h("div")];
  const examples = select({ id: "example", "aria-label": t("Příklad", "Example") }, [
    ["", t("Příklad…", "Example…")],
    ...EXAMPLES.map(({ name }, index) => [index, name]),
  ]);
  examples.addEventListener("change", () => examples.value && loadExample(EXAMPLES[examples.value]));
  refresh = () => {
    const isLoaded = (example) => kinds.every((kind) => example[kind] === inputs[kind]?.file);
    examples.selectedIndex = EXAMPLES.findIndex(isLoaded) + 1;
    slots.forEach(({ show }) => show());
    fill(remarks, kinds.map(remarksOn));
    fill(welcome, !inputs.topology && invitation());
  };
  refresh();
  return [
    h(
      "section.inputs",
      { "aria-label": t("Vstupy", "Inputs") },
      examples,
      slots.map(({ node }) => node),
      extra,
    ),
    remarks,
    welcome,
  ];
}

function slot(kind) {
  const picker = h("input", { type: "file", id: `${kind}-file`, hidden: true });
  picker.addEventListener("change", () => {
    if (picker.files.length) loadFile(kind, picker.files[0]);
    picker.value = ""; // so that the same file, once mended, can be chosen again
  });
  const face = button("", () => picker.click(), { id: `${kind}-slot`, class: "slot", "data-kind": kind });
  const show = () => {
    const input = inputs[kind];
    face.dataset.state = !input ? "empty" : input.problem ? "bad" : input.id ? "ready" : "loading";
    face.title = input?.file ?? "";
    fill(
      face,
      h(
        "span.name",
        {},
        h("b", {}, word(KINDS, kind), ": "),
        input?.file ?? t("vyberte nebo přetáhněte soubor", "choose or drop a file"),
      ),
      h("small", {}, stateOf(kind, input)),
    );
  };
  return { node: [picker, face], show };
}

function stateOf(kind, input) {
  if (!input) return FORMATS[kind];
  if (input.problem) return t("✕ nelze načíst", "✕ cannot be read");
  if (!input.id) {
    const sending = input.sent < 1;
    return [h("progress", { value: sending && input.sent }), " ", sending ? t("odesílá se", "sending") : t("čte se", "reading")];
  }
  const facts =
    kind === "topology"
      ? [
          count(input.stations, "stanice a zastávka|stanice a zastávky|stanic a zastávek", "station or halt|stations and halts"),
          count(input.signals, "návěstidlo|návěstidla|návěstidel", "signal|signals"),
        ]
      : [count(input.trains, "trasa vlaku|trasy vlaků|tras vlaků", "train path|train paths")];
  return `✓ ${facts.join(", ")}`;
}

function remarksOn(kind) {
  const input = inputs[kind];
  if (input?.problem) {
    const title = t(`Soubor ${input.file} nelze načíst.`, `${input.file} cannot be read.`);
    return problemNotice(input.problem, { title, lines: input.lines });
  }
  return sentenceList(t(`Upozornění k souboru ${input?.file}`, `Warnings on ${input?.file}`), input?.warnings);
}

function invitation() {
  const card = (example, index) => {
    const open = () => {
      loadExample(example);
      document.getElementById("topology-slot").focus();
    };
    return button([h("strong", {}, example.name), h("span", {}, t(...example.about))], open, {
      class: index ? "example" : "example first",
    });
  };
  return h(
    "section.welcome",
    {},
    h("h2", {}, t("Začněte příkladem, nebo sem přetáhněte své soubory", "Start with an example, or drop your files here")),
    h(
      "p",
      {},
      t(
        "Zhlaví porovná jízdní řád s kolejištěm. U každého konfliktu ukáže výpočet provozního intervalu a možnosti, jak jej odstranit.",
        "Zhlaví checks a timetable against the track layout. For each conflict it shows the working of the interval, and ways to remove it.",
      ),
    ),
    h("div.examples", {}, EXAMPLES.map(card)),
    h(
      "p.quiet",
      {},
      t(
        "Kolejiště v příkladech jsou zčásti odhadnutá a nejsou dokumentací provozovatele dráhy. Vzory souborů: ",
        "The examples' layouts are partly inferred, and are no document of the infrastructure manager. Sample files: ",
      ),
      Object.keys(KINDS).map((kind, index) => [
        index ? ", " : "",
        h("a", { href: `/web/examples/${EXAMPLES[0][kind]}`, download: true }, EXAMPLES[0][kind]),
      ]),
    ),
  );
}

/** A file dropped on a slot goes there; anywhere else, where it seems to belong. `onDrop` shows a view for it. */
export function acceptDrops(onDrop) {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  document.addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
  document.addEventListener("drop", async (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dropping");
    const files = [...event.dataTransfer.files];
    const aimed = files.length === 1 && event.target.closest?.(".slot")?.dataset.kind;
    const kinds = aimed ? [aimed] : await Promise.all(files.map(kindOf));
    if (new Set(kinds).size < kinds.length) {
      alert(
        t(
          "Přetáhněte nejvýše jedno kolejiště a jeden jízdní řád. Více zpráv CZPTT zabalte do ZIPu.",
          "Drop one track layout and one timetable at most. Pack several CZPTT messages into a ZIP.",
        ),
      );
    } else if (onDrop(kinds)) files.forEach((file, index) => loadFile(kinds[index], file));
  });
}
