// Build the page from data. Text only ever becomes text nodes.

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter((child) => child));
  return made;
}

export function button(text, action) {
  const made = element("button", "", text);
  made.type = "button";
  made.addEventListener("click", action);
  return made;
}

const SUPERSCRIPTS = Object.fromEntries([..."-0123456789"].map((c, i) => [c, "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"[i]]));

export function formatNumber(value, digits = 6) {
  if (value === null) return "–";
  if (typeof value === "string") return value; // ∞
  const size = Math.abs(Number(value.toPrecision(digits)));
  if (value === 0 || (size >= 1e-3 && size < 1e6)) {
    return String(Number(value.toPrecision(digits))).replace("-", "−");
  }
  const [mantissa, power] = value.toExponential(digits - 1).split("e");
  const raised = [...String(Number(power))].map((c) => SUPERSCRIPTS[c]).join("");
  return `${String(Number(mantissa)).replace("-", "−")}×10${raised}`;
}

export function plainLabel(label) {
  const name = label.text ?? label.symbol + (label.subscript ? `_${label.subscript}` : "");
  return label.unit ? `${name} [${label.unit}]` : name;
}

export function download(name, text, type) {
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

export function downloadCsv(title, rows) {
  // A spreadsheet would run text that starts like a formula, and needs the mark to read UTF-8.
  const quoted = (text) => `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
  const cell = (value) => (typeof value === "string" ? quoted(value) : (value ?? ""));
  const text = rows.map((row) => row.map(cell).join(",")).join("\r\n");
  const name = title.toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "");
  download(`${name}.csv`, `\ufeff${text}\r\n`, "text/csv");
}
