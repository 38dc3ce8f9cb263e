const form = document.querySelector(".filter");
const cards = [...document.querySelectorAll(".claim")];

function matches(card, { name, value }) {
  if (name !== "search") return !value || card.dataset[name].split(" ").includes(value);
  const text = card.textContent.toLowerCase();
  return value.toLowerCase().split(/\s+/).every(word => text.includes(word));
}

function apply() {
  for (const card of cards) card.hidden = ![...form.elements].every(field => matches(card, field));
  for (const section of document.querySelectorAll(".all-claims")) {
    section.hidden = !section.querySelector(".claim:not([hidden])");
  }
  const shown = cards.filter(card => !card.hidden).length;
  document.querySelector("[role=status]").textContent = `The page shows ${shown} of ${cards.length} claims and findings.`;
}

// A link to a claim wins over a filter that hides it.
function reveal() {
  const target = document.getElementById(location.hash.slice(1));
  if (target?.closest("[hidden]")) {
    form.reset();
    apply();
  }
  target?.scrollIntoView();
}

for (const [name, value] of new URLSearchParams(location.search)) {
  if (form.elements[name]) form.elements[name].value = value;
}
form.hidden = false;
form.addEventListener("input", apply);
form.addEventListener("change", apply);
form.addEventListener("submit", event => event.preventDefault());
addEventListener("hashchange", reveal);
apply();
reveal();
