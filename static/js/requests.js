// Making a request: at one tap, or through a form that first says what will happen.

import { newKey, send } from "./api.js";
import { clockTime, now } from "./clock.js";
import { button, el, paint } from "./dom.js";

const TITLES = {
  accepted: "Accepted",
  overridden: "Recorded, but overridden",
  pending: "Waiting for approval",
  refused: "Refused",
  invalid: "Not sent",
  unknown: "No answer",
};
const FORECASTS = {
  accepted: "What will happen",
  overridden: "This will be overridden",
  pending: "This will wait for approval",
  refused: "This will be refused",
  invalid: "Check the form",
  unknown: "No preview",
};
const OUTCOME_SHOWN_FOR = 120_000;

let previewAgain = () => {};
let outcomeTimer = null;
let busy = false;

/** Call when the board changes, so that an open form keeps telling the truth. */
export const refreshPreview = () => previewAgain();

const outcome = (verdict, title) =>
  el(`p.outcome.${verdict.outcome}`, {}, el("strong", {}, title), verdict.message);

/** `quiet` is for a change whose success the page shows anyway. */
function announce(verdict, quiet) {
  const place = document.getElementById("outcome") ?? document.getElementById("own-outcome");
  paint(place, !(quiet && verdict.outcome === "accepted") && outcome(verdict, `${TITLES[verdict.outcome]} at ${clockTime(now())}`));
  if (place.firstChild) place.scrollIntoView({ block: "nearest" });
  clearTimeout(outcomeTimer);
  outcomeTimer = setTimeout(() => paint(place), OUTCOME_SHOWN_FOR);
  document.dispatchEvent(new Event("changed"));
}

export async function act(change, { quiet = false } = {}) {
  if (busy) return null;
  busy = true;
  const verdict = await send(change);
  busy = false;
  announce(verdict, quiet);
  return verdict;
}

/**
 * Open a form. `change` turns its values, by field name, into a request for `send`.
 * A field is {name, label, type, hint, value, choices, suggestions, faultOf, onlyIfAsked}, or one that is
 * ready made: {name, node, read, mark}. A form with `previewed: false` shows no forecast.
 */
export function ask({ title, intro, fields = [], confirm, change, previewed = true }) {
  const controls = fields.filter(Boolean).map((field) => (field.node ? field : control(field)));
  const request = () => change(Object.fromEntries(controls.map(({ name, read }) => [name, read()])));
  const submit = el("button.button.primary", {}, confirm);
  // The title takes the focus, so that a phone's keyboard does not cover the buttons.
  const form = el(
    "form",
    { novalidate: true },
    el("div.dialog-body.stack", {}, el("h2", { id: "dialog-title", tabindex: -1, autofocus: true }, title), intro && el("p.muted", {}, intro), controls.map(({ node }) => node)),
    el("div.dialog-foot.stack", {}, el("div", { id: "preview", role: "status" }), el("div.buttons", {}, submit, button("Cancel", () => dialog.close()))),
  );
  const dialog = el("dialog", { "aria-labelledby": "dialog-title" }, form);
  let asked = 0;
  let attempt = {};

  async function preview() {
    // What became of a request that got no answer matters more than any preview.
    if (attempt.unanswered || submit.disabled) return;
    if (!previewed) return paint("preview", attempt.refusal?.cloneNode(true));
    const mine = ++asked;
    const change = request();
    const verdict = await send(change.previewed ?? change, { query: "?preview=true&assume_complete=true" });
    if (verdict.outcome === "unknown") verdict.message = "The server cannot be reached.";
    if (mine === asked && dialog.open) paint("preview", !attempt.refusal && outcome(verdict, FORECASTS[verdict.outcome]), attempt.refusal?.cloneNode(true));
  }

  form.onchange = () => {
    attempt.refusal = null;
    preview();
  };
  form.onsubmit = async (event) => {
    event.preventDefault();
    const change = request();
    const content = JSON.stringify(change);
    // Repeating an unanswered request under its own key cannot do it twice.
    const key = attempt.unanswered && attempt.content === content ? attempt.key : newKey();
    submit.disabled = true;
    asked++;
    const verdict = await send(change, { key });
    submit.disabled = false;
    if (!dialog.open || ["accepted", "overridden", "pending"].includes(verdict.outcome)) {
      dialog.close();
      return announce(verdict, false);
    }
    const refusal = outcome(verdict, TITLES[verdict.outcome]);
    attempt = { key, content, refusal, unanswered: verdict.outcome === "unknown" };
    paint("preview", refusal.cloneNode(true));
    for (const { name, faultOf = name, mark } of controls) mark(verdict.missing?.includes(faultOf) ? "This is needed." : verdict.faults?.[faultOf]);
    form.querySelector("[aria-invalid=true]")?.focus();
  };
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  previewAgain = () => dialog.open && preview();
  preview();
}

function control({ name, faultOf, label, type = "text", hint, value, choices = [], suggestions = [], onlyIfAsked = false }) {
  const input = makeInput(type, choices);
  input.name = name;
  if (type === "confirmation") input.checked = Boolean(value);
  else if (value !== undefined) input.value = value;
  const fault = el("small.urgent");
  const words = el("span", {}, label, hint && el("small", {}, hint));
  const suggest = (text) =>
    button(text, () => {
      input.value = text;
      input.dispatchEvent(new Event("change", { bubbles: true }));
    }, "small");
  const node = el(
    "div.control",
    { hidden: onlyIfAsked },
    type === "confirmation" ? el("label.tick", {}, input, words) : el("label.field", {}, words, input),
    fault,
    suggestions.length > 0 && el("div.buttons", {}, suggestions.map(suggest)),
  );
  const mark = (text) => {
    node.hidden &&= !text;
    fault.textContent = text ?? "";
    input.setAttribute("aria-invalid", Boolean(text));
  };
  input.oninput = () => mark();
  input.onchange = () => mark();
  return { name, faultOf, node, mark, read: () => readInput(type, input) };
}

function makeInput(type, choices) {
  if (type === "confirmation") return el("input", { type: "checkbox" });
  if (type === "paragraph") return el("textarea");
  if (type === "date") return el("input", { type });
  if (type === "time") return el("input", { type: "datetime-local" });
  if (type !== "choice") return el("input", { type: "text", autocomplete: "off", inputmode: type === "number" && "numeric" });
  return el("select", {}, choices.map(([value, text]) => el("option", { value }, text)));
}

// What is not a whole number is sent as typed, for the server to say what is wrong with it.
function readInput(type, input) {
  if (type === "confirmation") return input.checked;
  const text = input.value.trim();
  return type === "number" && /^\d+$/.test(text) ? Number(text) : text;
}
