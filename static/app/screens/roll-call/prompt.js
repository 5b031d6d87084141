// The host's prompt. It holds on one step until Next, whoever settles that step and however, so
// that no button ever turns into another hospital's under the host's finger.

import { button, callButton, phoneLink } from "../../components/basics.js";
import { formButton } from "../../components/form-dialog.js";
import { centerConfirmsButton } from "../../components/panels.js";
import { act } from "../../components/receipt.js";
import { answerButtons } from "../../components/roll-call-answers.js";
import { chipsOf } from "../../components/status.js";
import { bySlug, facilityOf } from "../../core/board.js";
import { el } from "../../core/dom.js";

/** @typedef {Schemas["Step"]} Step */

const TITLES = {
  "first-call": "First call",
  "second-call": "Second call",
  "last-call": "Last attempt",
  phone: "Follow up by phone",
  recap: "Give the recap",
  confirm: "Get dispatch's confirmation",
  close: "Close the roll call",
};

/** @type {{ call: number, step: Step } | null} */
let held = null;

/**
 * @param {Step} one
 * @param {Step} other
 */
function isSameStep(one, other) {
  return one.step === other.step && one.facility === other.facility;
}

/**
 * Give the step that the host is on, which the server may have left behind.
 * @param {RollCall} call
 */
export function heldStep(call) {
  if (!call.next) return null;
  // While the step is the same its words stay current, since a recap must be true when it is read.
  if (held?.call !== call.number || isSameStep(held.step, call.next)) {
    held = { call: call.number, step: call.next };
  }
  return held.step;
}

/**
 * @param {RollCall} call
 * @param {string} route
 * @param {object} [body]
 */
function post(call, route, body) {
  return act({ path: `roll-calls/${call.number}/${route}/`, body }, { quiet: true });
}

/**
 * @param {RollCall} call
 * @param {RollCallEntry} entry
 * @param {Step["step"]} attempt
 */
function noAnswerButton(call, entry, attempt) {
  const route = `attempts/${entry.slug}`;
  if (attempt !== "phone") return button("No answer", () => post(call, route, { attempt }));
  return formButton("No answer", () => ({
    title: `${entry.name} was not reached`,
    fields: [
      {
        name: "note",
        label: "What happened",
        required: true,
        suggestions: ["Nobody picked up", "Line busy", "Left a message"],
      },
    ],
    confirm: "Note it",
    previewed: false,
    quiet: true,
    change: ({ note }) => ({
      path: `roll-calls/${call.number}/${route}/`,
      body: { attempt, note },
    }),
  }));
}

/**
 * @param {Board} board
 * @param {RollCall} call
 * @param {Step} step
 * @returns {Child}
 */
function stepButtons(board, call, { step, facility }) {
  if (step === "recap")
    return button("I have given the recap", () => post(call, "recap"), "primary");
  if (step === "close") return button("Close the roll call", () => post(call, "close"), "primary");
  const center = step === "confirm" && bySlug(call.centres, facility);
  if (center) return centerConfirmsButton(board, center, "primary");
  const entry = bySlug(call.entries, facility);
  if (!entry) return null;
  const byPhone = step === "phone";
  return [
    byPhone && callButton(entry.phone),
    answerButtons(board, call, entry, { byPhone, quiet: true }),
    noAnswerButton(call, entry, step),
  ];
}

/**
 * Give a step's words, with the number to call as a link.
 * @param {RollCall} call
 * @param {Step} step
 */
function scriptOf(call, { facility, words }) {
  const phone = bySlug(call.entries, facility)?.phone;
  if (!phone) return words;
  return words.split(phone).map((part, index) => [index > 0 && phoneLink(phone), part]);
}

/**
 * Say how a step was settled.
 * @param {RollCall} call
 * @param {Step} step
 */
function resultOf(call, { step, facility }) {
  if (step === "recap")
    return call.recapped ? "The recap is recorded." : "Someone has yet to be called.";
  const center = step === "confirm" && bySlug(call.centres, facility);
  if (center)
    return center.confirmed ? `${center.name} has confirmed.` : "The roll call has moved on.";
  const entry = bySlug(call.entries, facility);
  if (!entry) return "The roll call has moved on.";
  if (!entry.answered) return `No answer from ${entry.name}.`;
  return `${entry.name} answered${entry.by === "console" ? " on its own screen" : ""}: ${entry.answer}.`;
}

/**
 * @param {Board} board
 * @param {RollCall} call
 * @param {() => void} render Draws the page again.
 */
export function promptCard(board, call, render) {
  const step = heldStep(call);
  if (!step || !call.next) return null;
  const settled = !isSameStep(step, call.next);
  const advance = () => {
    held = null;
    render();
  };
  const closeEarly = formButton(
    "Close early",
    () => ({
      intro: "Whoever has not answered is recorded as no answer.",
      confirm: "Close the roll call",
      change: () => ({ path: `roll-calls/${call.number}/close/` }),
    }),
    "quiet",
  );
  const name = bySlug([...call.entries, ...call.centres], step.facility)?.name;
  const facility = facilityOf(board, step.facility);
  // Next is above the answers, where nothing else ever is, so a double tap does nothing more.
  const next = el(
    "button.button.primary",
    { type: "button", disabled: !settled, onclick: advance },
    "Next",
  );
  return el(
    "section.card.prompt",
    { "data-key": `${call.number} ${step.step} ${step.facility}`, "data-step": step.step },
    el(
      "div.card-head",
      {},
      el("h2", {}, TITLES[step.step], name && `: ${name}`),
      (step.step !== "close" || settled) && next,
    ),
    el(
      "div.item",
      {},
      el("p.script", {}, scriptOf(call, step)),
      facility && el("div.line.muted", {}, "The board shows", chipsOf(board, facility)),
      el("fieldset.buttons", { disabled: settled }, stepButtons(board, call, step)),
      settled && el("p.outcome.accepted", {}, resultOf(call, step), " Press Next."),
    ),
    step.step !== "close" && el("div.footnote", {}, closeEarly),
  );
}
