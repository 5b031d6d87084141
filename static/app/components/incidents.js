// What every page says of a mass-casualty incident, and a hospital's answer to one.

import { HOUR, now } from "../core/clock.js";
import { asSentence } from "./basics.js";
import { openForm } from "./form-dialog.js";

/** @type {{ kind: keyof Patients, label: string, tag: string, color: string }[]} */
export const TRIAGE = [
  { kind: "immediate", label: "Immediate", tag: "Red", color: "red" },
  { kind: "delayed", label: "Delayed", tag: "Yellow", color: "yellow" },
  { kind: "minor", label: "Minor", tag: "Green", color: "open" },
];

/**
 * The titles of the incidents that this page has opened, for which it needs no alarm.
 * @type {Set<FieldValue>}
 */
export const titlesSentFromHere = new Set();

/**
 * List the incidents whose patients may still be en route: open, or closed within the hour.
 * @param {Board} board
 */
export function recentIncidents(board) {
  const justClosed = board.closed_incidents.filter(
    ({ closed }) => closed && now() - Date.parse(closed) < HOUR,
  );
  return [...board.incidents, ...justClosed];
}

/**
 * List an incident's transports to one hospital. Their arrival is not tracked.
 * @param {Incident} incident
 * @param {string} facility
 */
export function transportsTo(incident, facility) {
  return incident.transports.filter((transport) => transport.facility === facility);
}

/**
 * Count the units that recent incidents have sent to a hospital.
 * @param {Board} board
 * @param {Facility} facility
 */
export function incidentUnits(board, facility) {
  return recentIncidents(board).flatMap((incident) => transportsTo(incident, facility.slug)).length;
}

/** @param {Patients} patients */
export function countPatients(patients) {
  return patients.immediate + patients.delayed + patients.minor;
}

/**
 * Write counts as "2 immediate, 1 minor", leaving out the zeros.
 * @param {Patients} patients
 */
export function sayPatients(patients) {
  const present = TRIAGE.filter(({ kind }) => patients[kind]);
  return present.map(({ kind }) => `${patients[kind]} ${kind}`).join(", ") || "none";
}

/**
 * Say by how many a hospital has been sent more than it can take. Empty if it has not.
 * @param {Offer} offer
 * @param {typeof TRIAGE} colors
 */
export function overCapacity({ left }, colors = TRIAGE) {
  if (!left) return "";
  const over = colors.filter(({ kind }) => left[kind] < 0);
  return over.map(({ kind }) => `${-left[kind]} ${kind}`).join(", ");
}

/** @param {Pick<Incident, "drill" | "title">} incident */
export function incidentTitle({ drill, title }) {
  return `${drill ? "DRILL" : "MCI"}: ${title}`;
}

/** @param {Incident} incident */
export function incidentSummary({ facilities, silent, left }) {
  const count = facilities.filter((offer) => offer.answered).length;
  const answered = `${count} of ${count + silent.length} have answered.`;
  return count ? `${answered} Room left: ${sayPatients(left)}.` : answered;
}

/**
 * @param {Board} board
 * @param {Incident} incident
 * @param {Offer} offer
 */
export function askForCapacity(board, incident, offer) {
  const sent = countPatients(offer.sent)
    ? ` Include those already sent: ${sayPatients(offer.sent)}.`
    : "";
  openForm({
    title: incidentTitle(incident),
    intro: `${asSentence(incident.description)} How many patients can ${offer.name} take in all?${sent}`,
    fields: TRIAGE.map(({ kind, label, tag, color }) => ({
      name: kind,
      label: `${label} (${tag.toLowerCase()})`,
      type: "stepper",
      color,
      required: true,
      value: offer.can_take?.[kind],
    })),
    confirm: "Send capacity",
    previewed: false,
    change: (body) => ({
      region: board.region.slug,
      path: `incidents/${incident.number}/answers/${offer.slug}/`,
      body,
    }),
  });
}
