// Lists whose choice changes what other fields mean: the state pair, and what a sweep runs against.

const SLOTS = ["first", "second"];

export function labelsOfPair(form, pair) {
  const option = [...form.elements.pair.options].find((entry) => entry.value === pair);
  return JSON.parse(option?.dataset.labels ?? "[]");
}

export function captionPair(form) {
  labelsOfPair(form, form.elements.pair.value).forEach(({ meaning, unit }, index) => {
    const words = meaning.split(",")[0];
    const caption = form.elements[SLOTS[index]].closest("label").querySelector("[data-caption]");
    caption.textContent = `${words[0].toUpperCase()}${words.slice(1)} [${unit}]`;
  });
}

// A variable that stays keeps its text, and a new one starts from the state on show.
// Without such a state, as after a typing error, nothing that was typed is lost.
export function changePair(form, before, answer) {
  const inputs = SLOTS.map((slot) => form.elements[slot]);
  const oldNames = before.split(" ");
  const typed = new Map(oldNames.map((name, index) => [name, inputs[index].value]));
  const names = form.elements.pair.value.split(" ");
  const leftOver = oldNames.filter((name) => !names.includes(name)).map((name) => typed.get(name));
  names.forEach((name, index) => {
    const solved = answer?.blocks[0].rows.find((row) => row.name === name).values[0];
    inputs[index].value = typed.get(name) ?? (answer ? Number(solved.toPrecision(7)) : leftOver.shift());
  });
}

// The range is replaced where it comes to mean another quantity. A T that was typed stays.
export function changeAgainst(form, before) {
  const usualOf = (value) => JSON.parse([...form.elements.against.options].find((entry) => entry.value === value).dataset.usual ?? "{}");
  const [old, usual] = [before, form.elements.against.value].map(usualOf);
  if (old.from !== usual.from) {
    form.elements.from.value = usual.from;
    form.elements.to.value = usual.to;
  }
  if (form.elements.T.value === old.T) form.elements.T.value = usual.T;
}
