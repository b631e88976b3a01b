// Elements are made only here, from nodes and text, so no text is ever read as markup.

/** An element. `onclick` and the like become listeners; null and false are left out, here and in children. */
export function h(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const node = document.createElement(name);
  if (classes.length) node.classList.add(...classes.filter(Boolean));
  for (const [key, value] of Object.entries(attributes)) {
    if (value == null || value === false) continue;
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else node.setAttribute(key, value === true ? "" : value);
  }
  node.append(...present(children));
  return node;
}

const present = (children) => children.flat(Infinity).filter((child) => child != null && child !== false);

/** Replaces a node's content. The focus stays on the element with the same id. */
export function fill(node, ...children) {
  const focused = node.contains(document.activeElement) ? document.activeElement.id : "";
  node.replaceChildren(...present(children));
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  return node;
}

export const button = (label, onclick, attributes = {}) => h("button", { type: "button", onclick, ...attributes }, label);

/** `choices` are [value, label] pairs. */
export const select = (attributes, choices, chosen) =>
  h(
    "select",
    attributes,
    choices.map(([value, label]) => h("option", { value, selected: value === chosen }, label)),
  );

export const labelled = (label, control) => h("label.field", {}, h("span", {}, label), control);

/** A heading that is an array of one marks a column of numbers. */
export function table(headings, rows) {
  const tag = (name, column) => (Array.isArray(headings[column]) ? `${name}.number` : name);
  return h(
    "table",
    {},
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        headings.map((text, column) => h(tag("th", column), { scope: "col" }, text)),
      ),
    ),
    h(
      "tbody",
      {},
      rows.map((row) =>
        h(
          "tr",
          {},
          row.map((cell, column) => h(tag("td", column), {}, cell)),
        ),
      ),
    ),
  );
}

/** Headline figures, from [label, value] pairs; false ones are left out. */
export const figures = (pairs) =>
  h(
    "dl.figures",
    {},
    pairs.filter(Boolean).map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value))),
  );

export const notice = (tone, ...children) => h(`div.notice.${tone}`, { role: tone === "bad" ? "alert" : "status" }, children);

export function save(blob, name) {
  const address = URL.createObjectURL(blob);
  h("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** Makes a list of buttons one tab stop, in which the arrows, Home and End choose. */
export function chooseByArrows(event) {
  const buttons = [...event.currentTarget.querySelectorAll("button.row")];
  const at = buttons.indexOf(event.target);
  const next = buttons[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: buttons.length - 1 }[event.key]];
  if (at < 0 || !next) return;
  event.preventDefault();
  next.focus({ preventScroll: true });
  next.click();
}

/** Marks the chosen row of such a list, and scrolls the list, not the page, to show it. */
export function markChosen(list, chosen) {
  const rows = [...list.querySelectorAll("button.row")];
  for (const row of rows) {
    row.setAttribute("aria-current", row === chosen);
    row.tabIndex = row === (chosen ?? rows[0]) ? 0 : -1;
  }
  if (!chosen) return;
  const [inner, outer] = [chosen, list].map((node) => node.getBoundingClientRect());
  list.scrollTop += Math.min(inner.top - outer.top, 0) + Math.max(inner.bottom - outer.bottom, 0);
}
