// Requesting, renewing, planning and ending a status, with the form that the plan asks for.

import { read } from "../core/api.js";
import { bySlug } from "../core/board.js";
import { formatDuration, formatTime } from "../core/clock.js";
import { oversees, viewerOf, worksOnlyAt } from "../core/page.js";
import { findMissing, openForm } from "./form-dialog.js";
import { act, showReceipt } from "./receipt.js";

/**
 * What a form starts with.
 * @typedef {object} Known
 * @property {string} [reason]
 * @property {string[]} [authorizers] Those named most recently.
 * @property {DeclaredStatus} [declared] The status that is being updated.
 */

/** @param {Schemas["Allowance"]} allowance */
export function allowanceText(allowance) {
  return `${formatDuration(allowance.minutes_left)} left before the limit on total time.`;
}

/**
 * List the fields of a status's form.
 * A closure takes effect however little is filled in, and an update keeps what was given before.
 * @param {StatusForm} form
 * @param {Known} known
 * @returns {Field[]}
 */
export function statusFields(form, { declared, reason = declared?.reason, authorizers } = {}) {
  const enforced = form.turns_away !== "all" && !declared;
  /** @type {Field[]} */
  const fields = [
    {
      name: "reason",
      label: "Reason",
      hint: "Never a patient's name.",
      required: enforced && form.needs_reason,
      suggestions: form.reasons,
      value: reason,
    },
  ];
  if (form.authorized_by) {
    fields.push({
      name: "authorized_by",
      label: "Authorized by",
      hint: form.authorized_by,
      required: enforced,
      suggestions: authorizers,
      value: declared?.authorized_by,
    });
  }
  for (const { field, label, type, choices, required, on_file: onFile } of form.questions) {
    fields.push({
      name: field,
      label,
      type,
      required: enforced && required,
      value: declared?.details.find((detail) => detail.field === field)?.value,
      choices: [["", "Choose"], ...choices.map((choice) => [choice, choice])],
      hint: onFile ? `On file since ${formatTime(onFile.time)}: ${onFile.value}` : "",
    });
  }
  return fields;
}

/**
 * @param {StatusForm} form
 * @param {FormValues} values
 */
export function statusBody(form, values) {
  const answers = Object.fromEntries(form.questions.map(({ field }) => [field, values[field]]));
  return { reason: values.reason, authorized_by: values.authorized_by, answers };
}

/**
 * Ask dispatch who called, when it acts for a hospital.
 * @param {Board} board
 * @returns {Field | false}
 */
export function callerField(board) {
  const label = "Who at the hospital asked";
  return oversees(viewerOf(board.region.slug)) && { name: "requested_by", label };
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {string} route
 * @returns {Change}
 */
export function facilityChange(board, facility, route) {
  return { region: board.region.slug, path: `facilities/${facility.slug}/${route}/` };
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {StatusForm} form
 * @param {Known} known
 */
export function openStatusForm(board, facility, form, known = {}) {
  const target = facilityChange(board, facility, "statuses");
  const isOwn = worksOnlyAt(viewerOf(board.region.slug), facility.slug);
  const atOnce =
    form.turns_away === "all" && "It takes effect at once, even with the form unfinished.";
  openForm({
    title: isOwn ? form.name : `${facility.short_name}: ${form.name}`,
    intro: [form.description, atOnce, ...form.allowances.map(allowanceText)]
      .filter(Boolean)
      .join(" "),
    fields: [...statusFields(form, known), callerField(board)],
    confirm: `${known.declared ? "Renew" : "Confirm"} ${form.name}`,
    change: (values) => ({
      ...target,
      body: { status: form.slug, requested_by: values.requested_by, ...statusBody(form, values) },
      preview: { ...target, body: { status: form.slug } },
    }),
  });
}

/**
 * Load the form of one status at one hospital, and say so if that fails.
 * @param {Board} board
 * @param {string} facility
 * @param {string} status
 */
export async function loadStatusForm(board, facility, status) {
  const change = { region: board.region.slug, path: `facilities/${facility}/forms/` };
  /** @type {StatusForm[] | null} */
  const forms = await read(change.path, { region: change.region });
  const form = forms && bySlug(forms, status);
  if (form) return form;
  const message = forms
    ? "You cannot request that status for this hospital."
    : "The server cannot be reached, so nothing was sent. Try again, or use phone or radio.";
  showReceipt(change, { outcome: "invalid", message });
  return null;
}

/**
 * Open a status's form from a page that has not loaded it.
 * @param {Board} board
 * @param {Facility} facility
 * @param {string} status
 */
export async function requestStatus(board, facility, status) {
  const form = await loadStatusForm(board, facility.slug, status);
  const declared = facility.statuses.find((entry) => entry.status === status && !entry.implied);
  if (form) openStatusForm(board, facility, form, { declared });
}

/**
 * Renew a status at one tap, or through its form if the plan wants something answered again.
 * @param {Board} board
 * @param {Facility} facility
 * @param {string} status
 */
export async function renewStatus(board, facility, status) {
  const change = { ...facilityChange(board, facility, "statuses"), body: { status } };
  if (await findMissing(change)) return requestStatus(board, facility, status);
  await act(change);
}

/**
 * End a status, a request for it or its outage. Ending a status comes with an undo.
 * @param {Board} board
 * @param {Facility} facility
 * @param {string} status
 */
export function endStatus(board, facility, status) {
  const declared = facility.statuses.some((entry) => entry.status === status);
  const undo = declared ? facilityChange(board, facility, `statuses/${status}/undo`) : undefined;
  return act(
    { ...facilityChange(board, facility, `statuses/${status}`), method: "DELETE" },
    { undo },
  );
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {StatusForm} form
 * @param {Known} known
 */
export function openPlanningForm(board, facility, form, known) {
  openForm({
    title: `Schedule ${form.name}`,
    intro: "It becomes a request at its start. Give times on the region's clock.",
    fields: [
      { name: "start", label: "Start", type: "time", required: true },
      { name: "end", label: "End", type: "time" },
      ...statusFields(form, known),
      callerField(board),
    ],
    confirm: "Schedule it",
    change: (values) => ({
      ...facilityChange(board, facility, "planned-outages"),
      body: {
        ...statusBody(form, values),
        status: form.slug,
        requested_by: values.requested_by,
        start: values.start || null,
        end: values.end || null,
      },
    }),
  });
}
