// The address holds every input that differs from its default: #shock?flight.u=7+km/s&shock.wave=cone

import { defaultOf, fieldsOf, setValue, valueOf } from "./fields.js";

// A shared field's name has its group already; any other takes that of its view.
const FIELDS = new Map(
  [...document.forms].flatMap((form) => {
    const view = form.closest("[data-view]")?.dataset.view;
    return fieldsOf(form).map((field) => [view ? `${view}.${field.name}` : field.name, field]);
  }),
);

export function addressOf(tab, kept) {
  const query = new URLSearchParams();
  for (const [key, field] of FIELDS) {
    if (valueOf(field) !== defaultOf(field)) query.append(key, valueOf(field));
  }
  for (const state of kept) query.append("kept", JSON.stringify(state));
  return query.size ? `#${tab}?${query}` : `#${tab}`;
}

function keptState(text) {
  try {
    const state = JSON.parse(text);
    return state?.constructor === Object ? state : null;
  } catch {
    return null;
  }
}

// Fill every form from the address. Returns the rest of it, and the keys that mean nothing.
export function readAddress() {
  const [, tab, text = ""] = location.hash.match(/^#?([^?]*)(?:\?(.*))?$/s);
  const query = new URLSearchParams(text);
  for (const [key, field] of FIELDS) {
    setValue(field, query.get(key) ?? defaultOf(field));
    if (query.has(key)) field.closest("details")?.setAttribute("open", "");
  }
  const kept = query.getAll("kept").map(keptState);
  const unknown = [...query.keys()].filter((key) => (key === "kept" ? kept.includes(null) : !FIELDS.has(key)));
  return { tab, kept: kept.filter((state) => state), unknown: [...new Set(unknown)] };
}

// Typing on in one field is one step back; any other change is a step of its own.
let lastTypedIn = null;
addEventListener("popstate", () => (lastTypedIn = null));

export function writeAddress(address, typedIn = null) {
  if (address === location.hash) return;
  if (typedIn && typedIn === lastTypedIn) history.replaceState(null, "", address);
  else history.pushState(null, "", address);
  lastTypedIn = typedIn;
}
