// Tables of numbers, each row with its unit and its meaning.

import { element, formatNumber, plainLabel } from "./dom.js";

function heading(scope, className, ...children) {
  return Object.assign(element("th", className, ...children), { scope });
}

// A narrow screen shows the meaning under the symbol, in place of its column.
function nameCell(label) {
  if (label.text === undefined) {
    const words = element("small", "", [label.meaning, label.unit && `[${label.unit}]`].join(" "));
    return heading("row", "", element("i", "", label.symbol), element("sub", "", label.subscript), words);
  }
  const swatch = label.colour && element("span", "swatch");
  if (swatch) swatch.style.background = label.colour;
  return heading("row", "", swatch, label.text);
}

export function drawTable(holder, block) {
  const hasUnits = block.rows.some((row) => row.label.meaning);
  const words = (unit, meaning) => (hasUnits ? [element("td", "unit", unit), element("td", "meaning", meaning)] : []);
  const head = block.head.map((name) => heading("col", "number", name));
  const rows = block.rows.map(({ label, values }) => {
    const cells = values.map((value) => element("td", "number", formatNumber(value)));
    cells.forEach((cell, index) => (cell.dataset.column = block.head[index]));
    const row = element("tr", "", nameCell(label), ...cells, ...words(label.unit, label.meaning));
    row.title = label.meaning ?? "";
    return row;
  });
  const header = block.head.some((name) => name) && element("tr", "", element("td"), ...head, ...words());
  holder.replaceChildren(element("table", "", element("thead", "", header), element("tbody", "", ...rows)));
  queueMicrotask(() => stackIfTooWide(holder)); // once the tables beside it have their widths
}

// A number that is cut off at the edge reads as another number, so such a table wraps its rows.
function stackIfTooWide(holder) {
  holder.classList.remove("stacked");
  holder.classList.toggle("stacked", holder.scrollWidth > holder.clientWidth);
}
addEventListener("resize", () => document.querySelectorAll(".table .holder").forEach(stackIfTooWide));

export function tableRows(block) {
  return [["", ...block.head], ...block.rows.map((row) => [plainLabel(row.label), ...row.values])];
}
