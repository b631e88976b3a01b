// The track schematic in a box that scrolls. Its labels have their room at any size, so zooming only scales it.

import { button, h } from "../dom.js";
import { downloadButton } from "../downloads.js";
import { zoomAndPan } from "../gestures.js";
import { t } from "../language.js";
import { pictureBox } from "../picture.js";

const LEGIBLE = 0.75;

export function schematic(operation, ask, onSignal) {
  let [svg, scale] = [null, null];
  const whole = () => Math.min(1, box.node.clientWidth / svg.viewBox.baseVal.width);
  const resize = (wanted) => {
    scale = Math.max(whole(), Math.min(wanted, 3));
    svg.style.width = `${Math.floor(svg.viewBox.baseVal.width * scale)}px`;
  };
  const box = pictureBox(operation, ask, {
    id: "schematic",
    class: "picture movable scrolling",
    fitted: false,
    tabindex: 0,
    role: "group",
    "aria-label": t("Schéma kolejiště", "Track schematic"),
    onDrawn(drawn) {
      svg = drawn;
      resize(scale ?? LEGIBLE);
      const [route, frame] = [svg.querySelector("[data-route]") ?? svg, box.node].map((one) => one.getBoundingClientRect());
      box.node.scrollLeft += (route.left + route.right - frame.left - frame.right) / 2;
    },
  });
  const move = zoomAndPan(box.node, {
    zoom(factor, clientX) {
      if (!svg) return;
      const [before, scrolled] = [scale, box.node.scrollLeft];
      const x = clientX == null ? box.node.clientWidth / 2 : clientX - box.node.getBoundingClientRect().left;
      resize(scale * factor);
      box.node.scrollLeft = ((scrolled + x) * scale) / before - x;
    },
    pan: (px) => (box.node.scrollLeft -= px),
    reset: () => svg && resize(0),
    settle() {},
    pick: (element) => onSignal(element.closest("[data-signal]")?.dataset.signal),
  });
  const tool = (sign, name, label) => button(sign, () => move(name), { title: label, "aria-label": label });
  const node = h(
    "section.card.diagram",
    {},
    h(
      "div.tools",
      {},
      h(
        "div.switch",
        {},
        tool("−", "out", t("Oddálit", "Zoom out")),
        tool("+", "in", t("Přiblížit", "Zoom in")),
        button(t("Celé", "Fit"), () => move("reset")),
      ),
      h(
        "span.help",
        {},
        t(
          "Klikáním na návěstidlo projdete cesty, které u něj začínají.",
          "Click a signal to step through the routes that start at it.",
        ),
      ),
      downloadButton("SVG", t("schema.svg", "schematic.svg"), box.asFile),
    ),
    box.node,
  );
  return { node, draw: box.draw };
}
