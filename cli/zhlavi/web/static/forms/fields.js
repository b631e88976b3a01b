// A form's fields. Each holds what was typed, so that it outlives a change of view or language.
//
// A field is {path, label, unit, value, options, text, columns}: `path` is its place in the request, as in a
// JSON pointer; `options` makes a choice, `text` a name, `columns` a list of rows; otherwise it is a number.

import { button, fill, h, select } from "../dom.js";
import { choices, language, t } from "../language.js";

/** Takes a decimal comma and spaces, as Czech is written. Other text goes as it is, and the service names the fault. */
function valueOf(field, typed) {
  const text = String(typed ?? "").trim();
  if (!text || field.text || field.options) return text || undefined;
  if (language === "en" && /,\d{3}$/.test(text)) return text; // 1,900 may be meant either way
  const plain = text.replace(/\s/g, "").replace(",", ".").replace("−", "-");
  return /^[-+]?(\d+\.?\d*|\.\d+)$/.test(plain) ? Number(plain) : text;
}

export function requestOf(fields) {
  const request = {};
  for (const field of fields) {
    const value = field.columns
      ? field.value.map((row) =>
          Object.fromEntries(field.columns.map((column) => [column.path, valueOf(column, row[column.path])])),
        )
      : valueOf(field, field.value);
    if (value === undefined) continue;
    const keys = field.path.split("/");
    const last = keys.pop();
    keys.reduce((parent, key) => (parent[key] ??= {}), request)[last] = value;
  }
  return request;
}

const caption = ({ label, unit }) => t(...label) + (unit ? ` (${unit})` : "");

function control(field, pointer, value, keep) {
  const attributes = { id: `field${pointer.replaceAll("/", "-")}`, name: pointer, oninput: (event) => keep(event.target.value) };
  if (field.options) return select(attributes, choices(field.options), value);
  const inputmode = !field.text && !field.signed && "decimal";
  return h("input", { ...attributes, value, inputmode, autocomplete: "off", placeholder: field.placeholder });
}

export function fieldNode(field) {
  if (field.columns) return rowsNode(field);
  return h(
    "label.line",
    {},
    h("span", {}, caption(field)),
    control(field, `/${field.path}`, field.value, (typed) => (field.value = typed)),
  );
}

function rowsNode(field) {
  const node = h("fieldset");
  const change = (rows) => {
    field.value = rows;
    show();
    document.getElementById(`add-${field.path}`).focus();
    node.dispatchEvent(new Event("change", { bubbles: true }));
  };
  const cell = (column, row, index) => {
    const input = control(
      column,
      `/${field.path}/${index}/${column.path}`,
      row[column.path],
      (typed) => (row[column.path] = typed),
    );
    input.setAttribute("aria-label", `${caption(column)}, ${t("řádek", "row")} ${index + 1}`);
    return h(column.options ? "td.wide" : "td", {}, input);
  };
  const remove = (row, index) =>
    button("✕", () => change(field.value.filter((one) => one !== row)), {
      "aria-label": `${t("Odebrat řádek", "Remove row")} ${index + 1}`,
    });
  const show = () =>
    fill(
      node,
      h("legend", {}, caption(field)),
      field.value.length > 0 &&
        h(
          "table",
          {},
          h(
            "thead",
            {},
            h(
              "tr",
              {},
              field.columns.map((column) => h("th", { scope: "col" }, caption(column))),
              h("td"),
            ),
          ),
          h(
            "tbody",
            {},
            field.value.map((row, index) =>
              h(
                "tr",
                {},
                field.columns.map((column) => cell(column, row, index)),
                h("td", {}, remove(row, index)),
              ),
            ),
          ),
        ),
      button(t("+ Přidat řádek", "+ Add a row"), () => change([...field.value, field.another(field.value.length + 1)]), {
        id: `add-${field.path}`,
        class: "link",
      }),
    );
  return show();
}
