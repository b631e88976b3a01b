// The time–distance diagram and the track occupation. A gesture stretches the picture at once;
// the service then draws the new stretch of time, so that its labels find room.

import { button, h, select } from "../dom.js";
import { downloadButton } from "../downloads.js";
import { zoomAndPan } from "../gestures.js";
import { stationChoices } from "../inputs.js";
import { choices, t } from "../language.js";
import { pictureBox } from "../picture.js";
import { OPERATION, check, selectConflict } from "./state.js";

const SHORTEST_S = 240;
const SETTLE_MS = 150;
const VIEWS = { diagram: ["Nákresný jízdní řád", "Time–distance diagram"], occupation: ["Obsazení kolejí", "Track occupation"] };

/** `span` is [from, to] in seconds, or null for the service's choice. `closeUp` follows the chosen conflict. */
const sight = { of: null, view: "diagram", station: "", span: null, closeUp: false };

/** After a remedy the picture stays where the conflict was, so that it can be seen to have gone. */
function lookAt(done) {
  if (sight.of === done) return;
  if (!done.change) Object.assign(sight, { station: "", span: null });
  else if (sight.closeUp && done.change.remedied) sight.station = done.change.remedied.station;
  Object.assign(sight, { of: done, closeUp: false });
}

/** The picture's heading and legend, and the buttons, take about this much of the window's height. */
const AROUND_PLOT_PX = 330;

/** In a narrow window the close-up shares the height with the conflict's working above it. */
function plotHeight() {
  const shared = sight.closeUp && matchMedia("(max-width: 1239px)").matches;
  return Math.round(Math.max(240, Math.min(innerHeight / (shared ? 2 : 1) - AROUND_PLOT_PX, 760)));
}

const options = () => ({
  view: sight.view,
  height_px: plotHeight(),
  conflict: sight.closeUp ? check.selected : undefined,
  stations: sight.station ? [sight.station] : undefined,
  from_time: sight.span ? Math.round(sight.span[0]) : undefined,
  to_time: sight.span ? Math.round(sight.span[1]) : undefined,
});

export function diagram(done) {
  lookAt(done);
  let drawn = null;
  const box = pictureBox(OPERATION, () => ({ ...done.request, search_limit: 0, picture: options() }), {
    id: "diagram",
    class: "picture movable",
    tabindex: 0,
    role: "group",
    "aria-label": t("Grafikon", "Diagram"),
    "aria-describedby": "diagram-help",
    onDrawn(svg) {
      drawn = timeAxis(svg);
      sight.span = drawn?.span ?? null;
    },
  });
  const look = (changes) => {
    Object.assign(sight, changes);
    showStretch();
    box.draw();
  };
  const stretchTo = (from, length) => {
    box.abort();
    const start = Math.max(drawn.full[0], Math.min(from, drawn.full[1] - length));
    sight.span = [start, start + length];
    drawn.stretch(sight.span);
  };
  let timer = 0;
  const move = zoomAndPan(box.node, {
    zoom(factor, clientX) {
      if (!drawn || !sight.span) return;
      const [from, to] = sight.span;
      const length = Math.max(SHORTEST_S, Math.min((to - from) / factor, drawn.full[1] - drawn.full[0]));
      stretchTo(from + (to - from - length) * (clientX == null ? 0.5 : drawn.shareAt(clientX)), length);
    },
    pan(px) {
      if (!drawn || !sight.span) return;
      const [from, to] = sight.span;
      stretchTo(from - ((to - from) * px) / drawn.widthPx(), to - from);
    },
    reset: () => Object.assign(sight, { span: null, station: "", closeUp: false }),
    settle() {
      clearTimeout(timer);
      box.node.setAttribute("aria-busy", true);
      timer = setTimeout(look, SETTLE_MS);
    },
    pick(element) {
      const index = element.closest("[data-conflict]")?.dataset.conflict;
      if (index) selectConflict(Number(index));
    },
  });

  const station = select(
    {
      id: "diagram-station",
      "aria-label": t("Úsek", "Stretch"),
      onchange: () => look({ station: station.value, closeUp: sight.closeUp && station.value !== "" }),
    },
    [["", t("Celá trať", "Whole line")], ...stationChoices()],
  );
  const around = station.appendChild(h("option", { hidden: true, disabled: true }, t("Okolí konfliktu", "At the conflict")));
  const showStretch = () => (sight.closeUp && !sight.station ? (around.selected = true) : (station.value = sight.station));
  showStretch();
  const view = select(
    { id: "diagram-view", "aria-label": t("Zobrazení", "View"), onchange: () => look({ view: view.value }) },
    choices(VIEWS),
    sight.view,
  );
  const tool = (sign, name, label) =>
    button(sign, () => move(name), { id: `diagram-${name}`, title: label, "aria-label": label });
  const node = h(
    "section.card.diagram",
    {},
    h(
      "div.tools",
      {},
      view,
      station,
      h(
        "div.switch",
        {},
        tool("◀", "back", t("Dříve", "Earlier")),
        tool("▶", "on", t("Později", "Later")),
        tool("−", "out", t("Oddálit", "Zoom out")),
        tool("+", "in", t("Přiblížit", "Zoom in")),
        button(t("Celý den", "Whole day"), () => move("reset"), { id: "diagram-reset" }),
      ),
    ),
    box.node,
    h(
      "div.tools",
      {},
      h(
        "p.help",
        { id: "diagram-help" },
        t(
          "Posun: tažením nebo ← →. Přiblížení: Ctrl + kolečko, dvěma prsty nebo + −. Celý den: 0.",
          "Pan: drag or ← →. Zoom: Ctrl + wheel, pinch or + −. Whole day: 0.",
        ),
      ),
      downloadButton("SVG", t("grafikon.svg", "diagram.svg"), box.asFile),
    ),
  );
  return { node, showSelected: () => look({ closeUp: true, span: null, station: "" }) };
}

/** How the picture maps time, from the attributes of its root. Null for a picture with nothing to plot. */
function timeAxis(svg) {
  const plot = svg.querySelector("[data-plot]");
  if (!plot) return null;
  const value = (name) => Number(svg.dataset[name]);
  const [from, to] = [value("fromS"), value("toS")];
  const { x, y, width, height } = plot.hasAttribute("viewBox")
    ? plot.viewBox.baseVal
    : { x: 0, y: 0, width: value("plotWidth"), height: value("plotHeight") };
  const perSecond = width / (to - from);
  const widthPx = () => value("plotWidth") * svg.getScreenCTM().a;
  const labels = [...svg.querySelectorAll("text")].filter(
    (text) => /^\d+:\d\d(:\d\d)?$/.test(text.textContent) && !plot.contains(text),
  );
  const ticks = labels.map((text) => [
    text,
    from + (text.getAttribute("x") - value("plotX")) * ((to - from) / value("plotWidth")),
  ]);
  return {
    span: [from, to],
    full: [Math.min(from, value("fullFromS")), Math.max(to, value("fullToS"))],
    widthPx,
    shareAt(clientX) {
      const { a, e } = svg.getScreenCTM();
      return Math.max(0, Math.min(1, (clientX - e - value("plotX") * a) / widthPx()));
    },
    stretch([start, end]) {
      plot.setAttribute("preserveAspectRatio", "none");
      plot.setAttribute("viewBox", `${x + (start - from) * perSecond} ${y} ${(end - start) * perSecond} ${height}`);
      for (const [text, time] of ticks) {
        text.setAttribute("x", value("plotX") + ((time - start) / (end - start)) * value("plotWidth"));
        text.setAttribute("visibility", time < start || time > end ? "hidden" : "visible");
      }
    },
  };
}
