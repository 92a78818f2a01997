// A form, and the results that follow it as it is typed in.

import { chartRows, drawChart, drawMap, forget, mapRows } from "./charts.js";
import { button, downloadCsv, element } from "./dom.js";
import { drawTable, tableRows } from "./tables.js";

const KINDS = {
  table: { draw: drawTable, rows: tableRows },
  chart: { draw: drawChart, rows: chartRows },
  map: { draw: drawMap, rows: mapRows },
};
const PAUSE = 150; // ms without a key before a request goes out
const PATIENCE = 2000; // ms before the wait is explained

export const gasForm = document.getElementById("gas");

export function valuesOf(form) {
  const fields = [...form.elements].filter((field) => field.name);
  return Object.fromEntries(fields.map((field) => [field.name, field.type === "checkbox" ? field.checked : field.value]));
}

export async function post(name, request) {
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(`/api/${name}`, { method: "POST", headers, body: JSON.stringify(request) });
    return await response.json();
  } catch {
    return { field: "", error: "The server does not answer. Is `airtables serve` still running?" };
  }
}

let waiting = 0;
async function whileBusy(work) {
  const sign = document.getElementById("busy");
  const timer = setTimeout(() => (sign.textContent = "Solving. A first run compiles, for about 10 s."), PATIENCE);
  waiting++;
  try {
    return await work;
  } finally {
    clearTimeout(timer);
    if (--waiting === 0) sign.textContent = "";
  }
}

export class View {
  constructor(section) {
    this.section = section;
    this.form = section.querySelector("form");
    this.followsGas = true;
    this.extra = () => ({});
    this.cards = [];
    this.form.addEventListener("input", () => this.schedule());
    section.querySelector("[data-copy]").addEventListener("click", () => {
      navigator.clipboard.writeText(section.querySelector("pre").textContent);
    });
  }

  request() {
    return { ...valuesOf(this.form), gas: valuesOf(gasForm), ...this.extra() };
  }

  schedule(pause = PAUSE) {
    this.section.dataset.state = "waiting";
    this.isStale = true;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.refresh(), pause);
  }

  // One request at a time, so that a slow answer never replaces a newer one.
  async refresh() {
    if (this.isRunning) return;
    this.isRunning = true;
    try {
      while (this.isStale) {
        this.isStale = false;
        const answer = await whileBusy(post(this.section.dataset.view, this.request()));
        if (!this.isStale) await this.show(answer);
      }
    } finally {
      this.isRunning = false;
    }
  }

  async show(answer) {
    this.showError(answer);
    if (!answer.error) {
      this.answer = answer;
      this.section.querySelector(".warnings").replaceChildren(...answer.warnings.map((text) => element("li", "", text)));
      this.section.querySelector("pre").textContent = answer.python;
      this.fillLists(answer.options);
      await this.drawBlocks(answer.blocks);
    }
    if (!this.isStale) this.section.dataset.state = answer.error ? "refused" : "ready";
  }

  showError({ field = "", error }) {
    for (const home of this.followsGas ? [gasForm, this.section] : [this.section]) {
      home.querySelectorAll(".error").forEach((place) => (place.textContent = ""));
      home.querySelectorAll("[aria-invalid]").forEach((input) => input.removeAttribute("aria-invalid"));
    }
    if (!error) return;
    const input = (field.startsWith("gas.") ? gasForm : this.form).elements.namedItem(field.replace("gas.", ""));
    const label = input?.closest("label");
    if (!label || label.hidden) {
      this.section.querySelector("[data-general]").textContent = error;
      return;
    }
    input.setAttribute("aria-invalid", "true");
    input.closest("details")?.setAttribute("open", "");
    label.querySelector(".error").textContent = error;
  }

  fillLists(options) {
    for (const [name, { choices, chosen }] of Object.entries(options)) {
      const list = this.form.elements.namedItem(name);
      list.replaceChildren(...choices.map(([value, text]) => new Option(text, value)));
      list.value = chosen;
      list.closest("label").hidden = !choices.length;
    }
  }

  // A card that stays of its kind is reused, so that a chart keeps its zoom.
  async drawBlocks(blocks) {
    const cards = blocks.map((block, i) => (this.cards[i]?.kind === block.kind ? this.cards[i] : makeCard(block.kind)));
    this.cards.filter((card) => !cards.includes(card)).forEach((card) => forget(card.holder));
    this.cards = cards;
    this.section.querySelector(".results").replaceChildren(...cards.map((card) => card.root));
    for (const [i, card] of cards.entries()) {
      card.block = blocks[i];
      card.heading.textContent = card.block.title;
      card.note.textContent = card.block.note ?? "";
    }
    await Promise.all(cards.map((card) => KINDS[card.kind].draw(card.holder, card.block)));
  }
}

function makeCard(kind) {
  const card = { kind, heading: element("h3"), holder: element("div", "holder"), note: element("p", "note") };
  const save = button("CSV", () => downloadCsv(card.block.title, KINDS[kind].rows(card.block)));
  card.root = element("article", kind, element("div", "top", card.heading, save), card.holder, card.note);
  return card;
}
