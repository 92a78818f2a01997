// Curves and maps, drawn by Plotly.

import { element, formatNumber, plainLabel } from "./dom.js";
import { zoomByKeys } from "./zoom.js";

const COLOURS = ["#1f5fbf", "#d9631e", "#2a9d3f", "#8e5bc2"];
const FLAGS = { 1: "outside the species data", 4: "outside the real-gas model" };
const CONFIG = {
  responsive: true,
  displaylogo: false,
  doubleClick: "reset", // an automatic range would reach down to the faintest trace
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};
const BY_TOUCH = matchMedia("(pointer: coarse)").matches;

// The library is large, so the calculator does not wait for it.
let loading;
function plotly() {
  loading ??= new Promise((resolve, reject) => {
    const script = Object.assign(element("script"), { src: "/plotly.js", onerror: reject });
    script.onload = () => resolve(window.Plotly);
    document.head.append(script);
  });
  return loading;
}

async function plot(holder, block, traces, layout) {
  const library = await plotly();
  if (!holder.isConnected) return;
  await library.newPlot(holder, traces, layout, { ...CONFIG, displayModeBar: BY_TOUCH || "hover" });
  if (holder.layout) zoomByKeys(holder, block.title);
}

// Plotly reads a little HTML in its labels, and %{...} in its templates.
const escaped = (text) => text.replace(/[&<>%]/g, (c) => `&#${c.charCodeAt(0)};`);

function title({ symbol, subscript, unit }) {
  const name = `<i>${escaped(symbol)}</i><sub>${escaped(subscript)}</sub>`;
  return unit ? `${name} [${escaped(unit)}]` : name;
}

function axisLayout(axis) {
  return {
    title: { text: title(axis.label), standoff: 8 },
    type: axis.log ? "log" : "linear",
    exponentformat: "power",
    minexponent: axis.log ? 3 : 6,
    showline: true,
    zeroline: false,
    ticks: "outside",
    gridcolor: "#edf0f3",
    automargin: true,
  };
}

function layoutOf(block) {
  return {
    font: { family: "system-ui, sans-serif", size: 13, color: "#1c2530" },
    margin: { l: 10, r: 12, t: 28, b: 10 },
    xaxis: axisLayout(block.x),
    yaxis: axisLayout(block.y),
    hovermode: "closest",
    dragmode: BY_TOUCH ? false : "zoom", // a finger must be able to scroll the page
  };
}

function flagWords(status) {
  return Object.keys(FLAGS).filter((bit) => status & bit).map((bit) => `<br>${FLAGS[bit]}`).join("");
}

function tracesOf(curve, index, block) {
  const color = curve.colour ?? COLOURS[index % COLOURS.length];
  const isDoubtful = curve.x.map((x, i) => curve.status[i] > 0 || x > (block.shade?.start ?? Infinity));
  const shared = {
    x: curve.x,
    name: escaped(curve.name),
    legendgroup: String(index),
    mode: "lines",
    text: curve.status.map(flagWords),
    hovertemplate: `${title(block.y.label)} = %{y:.6~g}<br>${title(block.x.label)} = %{x:.6~g}%{text}`,
  };
  const beside = (i) => isDoubtful[i - 1] || isDoubtful[i] || isDoubtful[i + 1];
  return [
    { ...shared, y: curve.y.map((y, i) => (isDoubtful[i] ? null : y)), line: { color, dash: curve.dashed ? "dash" : "solid" } },
    { ...shared, y: curve.y.map((y, i) => (beside(i) ? y : null)), line: { color, dash: "dot", width: 1.3 }, showlegend: false },
  ];
}

// A logarithmic axis stops at its floor, but never so soon that a whole curve is lost.
function rangeAboveFloor({ curves, y, marks }) {
  const positive = curves.map((curve) => curve.y.filter((value) => value > 0)).filter((values) => values.length);
  if (!y.log || !positive.length) return undefined;
  const peaks = positive.map((values) => Math.max(...values));
  const floor = Math.min(y.floor ?? 0, Math.min(...peaks) / 10);
  const bottom = Math.max(floor, Math.min(...positive.flat()) / 2);
  return [bottom, (marks.length ? 6 : 2) * Math.max(...peaks)].map(Math.log10);
}

export async function drawChart(holder, block) {
  const layout = layoutOf(block);
  const place = (axis, value) => (axis.log ? Math.log10(value) : value);
  layout.yaxis.range = rangeAboveFloor(block);
  layout.showlegend = block.curves.length > 1;
  const isBeside = block.curves.length > 3 && holder.clientWidth > 600;
  layout.legend = isBeside ? { tracegroupgap: 0 } : { orientation: "h", y: 1, yanchor: "bottom", tracegroupgap: 0 };
  layout.annotations = block.marks.map((mark, index) => ({
    x: place(block.x, mark.x),
    y: place(block.y, mark.y),
    text: escaped(mark.text),
    arrowhead: 0,
    arrowwidth: 1,
    ax: 0,
    ay: index % 2 ? 36 : -22,
  }));
  if (block.shade) {
    const x = block.curves[0].x;
    const label = { text: escaped(block.shade.text), textposition: "top left", font: { size: 12 } };
    const span = { x0: Math.max(block.shade.start, x[0]), x1: x.at(-1), y0: 0, y1: 1, yref: "paper" };
    layout.shapes = [{ type: "rect", ...span, fillcolor: "#edf0f3", line: { width: 0 }, layer: "below", label }];
  }
  const traces = block.curves.flatMap((curve, index) => tracesOf(curve, index, block));
  await plot(holder, block, traces, layout);
}

// Curves that share their x share its column.
export function chartRows({ x, y, curves }) {
  const sharesX = curves.every((curve) => String(curve.x) === String(curves[0].x));
  const columns = curves.flatMap((curve, index) => [
    ...(sharesX && index ? [] : [[(sharesX ? "" : `${curve.name}: `) + plainLabel(x.label), ...curve.x]]),
    [`${curve.name}: ${plainLabel(y.label)}`, ...curve.y],
    [`${curve.name}: status`, ...curve.status],
  ]);
  const length = Math.max(...columns.map((column) => column.length));
  return Array.from({ length }, (_, row) => columns.map((column) => column[row]));
}

const errorWords = (error) => (error === null ? "unknown" : `${formatNumber(100 * error, 2)}%`);

function contour(grid, z, level, line) {
  const contours = { coloring: "none", start: level, end: level, size: 1 };
  return { ...grid, type: "contour", z, contours, line, showscale: false, hoverinfo: "skip", showlegend: false };
}

export async function drawMap(holder, block) {
  const { x, y, z, values, status, model_error: error } = block;
  const grid = { x: block.x_nodes, y: block.y_nodes };
  const cells = (find) => values.map((row, i) => row.map((value, j) => find(value, i, j)));
  const field = {
    ...grid,
    type: "heatmap",
    colorscale: "Viridis",
    z: z.log ? cells((value) => (value === null ? null : Math.log10(Math.max(value, z.floor)))) : values,
    text: cells((value, i, j) => `${formatNumber(value)}<br>model error ${errorWords(error[i][j])}${flagWords(status[i][j])}`),
    hovertemplate: `${title(x.label)} = %{x:.6~g}<br>${title(y.label)} = %{y:.6~g}<br>${title(z.label)} = %{text}<extra></extra>`,
    colorbar: { thickness: 14, exponentformat: "power", title: { text: (z.log ? "log₁₀ " : "") + title(z.label), side: "right" } },
  };
  const overlay = { ...grid, showscale: false, hoverinfo: "skip" };
  const veil = [0, 1].map((end) => [end, "rgba(255,255,255,0.6)"]);
  const traces = [field];
  if (status.flat().some((flags) => flags)) {
    traces.push({ ...overlay, type: "heatmap", colorscale: veil, z: cells((_, i, j) => (status[i][j] ? 1 : null)) });
  }
  if (error.flat().some((size) => size > 0.01)) {
    traces.push(contour(grid, error, 0.01, { color: "#e02b20", width: 2 }));
  }
  if (error.flat().includes(null)) {
    const isUnknown = cells((_, i, j) => Number(error[i][j] === null));
    traces.push(contour(grid, isUnknown, 0.5, { color: "#e02b20", width: 2, dash: "dash" }));
  }
  await plot(holder, block, traces, layoutOf(block));
}

export function mapRows({ x, y, z, x_nodes, y_nodes, values, status, model_error, fixed }) {
  const head = [...fixed.map(([name]) => name), ...[y, x, z].map((axis) => plainLabel(axis.label)), "status", "model error"];
  const same = fixed.map(([, value]) => value);
  const rowAt = (i, j) => [...same, y_nodes[i], x_nodes[j], values[i][j], status[i][j], model_error[i][j] ?? "unknown"];
  return [head, ...y_nodes.flatMap((_, i) => x_nodes.map((_, j) => rowAt(i, j)))];
}

export function forget(holder) {
  window.Plotly?.purge(holder);
}
