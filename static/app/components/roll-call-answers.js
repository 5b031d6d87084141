// Answering a roll call, as the hospital or as the host who hears it on the radio.

import { bySlug, facilityOf, flagsOf, isUnconfirmed, statusOf } from "../core/board.js";
import { button } from "./basics.js";
import { bedBody, bedFields } from "./bed-reports.js";
import { openForm } from "./form-dialog.js";
import { act } from "./receipt.js";
import { loadStatusForm, statusBody, statusFields } from "./status-requests.js";

/**
 * @typedef {object} Answer
 * @property {string} label
 * @property {string[]} [statuses] All that the hospital is on. None is only an acknowledgment.
 * @property {boolean} [ending] Whether it ends a status, which is previewed first.
 * @property {string} [adding] One that it is not on yet, which needs its form.
 */

/**
 * Put "no change" in words. A request that waits, or is overridden, is not called a status.
 * @param {Board} board
 * @param {Facility} facility
 * @param {Status[]} held
 */
function sayUnchanged(board, facility, held) {
  if (!held.length) return board.region.open_name;
  const inEffect = held.filter(({ slug }) =>
    facility.statuses.some(({ status, honoured }) => status === slug && honoured),
  );
  const requested = held.filter((status) => !inEffect.includes(status));
  const parts = [];
  if (inEffect.length) parts.push(inEffect.map(({ name }) => name).join(" and "));
  if (requested.length) parts.push(`requesting ${requested.map(({ name }) => name).join(" and ")}`);
  return `Still ${parts.join(", and ")}`;
}

/**
 * List what a facility can say, with "no change" first. One that is no ED usually just acknowledges.
 * @param {Board} board
 * @param {RollCallEntry} entry
 * @returns {Answer[]}
 */
function possibleAnswers(board, entry) {
  const facility = facilityOf(board, entry.slug);
  if (!facility || entry.limited_to?.length === 0) return [{ label: "Acknowledge" }];
  const declared = facility.statuses.filter(({ implied }) => !implied);
  const held = [...declared, ...facility.pending].map(({ status }) => statusOf(board, status));
  const besideOpen = held.filter((status) => status.turns_away === "some");
  /** @type {(status: Status, label?: string) => Answer} */
  const adding = (status, label = status.name) => {
    const kept = held.filter((other) => !status.line || other.line !== status.line);
    return { label, statuses: [...kept, status].map(({ slug }) => slug), adding: status.slug };
  };

  const answers = [];
  const expired = bySlug(board.legend, flagsOf(facility, "closure-lapsed")[0]?.status);
  if (entry.limited_to && !held.length && !isUnconfirmed(facility)) {
    answers.push({ label: "Acknowledge" });
  } else if (!isUnconfirmed(facility)) {
    answers.push({
      label: sayUnchanged(board, facility, held),
      statuses: held.map(({ slug }) => slug),
    });
  } else if (expired) {
    // "No change" is then the closure again, and any answer without it reopens the hospital.
    answers.push(adding(expired, `Still ${expired.name}`));
  }
  if (isUnconfirmed(facility) || besideOpen.length < held.length) {
    answers.push({
      label: board.region.open_name,
      statuses: besideOpen.map(({ slug }) => slug),
      ending: true,
    });
  }
  const allowed = board.legend.filter(({ slug }) => entry.limited_to?.includes(slug) ?? true);
  const others = allowed.filter((status) => !held.includes(status) && status !== expired);
  return [...answers, ...others.map((status) => adding(status))];
}

/**
 * @param {Board} board
 * @param {RollCall} call
 * @param {RollCallEntry} entry
 * @param {Answer} answer
 * @param {{ byPhone?: boolean, quiet?: boolean }} options
 */
async function giveAnswer(board, call, entry, answer, { byPhone, quiet }) {
  const { label, statuses, adding } = answer;
  const changesStatus = Boolean(adding || answer.ending);
  const region = board.region.slug;
  const plain = {
    region,
    path: `roll-calls/${call.number}/answers/${entry.slug}/`,
    body: { statuses },
  };
  const beds = call.augmented ? bySlug(board.beds.facilities, entry.slug) : undefined;
  if (!changesStatus && !beds && !byPhone) return void act(plain, { quiet });
  const form = adding ? await loadStatusForm(board, entry.slug, adding) : null;
  if (adding && !form) return;
  openForm({
    title: `${entry.name}: ${label}`,
    fields: [
      ...(form ? statusFields(form) : []),
      ...(beds ? bedFields(board, beds) : []),
      byPhone && { name: "phone_note", label: "Note", hint: "Why it did not answer the radio." },
    ],
    confirm: "Record the answer",
    previewed: changesStatus,
    quiet: quiet && !changesStatus,
    change: (values) => ({
      ...plain,
      preview: plain,
      body: {
        statuses,
        ...(form && statusBody(form, values)),
        ...(beds && bedBody(board, values)),
        by_phone: byPhone,
        note: values.phone_note,
      },
    }),
  });
}

/**
 * Make a button for each answer that a facility can give.
 * @param {Board} board
 * @param {RollCall} call
 * @param {RollCallEntry} entry
 * @param {{ byPhone?: boolean, quiet?: boolean }} options
 */
export function answerButtons(board, call, entry, options = {}) {
  return possibleAnswers(board, entry).map((answer) =>
    button(answer.label, () => giveAnswer(board, call, entry, answer, options)),
  );
}
