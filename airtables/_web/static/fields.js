// The fields of the forms: their values, which of them are on show, and their errors.

export const fieldsOf = (form) => [...form.elements].filter((field) => field.name);
export const isOnShow = (node) => !node.closest("[hidden]");
export const valueOf = (field) => (field.type === "checkbox" ? field.checked : field.value);

export function defaultOf(field) {
  if (field.type === "checkbox") return false;
  return field.options ? (field.dataset.first ?? "") : field.defaultValue;
}

// A list is given a value that it lacks, so that the server can refuse that by name.
export function setValue(field, value) {
  if (field.type === "checkbox") {
    field.checked = String(value) === "true";
    return;
  }
  const text = String(value);
  if (text && field.options && ![...field.options].some((option) => option.value === text)) {
    field.add(new Option(text, text));
  }
  field.value = text;
}

export function formsOnShow() {
  return [...document.forms].filter(isOnShow);
}

export function fieldNamed(name, forms) {
  return forms.flatMap(fieldsOf).find((field) => field.name === name);
}

export function valuesOnShow(forms) {
  const fields = forms.flatMap(fieldsOf).filter(isOnShow);
  return Object.fromEntries(fields.map((field) => [field.name, valueOf(field)]));
}

// "wave=cone|oblique", of a field in one of the forms on show.
function conditionOf(text) {
  const [name, values] = text.split("=");
  return { field: fieldNamed(name, formsOnShow()), values: values.split("|") };
}

function holds(text) {
  const { field, values } = conditionOf(text);
  return values.includes(field?.value);
}

export function showRelevantFields() {
  for (const part of document.querySelectorAll("[data-when]")) part.hidden = !holds(part.dataset.when);
  for (const part of document.querySelectorAll("[data-unless]")) part.hidden = holds(part.dataset.unless);
}

// Bring a field on show, by making the choice that it depends on.
export function reveal(field) {
  const condition = field.closest("[data-when][hidden]")?.dataset.when;
  if (condition) {
    const { field: choice, values } = conditionOf(condition);
    choice.value = values[0];
    showRelevantFields();
  }
  field.closest("details")?.setAttribute("open", "");
}

export function clearErrors(home) {
  home.querySelectorAll(".error").forEach((place) => (place.textContent = ""));
  home.querySelectorAll("[aria-invalid]").forEach((field) => field.removeAttribute("aria-invalid"));
}

export function markError(field, message) {
  reveal(field);
  field.setAttribute("aria-invalid", "true");
  field.closest("label").querySelector(".error").textContent = message;
}

for (const list of document.querySelectorAll("select")) list.dataset.first = list.value;
