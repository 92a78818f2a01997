// Zoom and pan a plot from the keyboard.

const HELP = "plot. Plus and minus zoom, the arrows pan, and 0 shows all";
// Each key scales both ranges, and shifts x and y by a share of theirs.
const MOVES = {
  "+": [0.5, 0, 0],
  "=": [0.5, 0, 0],
  "-": [2, 0, 0],
  ArrowLeft: [1, -0.2, 0],
  ArrowRight: [1, 0.2, 0],
  ArrowDown: [1, 0, -0.2],
  ArrowUp: [1, 0, 0.2],
};

function moved([low, high], scale, shift) {
  const middle = (low + high) / 2 + shift * (high - low);
  const half = (scale * (high - low)) / 2;
  return [middle - half, middle + half];
}

export function zoomByKeys(plot, title) {
  const ranges = () => [plot.layout.xaxis, plot.layout.yaxis].map((axis) => [...axis.range]);
  const whole = ranges();
  const show = ([x, y]) => window.Plotly.relayout(plot, { "xaxis.range": [...x], "yaxis.range": [...y] });
  Object.assign(plot, { tabIndex: 0, role: "group", ariaLabel: `${title}, a ${HELP}` });
  plot.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "0") show(whole);
    if (!(event.key in MOVES)) return;
    event.preventDefault();
    const [scale, ...shifts] = MOVES[event.key];
    show(ranges().map((range, index) => moved(range, scale, shifts[index])));
  });
}
