// Follows the server's status, and asks for the page of the view that is shown whenever there are new results.

import { showCards } from "/cards.js";
import { showGroups, showRules } from "/lists.js";
import { ask, byId, clock, element, number, reconcile, Refusal, setText } from "/shared.js";

const TYPING_PAUSE = 120;
const RECONNECT_PAUSE = 500;
const NOTHING = { summary: "", notes: [], groups: [], choice: "", cards: [], rules: [], page: 1, pages: 0 };

const tabs = Array.from(document.querySelectorAll("nav a"));
const blank = (view) => ({ view, page: 1, text: "", choice: "", order: "most" });
/** Each view remembers its query and how far it was scrolled. */
const queries = Object.fromEntries(tabs.map(({ dataset }) => [dataset.view, blank(dataset.view)]));
const scrolls = {};

let query = queries.changes;
let status = null;
let shown = { query: null, listing: NOTHING };
let loading = new AbortController();
let typing;

// The query lives in the address, so that reloading and going back work. A pasted text is too long for that.

function readAddress() {
  const given = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const view = Object.hasOwn(queries, given.view) ? given.view : "changes";
  const page = Math.min(Math.max(parseInt(given.page) || 1, 1), 1e9);
  const text = (view === "paste" ? sessionStorage.getItem("pasted") : given.text) ?? "";
  const orders = Array.from(document.querySelector("[name=order]").options, (option) => option.value);
  const order = orders.includes(given.order) ? given.order : "most";
  adopt({ view, page, text, choice: given.choice ?? "", order });
}

function addressOf(wanted) {
  const isGiven = ([name, value]) => name === "view" || value !== blank()[name];
  const entries = Object.entries(wanted.view === "paste" ? { ...wanted, text: "" } : wanted);
  return `#${new URLSearchParams(entries.filter(isGiven))}`;
}

/** What is typed replaces the last entry of the history, and is sent after a pause. */
function go(changes, isTyped = false) {
  const wanted = { ...query, page: 1, ...changes };
  history[isTyped ? "replaceState" : "pushState"](null, "", addressOf(wanted));
  adopt(wanted, isTyped ? TYPING_PAUSE : 0);
  try {
    if (wanted.view === "paste") sessionStorage.setItem("pasted", wanted.text);
  } catch {
    // A text that is too long to store is also too long to send, which the page then says.
  }
}

function adopt(wanted, pause = 0) {
  if (shown.query?.view === query.view) scrolls[addressOf(shown.query)] = scrollY;
  query = queries[wanted.view] = wanted;
  for (const tab of tabs) {
    tab.href = addressOf(queries[tab.dataset.view]);
    tab.ariaCurrent = tab.dataset.view === query.view ? "page" : null;
  }
  for (const controls of document.querySelectorAll(".controls")) {
    controls.hidden = controls.dataset.view !== query.view;
    for (const field of controls.hidden ? [] : controls.querySelectorAll("[name]")) {
      if (field.value !== query[field.name] && field.id !== "graphs") field.value = query[field.name];
    }
  }
  byId("chosen-rule").hidden = !query.choice;
  setText(byId("chosen-rule").querySelector("code"), query.choice);
  clearTimeout(typing);
  typing = setTimeout(load, pause);
}

async function load() {
  loading.abort();
  const [asked, { signal }] = [query, (loading = new AbortController())];
  const main = document.querySelector("main");
  main.ariaBusy = true;
  try {
    show(asked, (await ask("/view", asked, signal)) ?? NOTHING);
  } catch (error) {
    if (signal.aborted) return;
    if (error instanceof Refusal) show(asked, { ...NOTHING, error: error.message });
    else if (asked.view !== shown.query?.view) show(asked, NOTHING);
  }
  main.ariaBusy = false;
}

function show(asked, listing) {
  // Another view opens where it was left, and another page or group of the same view at its top.
  const start = asked.view === shown.query?.view ? 0 : (scrolls[addressOf(asked)] ?? 0);
  const restoreScroll = asked === shown.query ? holdScroll() : () => scrollTo(0, start);
  shown = { query: asked, listing };
  setText(byId("summary"), listing.summary);
  const since = listing.since ? [`Below is what the save at ${clock(listing.since)} changed.`] : [];
  reconcile(byId("notes"), [...listing.notes, ...since], (note) => element("p", {}, note));
  byId("query-error").hidden = !listing.error;
  setText(byId("query-error"), listing.error ?? "");
  if (asked.view === "find" && listing.choice) byId("graphs").value = listing.choice;
  showGroups(listing.groups, listing.choice, (choice) => go({ choice }));
  showRules(listing.rules);
  showCards(listing.cards, { ...asked, results: listing.results });
  showPager(listing);
  restoreScroll();
  document.body.dataset.results = listing.results ?? "";
}

/** Gives a function that puts the first row in view back in its place, though those above it may have grown. */
function holdScroll() {
  const rows = () => Array.from(document.querySelectorAll("#results [data-key]"));
  const [before, edge] = [scrollY, byId("bar").offsetHeight];
  const first = before > 0 && rows().find((row) => row.getBoundingClientRect().bottom > edge);
  const top = first && first.getBoundingClientRect().top;
  return () => {
    // A rule may move to the other end of its table, and is not followed there.
    const again = first && first.matches("section") && rows().find((row) => row.dataset.key === first.dataset.key);
    scrollTo(scrollX, again ? scrollY + again.getBoundingClientRect().top - top : before);
  };
}

function showPager({ page, pages }) {
  document.querySelectorAll(".pager").forEach((pager) => (pager.hidden = pages < 2));
  Object.assign(byId("page"), { max: pages, value: page });
  setText(byId("pages"), number(pages));
  // A disabled button would lose the focus.
  for (const button of document.querySelectorAll("[data-step]")) {
    button.ariaDisabled = !exists(page + Number(button.dataset.step));
  }
}

const exists = (page) => page >= 1 && page <= shown.listing.pages;

function turn(step) {
  const page = Math.min(query.page, shown.listing.pages) + step;
  if (exists(page)) go({ page });
}

function showStatus({ grammar, busy, error, warnings, results }) {
  document.title = `${error ? "✗ " : ""}${grammar} · irtg`;
  setText(byId("grammar"), grammar);
  byId("gone").hidden = true;
  const counts = { changed: results?.changed, failure: results?.failures, rule: results?.rules, input: results?.inputs };
  for (const [name, count] of Object.entries(counts)) {
    setText(byId(`${name}-count`), count == null ? "" : number(count));
    byId(`${name}-count`).classList.toggle("some", count > 0);
  }
  const outcome = results?.changed === 0 ? " · no result changed" : "";
  const done = results && `Translated at ${clock(results.time)} in ${number(results.duration)} ms${outcome}`;
  showState(...(busy ? ["busy", "Translating…"] : error ? ["loss", "Error in the grammar"] : ["gain", done]));

  byId("error").hidden = !error;
  setText(byId("error").querySelector("pre"), error ?? "");
  setText(byId("error").querySelector("span"), results ? `The results are those of ${clock(results.time)}.` : "");
  byId("warnings").hidden = !warnings.count || Boolean(error);
  setText(byId("warnings").firstChild, `${number(warnings.count)} warning${warnings.count === 1 ? "" : "s"}`);
  setText(byId("warnings").lastChild, warnings.report);
  reconcile(byId("graphs"), results?.graphs ?? [], (name) => element("option", { value: name }, name));
}

function showState(className, text) {
  byId("state").className = className;
  setText(byId("state"), text);
}

/**
 * The server answers when it has news. A browser opens only a few connections to one server, so a tab that cannot be
 * seen gives its own up.
 */
async function follow() {
  let waiting = new AbortController();
  document.addEventListener("visibilitychange", () => waiting.abort());
  for (;;) {
    while (document.hidden) {
      await new Promise((wake) => document.addEventListener("visibilitychange", wake, { once: true }));
    }
    waiting = new AbortController();
    try {
      const earlier = status;
      status = await ask("/status", { revision: status?.revision }, waiting.signal);
      showStatus(status);
      if (!earlier || status.results?.id !== earlier.results?.id) load();
    } catch {
      if (waiting.signal.aborted) continue;
      status = null;
      byId("gone").hidden = false;
      showState("loss", "Not connected");
      await new Promise((wake) => setTimeout(wake, RECONNECT_PAUSE));
    }
  }
}

for (const field of document.querySelectorAll(".controls [name]")) {
  field.addEventListener("input", () => go({ [field.name]: field.value }, field.name === "text"));
}
for (const button of document.querySelectorAll("[data-step]")) {
  button.addEventListener("click", () => turn(Number(button.dataset.step)));
}
byId("page").addEventListener("change", ({ target }) => {
  go({ page: Math.max(1, Math.min(parseInt(target.value) || 1, shown.listing.pages)) });
});
byId("chosen-rule").querySelector("button").addEventListener("click", () => go({ choice: "" }));

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (key === "Escape") {
    event.preventDefault();
    target.blur();
  }
  if (event.ctrlKey || event.metaKey || event.altKey || target.matches("input, textarea, select")) return;
  if (/^\d$/.test(key)) tabs[key - 1]?.click();
  if (key === "n" || key === "p") turn(key === "n" ? 1 : -1);
  if (key === "/") {
    event.preventDefault();
    document.querySelector(".controls:not([hidden]) [name=text]")?.focus();
  }
});

addEventListener("hashchange", readAddress);
history.scrollRestoration = "manual";
readAddress();
follow();
