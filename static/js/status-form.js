// The form for a status, made from what the plan asks for.

import { page } from "./api.js";
import { clockTime, length } from "./clock.js";
import { ask } from "./requests.js";

export const allowanceText = (allowance) => `${length(allowance.minutes_left)} of the allowance left.`;

function question({ field, label, type, choices, on_file: onFile }, known) {
  return {
    name: field,
    label,
    type,
    value: known[field],
    choices: [["", "Choose"], ...choices.map((choice) => [choice, choice])],
    hint: onFile && `Optional. On file since ${clockTime(onFile.time)}: ${onFile.value}`,
  };
}

export function fields(form, { declared, reason = declared?.reason, authorisers, askCaller = page.oversees }) {
  const known = Object.fromEntries((declared?.details ?? []).map(({ field, value }) => [field, value]));
  const optional = form.needs_reason ? "" : "Optional. ";
  return [
    { name: "reason", label: "Reason", hint: `${optional}Never a patient's name.`, suggestions: form.reasons, value: reason },
    form.authorized_by && { name: "authorized_by", label: "Authorised by", hint: form.authorized_by, suggestions: authorisers, value: declared?.authorized_by },
    ...form.questions.map((entry) => question(entry, known)),
    askCaller && { name: "requested_by", label: "Who at the hospital asked", hint: "Optional." },
  ];
}

export function body(form, values) {
  const { reason, authorized_by, requested_by } = values;
  const answers = Object.fromEntries(form.questions.map(({ field }) => [field, values[field]]));
  return { status: form.slug, reason, authorized_by, requested_by, answers };
}

/** `known` may give a `reason`, recent `authorisers`, and the `declared` status being updated. */
export function askForStatus(form, known) {
  const atOnce = form.turns_away === "all" ? "It takes effect at once, even with the form unfinished." : "";
  const path = `facilities/${page.facility}/statuses/`;
  ask({
    title: form.name,
    intro: [form.description, atOnce, ...form.allowances.map(allowanceText)].join(" "),
    fields: fields(form, known),
    confirm: known.declared ? `Renew ${form.name}` : `Confirm ${form.name}`,
    change: (values) => ({ path, body: body(form, values), previewed: { path, body: { status: form.slug } } }),
  });
}

export function askToPlan(form, known) {
  ask({
    title: `Plan ${form.name}`,
    intro: "It becomes a request at its start. Give times on the region's clock.",
    fields: [
      { name: "start", label: "Start", type: "time" },
      { name: "end", label: "End", type: "time", hint: "Optional." },
      ...fields(form, known),
    ],
    confirm: "Plan it",
    change: (values) => ({
      path: `facilities/${page.facility}/planned-outages/`,
      body: { ...body(form, values), start: values.start || null, end: values.end || null },
    }),
  });
}
