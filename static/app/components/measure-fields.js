// The fields in which measures are reported. They start blank, or an old value would look fresh.

import { formatAge } from "../core/clock.js";
import { el } from "../core/dom.js";
import { button } from "./basics.js";
import { fill, makeControl } from "./fields.js";

/**
 * A measure as a form asks for it.
 * @typedef {object} Question
 * @property {Schemas["MeasureDefinition"]} measure
 * @property {Omit<Schemas["MeasureReading"], "band" | "colour">} [last] What was last reported.
 * @property {string} name Its field's. With an underscore, it cannot clash with a plan's question.
 * @property {string} faultName The name under which the server reports its faults.
 */

/** @typedef {FieldValue | FormValues | null} Answer Null withdraws the last value. */
/** @typedef {import("./form-dialog.js").FieldGroup} FieldGroup */

export const CONFIRMED = "values_checked";
const NUMBER = /^[-+]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)$/;
const WITHDRAWING_DASH = "-";

export const NEDOCS_QUESTIONS = [
  { key: "patients", label: "Patients in the ED", hint: "With the waiting room and hallways." },
  { key: "admits", label: "Admitted patients waiting", hint: "Still in the ED." },
  { key: "ventilated", label: "Patients on ventilators", hint: "In the ED." },
  {
    key: "longest_admit_hours",
    label: "Longest admit wait, in hours",
    hint: "For an inpatient bed. 90 minutes is 1.5.",
    inHours: true,
  },
  {
    key: "door_to_bed_hours",
    label: "Latest door-to-bed time, in hours",
    hint: "The wait of the last patient who got a bed.",
    inHours: true,
  },
  { key: "ed_beds", label: "Beds in the ED", hint: "Full or empty.", remembered: true },
  { key: "inpatient_beds", label: "Beds in the hospital", hint: "Inpatient.", remembered: true },
];

/**
 * Name a further field of a question.
 * @param {Question} question
 * @param {string} part
 */
function nameOf({ name }, part) {
  return `${name}_${part}`;
}

/** @param {Question} question */
function hintFor({ measure, last }) {
  const stale = last?.stale ? " Stale." : "";
  const previous = last?.time ? `Last: ${last.text}, ${formatAge(last.time)} ago.${stale}` : "";
  return `${measure.description} ${previous}`.trim();
}

/**
 * Choose the phone keyboard for a number. The number pads have no minus sign.
 * @param {Question["measure"]} measure
 */
function keyboardFor({ plausible_min: lowest, decimals }) {
  if (lowest !== null && lowest < 0) return "text";
  return decimals === 0 ? "numeric" : "decimal";
}

/**
 * Make the button that withdraws the last value. While it is pressed, the inputs are disabled.
 * @param {Question} question
 * @param {HTMLInputElement[]} inputs
 * @returns {Control}
 */
function withdrawControl(question, inputs) {
  const isPressed = () => node.ariaPressed === "true";
  const toggle = () => {
    node.ariaPressed = String(!isPressed());
    for (const input of inputs) input.disabled = isPressed();
    node.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const node = button(["Withdraw", spokenName(question)], toggle, "small");
  node.ariaPressed = "false";
  return { name: nameOf(question, "withdrawn"), node, read: isPressed, mark() {} };
}

/** @param {Question} question */
function spokenName({ measure }) {
  return el("span.spoken", {}, `: ${measure.name}`);
}

/**
 * @param {Question} question
 * @returns {FieldGroup}
 */
function singleField(question) {
  const { measure, last, faultName } = question;
  const control = makeControl({
    name: question.name,
    faultName,
    label: measure.unit ? `${measure.name} (${measure.unit})` : measure.name,
    hint: hintFor(question),
    type: measure.type === "choice" || measure.type === "date" ? measure.type : "text",
    choices: [["", "Choose"], ...measure.choices.map((choice) => [choice, choice])],
  });
  if (measure.type === "number") control.input.inputMode = keyboardFor(measure);
  const node = el("div.measure-field", {}, control.node);
  if (!last) return { node, controls: [control] };

  const withdraw = withdrawControl(question, [control.input]);
  const repeat = () => {
    if (withdraw.read()) withdraw.node.click();
    fill(control.input, String(last.value));
  };
  const same = button(["Same", spokenName(question)], repeat, "small");
  node.append(el("div.buttons", {}, same, withdraw.node));
  return { node, controls: [control, withdraw] };
}

/**
 * @param {Question} question
 * @returns {FieldGroup}
 */
function nedocsFields(question) {
  const { measure, last, faultName } = question;
  const answers = NEDOCS_QUESTIONS.map(({ key, label, hint, inHours, remembered }) => {
    const before = last?.inputs?.[key];
    const reminder = remembered ? "Remembered." : `Last: ${before}.`;
    const control = makeControl({
      name: nameOf(question, key),
      faultName: `${faultName}.${key}`,
      label,
      hint: before === undefined ? hint : `${hint} ${reminder}`,
      value: remembered ? before : undefined,
    });
    control.input.inputMode = inHours ? "decimal" : "numeric";
    return control;
  });
  const inputs = answers.map(({ input }) => input);
  const withdraw = last && withdrawControl(question, inputs);
  const scoreFault = el("small.urgent");
  /** @type {Control} */
  const score = {
    name: question.name,
    faultName,
    node: scoreFault,
    read: () => "",
    mark: (text) => scoreFault.replaceChildren(text ?? ""),
  };
  const controls = [...answers, score, ...(withdraw ? [withdraw] : [])];
  const node = el(
    "fieldset.nedocs-fields",
    { oninput: () => score.mark() },
    el("legend", {}, measure.name),
    el("small", {}, hintFor(question)),
    controls.map((control) => control.node),
  );
  return { node, controls };
}

/**
 * Make the fields for some measures, and the box that confirms an implausible value.
 * The box appears when the server asks for it, and goes again when any value changes.
 * @param {Question[]} questions
 * @param {{ label: string, faultName: string }} confirmation
 * @returns {FieldGroup}
 */
export function measureFields(questions, confirmation) {
  const groups = questions.map((question) =>
    question.measure.type === "nedocs" ? nedocsFields(question) : singleField(question),
  );
  const box = makeControl({
    ...confirmation,
    name: CONFIRMED,
    type: "confirmation",
    onlyIfAsked: true,
  });
  /** @param {Event} event */
  const oninput = ({ target }) => {
    if (target === box.input) return;
    box.input.checked = false;
    box.node.hidden = true;
  };
  const nodes = groups.map((group) => group.node);
  /** @param {string} [text] */
  const mark = (text) => {
    box.mark(text);
    // On a long form, the end is several screens away from the value in doubt.
    if (text) nodes.find((node) => node.querySelector("small.urgent:not(:empty)"))?.after(box.node);
  };
  return {
    node: el("div.stack", { oninput }, nodes, box.node),
    controls: [...groups.flatMap((group) => group.controls), { ...box, mark }],
  };
}

/**
 * Read typed text as a number. What is not one stays as it was typed.
 * @param {FieldValue} typed
 */
function asNumber(typed) {
  return NUMBER.test(String(typed)) ? Number(String(typed).replaceAll(",", "")) : typed;
}

/**
 * Read NEDOCS's answers. The remembered bed counts, left as they were, are not a report.
 * @param {Question} question
 * @param {FormValues} values
 */
function readNedocs(question, values) {
  /** @type {FormValues} */
  const answers = {};
  let isReported = false;
  for (const { key, remembered } of NEDOCS_QUESTIONS) {
    const answer = asNumber(values[nameOf(question, key)]);
    const isUntouched = answer === "" || (remembered && answer === question.last?.inputs?.[key]);
    answers[key] = answer;
    if (!isUntouched) isReported = true;
  }
  return isReported ? answers : "";
}

/**
 * @param {Question} question
 * @param {FormValues} values
 * @returns {Answer}
 */
function readAnswer(question, values) {
  if (values[nameOf(question, "withdrawn")]) return null;
  if (question.measure.type === "nedocs") return readNedocs(question, values);
  const typed = values[question.name] ?? "";
  if (question.measure.type !== "number") return typed;
  return typed === WITHDRAWING_DASH ? null : asNumber(typed);
}

/**
 * Read what was entered, by the measure's slug. A measure that was left blank is left out.
 * @param {Question[]} questions
 * @param {FormValues} values
 */
export function readAnswers(questions, values) {
  /** @type {Record<string, Answer>} */
  const answers = {};
  for (const question of questions) {
    const answer = readAnswer(question, values);
    if (answer !== "") answers[question.measure.slug] = answer;
  }
  return answers;
}

/**
 * Say why a report cannot be sent yet: it is empty, or a number is missing or mistyped.
 * @param {Question[]} questions
 * @param {FormValues} values
 * @returns {Verdict | null}
 */
export function checkAnswers(questions, values) {
  /** @type {Record<string, string>} */
  const faults = {};
  const sentences = [];
  for (const question of questions) {
    const { measure, faultName } = question;
    const answer = readAnswer(question, values);
    if (answer === null || answer === "") continue;
    if (measure.type === "number" && typeof answer !== "number") {
      faults[faultName] = "Give a number, in digits.";
      sentences.push(`${measure.name} needs a number.`);
    } else if (measure.type === "nedocs") {
      const lacking = Object.entries(answer).filter(([, given]) => typeof given !== "number");
      for (const [key] of lacking) faults[`${faultName}.${key}`] = "Give a number. Zero counts.";
      const count = lacking.length === 1 ? "1 more number" : `${lacking.length} more numbers`;
      if (lacking.length) sentences.push(`${measure.name} needs ${count} for a score.`);
    }
  }
  if (!Object.keys(readAnswers(questions, values)).length) {
    sentences.push("Enter at least one value.");
  }
  return sentences.length ? { outcome: "invalid", message: sentences.join(" "), faults } : null;
}
