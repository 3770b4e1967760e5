// The inputs of one page, each with its pictures.

import { ask, byId, element, reconcile, Refusal, setText, tone } from "/shared.js";

const MOST_CHANGES = 6;

/** What the cards are an answer to, which an explanation must name. */
let question;

export function showCards(cards, asked) {
  const list = byId("cards");
  const isOpen = (details) => details.open;
  const keyOf = (details) => `${details.closest("section").dataset.key} ${details.className}`;
  const opened = new Set(Array.from(list.querySelectorAll("details")).filter(isOpen).map(keyOf));
  const focused = document.activeElement.closest("#cards details");
  const focusedKey = focused && keyOf(focused);
  question = asked;
  reconcile(list, cards, build);
  for (const details of list.querySelectorAll("details")) {
    // An explanation may change with a save even though the result does not.
    if (details.open) details.refresh?.();
    details.open = opened.has(keyOf(details));
    if (keyOf(details) === focusedKey) details.firstChild.focus({ preventScroll: true });
  }
}

/** The server's pictures are the only markup that is parsed. Users' text in them has been escaped. */
function parse(html) {
  const template = element("template", { innerHTML: html });
  const section = document.adoptNode(template.content.firstElementChild);
  section.querySelectorAll("[data-style]").forEach((styled) => (styled.style.cssText = styled.dataset.style));
  return section;
}

function build({ html, place, input, pieces, changes, warnings }) {
  const section = parse(html);
  const [heading, panels] = [section.querySelector("h2"), section.querySelector(".panels")];
  section.dataset.key = `${heading.textContent} ${place}`;
  heading.replaceChildren(element("bdi", {}, heading.textContent), element("span", { className: "place" }, place ?? ""));
  if (pieces.length) {
    const lit = pieces.map((piece, index) => (index % 2 ? element("mark", {}, piece) : piece));
    section.querySelector(".sentence").replaceChildren(...lit);
  }
  panels.before(...warnings.map((warning) => element("p", { className: "caution" }, `warning: ${warning}`)));
  if (changes.length) panels.before(changeList(changes.slice(0, MOST_CHANGES)));
  if (changes.length > MOST_CHANGES) {
    const rest = changes.slice(MOST_CHANGES);
    const summary = element("summary", {}, `and ${rest.length} more`);
    panels.before(element("details", { className: "more" }, summary, changeList(rest)));
  }
  if (input !== null) section.append(explanation(input, section.classList.contains("failed")));
  return section;
}

function changeList(changes) {
  const row = ({ kind, description, rules }) => [
    element("dt", { className: tone(kind) }, kind.replace("-", " ")),
    element("dd", {}, element("bdi", { dir: "ltr" }, description), element("small", {}, rules)),
  ];
  return element("dl", {}, ...changes.flatMap(row));
}

function explanation(input, hasFailed) {
  const [picture, text] = [element("div"), element("pre", { tabIndex: 0 }, "…")];
  const name = hasFailed ? "why it fails" : question.view === "changes" ? "input and explanation" : "explanation";
  const details = element("details", { className: "explanation" }, element("summary", {}, name), picture, text);
  details.refresh = async () => {
    const asked = question;
    try {
      const answer = await ask("/explanation", { ...asked, input });
      if (!answer || asked !== question) return;
      picture.replaceChildren(...(answer.html ? [parse(answer.html).querySelector(".panels")] : []));
      setText(text, answer.text);
    } catch (error) {
      setText(text, error instanceof Refusal ? error.message : "The server cannot be reached.");
    }
  };
  details.addEventListener("toggle", () => details.open && details.refresh());
  return details;
}

let lit = [];

byId("cards").addEventListener("pointerover", ({ target }) => {
  lit.forEach((part) => part.classList.remove("lit"));
  const token = target.closest("[data-token]")?.dataset.token;
  lit = token ? target.closest("section").querySelectorAll(`[data-token="${token}"]`) : [];
  lit.forEach((part) => part.classList.add("lit"));
});
