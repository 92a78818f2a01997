// Keep the address, the forms and the views in step.

import { addressOf, readAddress, writeAddress } from "./address.js";
import { captionPair, changeAgainst, changePair } from "./choices.js";
import { download } from "./dom.js";
import { isOnShow, showRelevantFields, valuesOnShow } from "./fields.js";
import { isLast, showKept } from "./kept.js";
import { View, post } from "./view.js";

const gasForm = document.getElementById("gas");
const sharedForms = [gasForm, document.getElementById("flight")];
const links = [...document.querySelectorAll("nav a")];
const views = Object.fromEntries(
  [...document.querySelectorAll("[data-view]")].map((section) => [section.dataset.view, new View(section, sharedForms)]),
);
const { state: calculator, compare: comparison, sweep } = views;

let tab = "state";
let kept = [];
let chosen = {}; // the pair, and what the sweep runs against, before they are changed

// Everything on the page that follows from the inputs, but for the results.
function arrange() {
  for (const part of document.querySelectorAll("[data-tabs]")) {
    part.hidden = !part.dataset.tabs.split(" ").includes(tab) || (part === comparison.section && !kept.length);
  }
  showRelevantFields();
  captionPair(calculator.form);
  for (const link of links) {
    link.href = addressOf(link.dataset.tab, kept);
    link.ariaCurrent = link.dataset.tab === tab ? "page" : null;
    if (link.ariaCurrent) document.title = `${link.textContent} · airtables`;
  }
  chosen = { pair: calculator.form.elements.pair.value, against: sweep.form.elements.against.value };
}

function openAddress() {
  const address = readAddress();
  const isTab = links.some((link) => link.dataset.tab === address.tab);
  const unknown = isTab || !address.tab ? address.unknown : [address.tab, ...address.unknown];
  document.getElementById("unknown").textContent = unknown.length ? `Not understood in the address: ${unknown.join(", ")}.` : "";
  tab = isTab ? address.tab : "state";
  kept = address.kept;
  arrange();
  showKept(kept, calculator.form, removeKept);
  for (const view of Object.values(views)) {
    if (isOnShow(view.section)) view.schedule(0);
  }
}

function followInput({ target, currentTarget: form }) {
  if (target === calculator.form.elements.pair) changePair(form, chosen.pair, calculator.currentAnswer);
  if (target === sweep.form.elements.against) changeAgainst(form, chosen.against);
  arrange();
  const isTyped = target.type === "text" || target.type === "textarea";
  writeAddress(addressOf(tab, kept), isTyped ? target : null);
  for (const view of Object.values(views)) {
    if (isOnShow(view.section) && view.forms().includes(form)) view.schedule();
  }
}

function changeKept(states) {
  kept = states;
  arrange();
  writeAddress(addressOf(tab, kept));
  showKept(kept, calculator.form, removeKept);
  if (kept.length) comparison.schedule(0);
}

function removeKept(index) {
  changeKept(kept.toSpliced(index, 1));
  document.querySelector(kept.length ? "#kept button" : "[data-keep]").focus();
}

async function keep(kind) {
  const state = { ...calculator.request(), kept: kind };
  const deadState = { p0: "1 atm", T0: "25 degC", T_source: "25 degC" }; // any will do, to try the state
  const answer = await post("compare", { ...deadState, kept: [state] });
  if (answer.error) calculator.showError({ error: `This cannot be kept: ${answer.error.replace("state 1: ", "")}` });
  else if (!isLast(state, kept)) changeKept([...kept, state]);
}

async function saveGas() {
  const answer = await post("configuration", valuesOnShow([gasForm]));
  if (answer.error) views[tab].showError(answer);
  else download("gas.toml", answer.text, "application/toml");
}

comparison.sharedForms = [];
comparison.extra = () => ({ kept });
for (const form of document.forms) {
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", followInput);
}
for (const keeper of document.querySelectorAll("[data-keep]")) {
  keeper.addEventListener("click", () => keep(keeper.dataset.keep));
}
document.getElementById("tally").addEventListener("click", () => comparison.section.querySelector("h2").focus());
document.getElementById("save").addEventListener("click", saveGas);
document.getElementById("model").open = matchMedia("(min-width: 900px)").matches;
addEventListener("popstate", openAddress);
// The server fills some lists, and what it chose belongs in the address too.
addEventListener("listed", () => {
  arrange();
  history.replaceState(null, "", addressOf(tab, kept));
});
openAddress();
