// The fields of a form in a dialog.

import { el } from "../core/dom.js";
import { button, stepper } from "./basics.js";

/** @param {Field} field */
function makeInput({ type, choices = [] }) {
  if (type === "confirmation") return el("input", { type: "checkbox" });
  if (type === "paragraph") return el("textarea");
  if (type === "date") return el("input", { type: "date" });
  if (type === "time") return el("input", { type: "datetime-local" });
  if (type === "choice") {
    return el(
      "select",
      {},
      choices.map(([value, text]) => el("option", { value }, text)),
    );
  }
  const inputmode = (type === "number" || type === "stepper") && "numeric";
  return el("input", { type: "text", autocomplete: "off", inputmode });
}

/**
 * Read a field. What is not a whole number goes as typed, for the server to say what is wrong.
 * @param {Field} field
 * @param {HTMLInputElement} input
 */
function readInput({ type }, input) {
  if (type === "confirmation") return input.checked;
  // A half-typed date has no value, and must not pass for a blank.
  if (input.validity.badInput) return "unfinished";
  const text = input.value.trim();
  const numeric = type === "number" || type === "stepper";
  return numeric && /^\d+$/.test(text) ? Number(text) : text;
}

/**
 * Enter text in a field, as if it had been typed.
 * @param {HTMLInputElement} input
 * @param {string} text
 */
export function fill(input, text) {
  input.value = text;
  input.dispatchEvent(new Event("input", { bubbles: true }));
  input.dispatchEvent(new Event("change", { bubbles: true }));
}

/**
 * @param {Field} field
 * @param {HTMLInputElement} input
 */
function labeled({ type, label, hint, color, required }, input) {
  const mark =
    required && type !== "stepper" && el("span.required", { "aria-hidden": "true" }, "Required");
  const words = el("span", {}, label, mark, hint && el("small", {}, hint));
  if (type === "confirmation") return el("label.tick", {}, input, words);
  if (type !== "stepper") return el("label.field", {}, words, input);
  input.ariaLabel = label;
  input.placeholder = "?";
  /** @param {number} step */
  const onStep = (step) => fill(input, String(Math.max((Number(input.value) || 0) + step, 0)));
  return el("div.field.spread", {}, words, stepper({ label, color, value: input, onStep }));
}

/**
 * @param {Field} field
 * @returns {Control & { input: HTMLInputElement }}
 */
export function makeControl(field) {
  const { name, faultName, required, value, suggestions = [] } = field;
  const input = /** @type {HTMLInputElement} */ (makeInput(field));
  input.name = name;
  input.ariaRequired = String(Boolean(required));
  if (field.type === "confirmation") input.checked = Boolean(value);
  else if (value !== undefined) input.value = String(value);

  const fault = el("small.urgent");
  const shortcuts = suggestions.map((text) => button(text, () => fill(input, text), "small"));
  const node = el(
    "div.control",
    { hidden: field.onlyIfAsked },
    labeled(field, input),
    fault,
    shortcuts.length > 0 && el("div.buttons", {}, shortcuts),
  );
  /** @param {string} [text] */
  const mark = (text) => {
    if (text) node.hidden = false;
    fault.textContent = text ?? "";
    input.setAttribute("aria-invalid", String(Boolean(text)));
  };
  input.oninput = () => mark();
  input.onchange = () => mark();
  return { name, faultName, required, node, input, mark, read: () => readInput(field, input) };
}
