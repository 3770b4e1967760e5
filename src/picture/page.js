"use strict";

let lit = [];

document.addEventListener("pointerover", ({ target }) => {
  lit.forEach((element) => element.classList.remove("lit"));
  const token = target.closest("[data-token]")?.dataset.token;
  lit = token ? target.closest("section").querySelectorAll(`[data-token="${token}"]`) : [];
  lit.forEach((element) => element.classList.add("lit"));
});

document.addEventListener("DOMContentLoaded", () => {
  const [tally, onlyFailures, filter] = ["tally", "only-failures", "filter"].map((id) => document.getElementById(id));
  const inputs = Array.from(document.querySelector("main").children, (section) => ({
    section,
    hasFailed: section.classList.contains("failed"),
    text: Array.from(section.children, (child) => (child.matches("h2, p") ? child.textContent : ""))
      .join("\n")
      .toLowerCase(),
  }));
  const failures = inputs.filter((input) => input.hasFailed).length;
  const show = () => {
    const wanted = filter.value.toLowerCase();
    let shown = 0;
    for (const { section, hasFailed, text } of inputs) {
      section.hidden = (onlyFailures.checked && !hasFailed) || !text.includes(wanted);
      shown += !section.hidden;
    }
    tally.textContent = `${shown} of ${inputs.length} shown, ${failures} failed`;
  };
  onlyFailures.addEventListener("change", show);
  filter.addEventListener("input", show);
  show();
});
