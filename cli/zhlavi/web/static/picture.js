// A box that shows an operation's SVG, drawn by the service for the box's width.

import { calculate, latestOnly, wasAborted } from "./api.js";
import { fill, h } from "./dom.js";
import { language, t } from "./language.js";
import { problemNotice } from "./problems.js";

const NARROWEST_PX = 600;

// The one place where text becomes markup. The text is the service's, which has escaped all names in it.
const policy = window.trustedTypes?.createPolicy("picture", { createHTML: (text) => text });

function parse(text) {
  const parsed = new DOMParser().parseFromString(policy ? policy.createHTML(text) : text, "image/svg+xml");
  return document.importNode(parsed.documentElement, true);
}

/**
 * `ask()` gives the request, with its own `picture` options. `onDrawn(svg)` follows each drawing.
 * It draws itself once it has a width, and again when that changes.
 */
export function pictureBox(operation, ask, { onDrawn, fitted = true, ...attributes } = {}) {
  const node = h("div.picture", attributes);
  const next = latestOnly();
  let [drawnWidth, body] = [0, null];

  async function draw() {
    const signal = next();
    if (!node.clientWidth) return;
    drawnWidth = node.clientWidth;
    const request = ask();
    const width_px = fitted ? Math.max(NARROWEST_PX, drawnWidth) : undefined;
    node.setAttribute("aria-busy", true);
    try {
      body = { ...request, picture: { language, width_px, ...request.picture } };
      const svg = parse(await calculate(operation, body, { format: "svg", signal }));
      fill(node, svg);
      onDrawn?.(svg);
    } catch (error) {
      if (wasAborted(error)) return;
      fill(node, problemNotice(error, { title: t("Obrázek nelze nakreslit.", "The picture cannot be drawn.") }));
    }
    node.setAttribute("aria-busy", false);
  }

  let timer = 0;
  new ResizeObserver(() => {
    clearTimeout(timer);
    if (!node.isConnected) next();
    else if (!drawnWidth) draw();
    else if (fitted && Math.abs(node.clientWidth - drawnWidth) > 20) timer = setTimeout(draw, 200);
  }).observe(node);

  const asFile = () => calculate(operation, body, { format: "svg" });
  return { node, draw, abort: next, asFile };
}
