// A form in a dialog, which says what will happen before it is sent.

import { newKey, send } from "../core/api.js";
import { closeOnBack } from "../core/back.js";
import { el, paint } from "../core/dom.js";
import { page } from "../core/page.js";
import { cover } from "../core/stray-taps.js";
import { onAnyChange } from "../live/boards.js";
import { button } from "./basics.js";
import { makeControl } from "./fields.js";
import { showReceipt, succeeded, verdictNote } from "./receipt.js";

const FORECASTS = {
  accepted: "What will happen",
  overridden: "This will be overridden",
  pending: "This will wait for approval",
  refused: "This is not allowed",
  invalid: "Check the form",
  unknown: "No preview",
};
const REQUIRED = "This is required.";
const TYPING_PAUSE = 300;

/**
 * Several controls that are laid out together.
 * @typedef {{ node: HTMLElement, controls: Control[] }} FieldGroup
 */

/**
 * @typedef {object} FormOptions
 * @property {string} title
 * @property {string} confirm The words on its button.
 * @property {(values: FormValues) => Change} change Turns its values, by name, into a request.
 * @property {string} [dismiss] The words on its other button, where "Cancel" would mislead.
 * @property {string} [intro]
 * @property {(Field | Control | FieldGroup | false | null | undefined | "")[]} [fields]
 * @property {boolean} [previewed] Whether to show a forecast, as it does by default.
 * @property {boolean} [previewedWhileTyping] Whether the forecast follows each pause in typing.
 * @property {(values: FormValues) => Verdict | null} [precheck] Says why it is not ready to send.
 * @property {boolean} [quiet] Whether to give no receipt for success.
 */

/** @type {FormDialog | null} */
let openDialog = null;

/**
 * Ask the server whether a change lacks anything, which neither makes it nor logs a refusal.
 * @param {Change} change
 * @returns {Promise<Verdict | null>} The refusal that it would get for that, if any.
 */
export async function findMissing(change) {
  /** @type {Verdict} */
  const trial = await send(change, { query: "?preview=true" });
  return trial.outcome === "refused" && trial.missing?.length ? trial : null;
}

class FormDialog {
  #options;
  #controls;
  #submitButton;
  #forecast = el("div.stack", { id: "preview", role: "status" });
  #dialog;
  #lastAsked = 0;
  #typingTimer = 0;
  /**
   * The last sending that failed. It is shown in place of the forecast.
   * @type {{ key: string, content: string, verdict: Verdict } | null}
   */
  #failure = null;

  /** @param {FormOptions} options */
  constructor(options) {
    const { title, intro, confirm, fields = [] } = options;
    this.#options = options;
    const parts = fields.flatMap((field) => {
      if (!field) return [];
      return "node" in field ? field : makeControl(field);
    });
    this.#controls = parts.flatMap((part) => ("controls" in part ? part.controls : part));
    this.#submitButton = /** @type {HTMLButtonElement} */ (
      el("button.button.primary", {}, confirm)
    );
    // The title takes the focus, so that a phone's keyboard does not cover the buttons.
    const heading = el("h2", { id: "dialog-title", tabindex: -1, autofocus: true }, title);
    const cancel = button(options.dismiss ?? "Cancel", () => this.close());
    const form = el(
      "form",
      { novalidate: true },
      el("div.alarm-echo"),
      el(
        "div.dialog-body.stack",
        {},
        heading,
        intro && el("p.muted", {}, intro),
        parts.map(({ node }) => node),
      ),
      el(
        "div.dialog-foot.stack",
        {},
        this.#forecast,
        el("div.buttons", {}, this.#submitButton, cancel),
      ),
    );
    form.onchange = () => {
      this.#forgetFailure();
      this.preview();
    };
    form.oninput = () => {
      if (!options.previewedWhileTyping) return;
      this.#forgetFailure();
      clearTimeout(this.#typingTimer);
      this.#typingTimer = setTimeout(() => this.preview(), TYPING_PAUSE);
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      this.#submit();
    };
    this.#dialog = /** @type {HTMLDialogElement} */ (
      el("dialog", { "aria-labelledby": "dialog-title" }, form)
    );
  }

  open() {
    document.body.append(this.#dialog);
    this.#dialog.showModal();
    const releaseBack = closeOnBack(() => this.close());
    this.#dialog.onclose = () => {
      releaseBack();
      this.#dialog.remove();
    };
    document.dispatchEvent(new Event("dialog-opened"));
    this.preview();
  }

  close() {
    this.#dialog.close();
  }

  get region() {
    return this.#change().region ?? page.region;
  }

  /** @returns {FormValues} */
  #values() {
    return Object.fromEntries(this.#controls.map((control) => [control.name, control.read()]));
  }

  #change() {
    return this.#options.change(this.#values());
  }

  #forgetFailure() {
    // What became of a request that got no answer matters more than any forecast.
    if (this.#failure?.verdict.outcome !== "unknown") this.#failure = null;
  }

  /** Show what sending would do, taking the form as complete. */
  async preview() {
    if (!this.#dialog.open || this.#failure || this.#submitButton.disabled) return;
    if (this.#options.previewed === false) return paint(this.#forecast);
    const asked = ++this.#lastAsked;
    const unready = this.#options.precheck?.(this.#values());
    if (unready) return paint(this.#forecast, el("p.muted", {}, unready.message));
    const change = this.#change();
    const query = "?preview=true&assume_complete=true";
    /** @type {Verdict} */
    const verdict = await send({ ...change, ...change.preview }, { query });
    if (verdict.outcome === "unknown") verdict.message = "The server cannot be reached.";
    if (asked !== this.#lastAsked) return;
    paint(this.#forecast, verdictNote(verdict, FORECASTS[verdict.outcome]));
  }

  /** @param {(control: Control) => string | undefined} faultOf */
  #markFaults(faultOf) {
    for (const control of this.#controls) control.mark(faultOf(control));
    const first = this.#dialog.querySelector("[aria-invalid=true]");
    if (first instanceof HTMLElement) first.focus();
  }

  async #submit() {
    const blank = this.#controls.filter((control) => control.required && isBlank(control.read()));
    if (blank.length)
      return this.#markFaults((control) => (blank.includes(control) ? REQUIRED : undefined));
    const unready = this.#options.precheck?.(this.#values());
    if (unready) return this.#showFaults(unready);

    const change = this.#change();
    const content = JSON.stringify(change);
    // Repeating an unanswered request under its own key cannot do it twice.
    const unanswered = this.#failure?.verdict.outcome === "unknown" ? this.#failure : null;
    const key = unanswered?.content === content ? unanswered.key : newKey();
    this.#submitButton.disabled = true;
    this.#lastAsked++;
    const checks = this.#options.previewed !== false && !unanswered;
    const incomplete = checks ? await findMissing(change) : null;
    /** @type {Verdict} */
    const verdict = incomplete
      ? { ...incomplete, outcome: "invalid" }
      : await send(change, { key });
    this.#submitButton.disabled = false;

    if (succeeded(verdict) || !this.#dialog.open) {
      cover(this.#submitButton);
      this.close();
      return showReceipt(change, verdict, { quiet: this.#options.quiet });
    }
    this.#failure = { key, content, verdict };
    this.#showFaults(verdict);
  }

  /** @param {Verdict} verdict */
  #showFaults(verdict) {
    this.#lastAsked++;
    clearTimeout(this.#typingTimer);
    paint(this.#forecast, verdictNote(verdict));
    this.#markFaults(({ name, faultName = name }) =>
      verdict.missing?.includes(faultName) ? REQUIRED : verdict.faults?.[faultName],
    );
  }
}

/**
 * Whether a field has no answer. Zero is an answer, and an unchecked box is not.
 * @param {FieldValue} value
 */
function isBlank(value) {
  return value === "" || value === false || (Array.isArray(value) && !value.length);
}

/** @param {FormOptions} options */
export function openForm(options) {
  openDialog?.close();
  openDialog = new FormDialog(options);
  openDialog.open();
}

/**
 * Make a button that opens a form, with its own words as the title and the confirmation.
 * @param {string} label
 * @param {() => Omit<FormOptions, "title" | "confirm"> & Partial<FormOptions>} describe
 * @param {string} [kind]
 */
export function formButton(label, describe, kind) {
  return button(label, () => openForm({ title: label, confirm: label, ...describe() }), kind);
}

// An open forecast is advice about this person's own request, and must keep telling the truth.
onAnyChange((region, events) => {
  if (events.length && region === openDialog?.region) openDialog.preview();
});
