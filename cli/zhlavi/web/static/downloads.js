// A button that fetches a file, since a plain link could not carry the key.

import { button, fill, h, save } from "./dom.js";
import { t } from "./language.js";
import { problemNotice } from "./problems.js";

/** `make` gives a promise of the content. */
export function downloadButton(label, name, make) {
  const trouble = h("div");
  const control = button(`${t("Stáhnout", "Download")} ${label}`, async () => {
    if (control.getAttribute("aria-busy") === "true") return;
    control.setAttribute("aria-busy", true);
    try {
      save(new Blob([await make()]), name);
      fill(trouble);
    } catch (error) {
      fill(trouble, problemNotice(error));
    }
    control.setAttribute("aria-busy", false);
  });
  return h("div.download", {}, control, trouble);
}
