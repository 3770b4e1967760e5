// The groups of changes or failures, and the table of rules.

import { byId, element, number, reconcile, tone } from "/shared.js";

/** `choose` is called with a group's name, or with "" for all. */
export function showGroups(groups, choice, choose) {
  const list = byId("groups");
  const focused = list.contains(document.activeElement) ? document.activeElement.value : null;
  const all = groups.length ? [{ name: "", details: [] }] : [];
  list.hidden = !groups.length;
  reconcile(list, [...all, ...groups], ({ name, inputs, kind, details }) =>
    element(
      "button",
      { type: "button", value: name, className: kind ? tone(kind) : "", onclick: () => choose(name) },
      element("span", {}, name || "All"),
      element("b", { title: "inputs" }, name ? number(inputs) : ""),
      element("small", {}, details.join(" · ")),
    ),
  );
  for (const button of list.children) {
    button.ariaPressed = button.value === choice;
    if (button.value === focused) button.focus({ preventScroll: true });
  }
}

export function showRules(rules) {
  const table = byId("rules");
  const focused = table.contains(document.activeElement) ? document.activeElement.hash : null;
  table.hidden = !rules.length;
  reconcile(table.tBodies[0], rules, ({ rule, place, uses, before, is_new }) => {
    const shift = uses - (before ?? uses);
    const change = is_new ? "new" : shift ? `${shift > 0 ? "+" : "−"}${number(Math.abs(shift))}` : "";
    const href = `#${new URLSearchParams({ view: "corpus", choice: rule })}`;
    const row = element(
      "tr",
      { className: uses ? "" : "unused" },
      element("td", {}, uses ? number(uses) : "unused"),
      element("td", { className: shift < 0 ? "loss" : "gain" }, change),
      element("td", {}, element("a", { href }, rule)),
      element("td", { className: "place" }, place),
    );
    row.dataset.key = rule;
    return row;
  });
  Array.from(table.querySelectorAll("a")).find((link) => link.hash === focused)?.focus({ preventScroll: true });
}
