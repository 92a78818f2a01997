// The list of states that are kept for comparing.

import { labelsOfPair } from "./choices.js";
import { button, element } from "./dom.js";

const MOST_KEPT = 12;

function describeGas(state) {
  const gas = (name) => state[`gas.${name}`];
  if (gas("kind") === "fuel") return `${gas("fuel")} in ${gas("oxidizer")}, φ = ${gas("phi")},`;
  const name = gas(gas("kind"));
  return gas("admixture") ? `${name} with ${gas("mixture_fraction")} of ${gas("admixture")} by mass` : name;
}

// A bare number is given the unit that its field had.
function describe(state, form) {
  const given = labelsOfPair(form, state.pair).map(({ symbol, unit }, index) => {
    const text = index ? state.second : state.first;
    return Number.isNaN(Number(text)) ? `${symbol} = ${text}` : `${symbol} = ${text} ${unit}`;
  });
  return `${describeGas(state)} at ${given.join(" and ")}: ${state.kept}`;
}

export function showKept(kept, form, remove) {
  const items = kept.map((state, index) => {
    const removal = button("Remove", () => remove(index));
    removal.ariaLabel = `Remove state ${index + 1}`;
    return element("li", "", describe(state, form), removal);
  });
  document.getElementById("kept").replaceChildren(...items);
  for (const keeper of document.querySelectorAll("[data-keep]")) keeper.disabled = kept.length >= MOST_KEPT;
  const tally = document.getElementById("tally");
  tally.textContent = `(${kept.length} below)`;
  tally.hidden = !kept.length;
}

export function isLast(state, kept) {
  return JSON.stringify(state) === JSON.stringify(kept.at(-1));
}
