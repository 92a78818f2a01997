import { element, formatNumber, plainLabel } from "./dom.js";

function nameCell(label) {
  if (label.text === undefined) {
    return element("th", "", element("i", "", label.symbol), element("sub", "", label.subscript));
  }
  const swatch = label.colour && element("span", "swatch");
  if (swatch) swatch.style.background = label.colour;
  return element("th", "", swatch, label.text);
}

export function drawTable(holder, block) {
  const hasUnits = block.rows.some((row) => row.label.meaning);
  const words = (unit, meaning) =>
    hasUnits ? [element("td", "unit", unit), element("td", "meaning", meaning)] : [];
  const head = block.head.map((name) => element("th", "number", name));
  const rows = block.rows.map(({ label, values }) => {
    const cells = values.map((value) => element("td", "number", formatNumber(value)));
    const row = element("tr", "", nameCell(label), ...cells, ...words(label.unit, label.meaning));
    row.title = label.meaning ?? "";
    return row;
  });
  const header = block.head.some((name) => name) && element("tr", "", element("td"), ...head, ...words());
  holder.replaceChildren(element("table", "", element("thead", "", header), element("tbody", "", ...rows)));
}

export function tableRows(block) {
  return [["", ...block.head], ...block.rows.map((row) => [plainLabel(row.label), ...row.values])];
}
