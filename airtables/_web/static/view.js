// A form, and the results that follow it as it is typed in.

import { chartRows, drawChart, drawMap, forget, mapRows } from "./charts.js";
import { button, downloadCsv, element } from "./dom.js";
import { clearErrors, defaultOf, fieldNamed, isOnShow, markError, reveal, setValue, valuesOnShow } from "./fields.js";
import { drawTable, tableRows } from "./tables.js";

const KINDS = {
  table: { draw: drawTable, rows: tableRows },
  chart: { draw: drawChart, rows: chartRows },
  map: { draw: drawMap, rows: mapRows },
};
const PAUSE = 150; // ms without a key before a request goes out
const PATIENCE = 2000; // ms before the wait is explained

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
  const timer = setTimeout(() => (sign.textContent = "Solving. A first run may compile, for about 10 s."), PATIENCE);
  waiting++;
  try {
    return await work;
  } finally {
    clearTimeout(timer);
    if (--waiting === 0) sign.textContent = "";
  }
}

export class View {
  constructor(section, sharedForms) {
    this.section = section;
    this.form = section.querySelector("form");
    this.sharedForms = sharedForms;
    this.extra = () => ({});
    this.currentAnswer = null; // only while it belongs to the fields on show
    section.querySelector("[data-copy]").addEventListener("click", () => {
      navigator.clipboard.writeText(section.querySelector("pre").textContent);
    });
  }

  forms() {
    return [this.form, ...this.sharedForms.filter(isOnShow)];
  }

  request() {
    return { ...valuesOnShow(this.forms()), ...this.extra() };
  }

  schedule(pause = PAUSE) {
    this.section.dataset.state = "waiting";
    this.currentAnswer = null;
    this.isStale = true;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.refresh(), pause);
  }

  // One request at a time, so that a slow answer never replaces a newer one.
  async refresh() {
    if (this.isRunning) return;
    this.isRunning = true;
    try {
      while (this.isStale && isOnShow(this.section)) {
        this.isStale = false;
        const answer = await whileBusy(post(this.section.dataset.view, this.request()));
        if (!this.isStale && isOnShow(this.section)) await this.show(answer);
      }
    } finally {
      this.isRunning = false;
    }
  }

  async show(answer) {
    this.showError(answer);
    const outputs = this.section.querySelectorAll(".conclusion, .warnings, .results, .python");
    outputs.forEach((output) => (output.inert = Boolean(answer.error)));
    if (!answer.error) {
      this.currentAnswer = answer;
      this.section.querySelector(".conclusion").textContent = answer.conclusion;
      this.section.querySelector(".warnings").replaceChildren(...answer.doubts.map((doubt) => this.itemOf(doubt, answer.products)));
      this.section.querySelector("pre").textContent = answer.python;
      this.fillLists(answer.lists);
      await this.drawBlocks(answer.blocks);
    }
    if (!this.isStale) this.section.dataset.state = answer.error ? "refused" : "ready";
  }

  showError({ field: name = "", error }) {
    [this.section, ...this.forms()].forEach(clearErrors);
    if (!error) return;
    const field = fieldNamed(name, this.forms());
    if (field && isOnShow(field)) markError(field, error);
    else this.section.querySelector("[data-general]").textContent = error;
  }

  itemOf({ about, text, remedies }, products) {
    const subject = about && element("b", "", `${about[0].toUpperCase()}${about.slice(1)}: `);
    const buttons = remedies.map((remedy) => {
      const names = [remedy.field, `flight.${remedy.field}`, `gas.${remedy.field}`];
      const field = names.map((name) => fieldNamed(name, this.forms())).find((found) => found);
      const start = remedy.field === "species" && !field.value ? products : null;
      return field && button(remedy.text, () => this.follow(field, remedy.value ?? start));
    });
    return element("li", "", subject, text, ...buttons);
  }

  // Go to the field that a remedy names, and give it the value if the remedy has one.
  follow(field, value) {
    const wasHidden = !isOnShow(field);
    reveal(field);
    field.focus();
    if (value !== null) {
      setValue(field, value);
      for (const name of field.dataset.resets?.split(" ") ?? []) {
        const overriding = fieldNamed(name, this.forms());
        setValue(overriding, defaultOf(overriding));
      }
    }
    if (value !== null || wasHidden) field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  fillLists(lists) {
    for (const [name, { captions, chosen }] of Object.entries(lists)) {
      const list = this.form.elements.namedItem(name);
      list.replaceChildren(...captions.map(([value, text]) => new Option(text, value)));
      list.value = chosen;
      list.closest("label").classList.toggle("empty", !captions.length);
    }
    if (Object.keys(lists).length) dispatchEvent(new Event("listed"));
  }

  // Every plot is drawn afresh, so that no zoom outlives its curves.
  async drawBlocks(blocks) {
    const results = this.section.querySelector(".results");
    results.querySelectorAll(".holder").forEach(forget);
    const holders = blocks.map(() => element("div", "holder"));
    results.replaceChildren(...blocks.map((block, index) => cardOf(block, holders[index])));
    await Promise.all(blocks.map((block, index) => KINDS[block.kind].draw(holders[index], block)));
  }
}

function cardOf(block, holder) {
  const save = button("CSV", () => downloadCsv(block.title, KINDS[block.kind].rows(block)));
  save.ariaLabel = `${block.title}, as CSV`;
  const top = element("div", "top", element("h3", "", block.title), save);
  return element("article", block.kind, top, holder, element("p", "note", block.note));
}
