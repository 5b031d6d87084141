// What there is to say about a hospital beside its status: why, what waits, and how fresh it is.

import { bareOutages, bySlug, flagsOf, statusOf } from "../core/board.js";
import { formatAge, formatTime, minutesSince } from "../core/clock.js";
import { el } from "../core/dom.js";
import { icon } from "./basics.js";
import {
  countPatients,
  incidentUnits,
  overCapacity,
  recentIncidents,
  sayPatients,
} from "./incidents.js";
import { elapsed } from "./times.js";

const AGING_MINUTES = 2 * 60;
const STALE_MINUTES = 6 * 60;

const LONG_WAIT_MINUTES = 30;

/** @typedef {{ text: string, urgent?: boolean }} Note */

/** @param {Schemas["Detail"]} detail */
export function detailValue({ value }) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return String(value);
}

/** @param {Schemas["Detail"][]} details */
export function detailTexts(details) {
  return details.map((detail) => `${detail.label}: ${detailValue(detail)}`);
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @returns {Note[]}
 */
function statusNotes(board, facility) {
  return facility.statuses.flatMap((declared) => {
    const { name, turns_away: turnsAway } = statusOf(board, declared.status);
    if (declared.held) return { text: `${name} not in effect. ${declared.held.message}.` };
    const facts = [declared.reason, ...detailTexts(declared.details)].filter(Boolean).join(" · ");
    const needsNoName = turnsAway !== "some" && facility.statuses.length === 1;
    const notes = [{ text: needsNoName ? facts : [name, facts].filter(Boolean).join(": ") }];
    if (declared.advisement) notes.push({ text: `Tell the patient: “${declared.advisement}”` });
    return notes;
  });
}

/**
 * Say what each recent incident has sent to a hospital. Those units are not among its runs.
 * @param {Board} board
 * @param {Facility} facility
 * @returns {Note[]}
 */
function incidentNotes(board, facility) {
  return recentIncidents(board).flatMap((incident) => {
    const offer = bySlug(incident.facilities, facility.slug);
    if (!offer || !countPatients(offer.sent)) return [];
    const urgent = Boolean(overCapacity(offer));
    const kind = incident.drill ? "DRILL" : "MCI";
    const label = [kind, incident.closed && "closed", urgent && "over capacity"].filter(Boolean);
    // The total comes first, since a narrow column cuts the rest off.
    const sent = `${countPatients(offer.sent)} sent (${sayPatients(offer.sent)})`;
    return { text: `${label.join(", ")}: ${sent}`, urgent };
  });
}

/**
 * List the notes on a hospital, the most pressing first.
 * @param {Board} board
 * @param {Facility} facility
 * @returns {Note[]}
 */
export function notesOf(board, facility) {
  /** @param {{ status: string | null }} entry */
  const nameOf = ({ status }) => statusOf(board, status).name;
  const notes = [
    flagsOf(facility, "opened").length > 0 && { text: "Opening not acknowledged", urgent: true },
    flagsOf(facility, "confirm-closure").length > 0 && {
      text: "Asked to confirm its closure",
      urgent: true,
    },
    ...incidentNotes(board, facility),
    ...facility.pending.map((request) => ({
      text: `Requesting ${nameOf(request)}, awaiting approval`,
    })),
    ...statusNotes(board, facility),
    ...bareOutages(facility).map((flag) => ({ text: `${nameOf(flag)}: equipment is out` })),
    ...facility.planned.slice(0, 1).map((outage) => {
      const waits = outage.deferred ? ", waiting for the closure to end" : "";
      return { text: `${nameOf(outage)} scheduled for ${formatTime(outage.start)}${waits}` };
    }),
  ];
  return notes.flatMap((note) => note || []).filter((note) => note.text);
}

/** @param {Note} note */
export function noteLine({ text, urgent }) {
  return el(urgent ? "div.remark.urgent" : "div.remark", {}, text);
}

/**
 * Whether a unit has been waiting long to offload at a hospital.
 * @param {Facility} facility
 */
export function hasLongWait({ ambulances }) {
  const since = ambulances.waiting_since;
  return Boolean(since && minutesSince(since) >= LONG_WAIT_MINUTES);
}

/**
 * Say how many units are en route to a hospital and waiting there. Null if none is.
 * @param {Board} board
 * @param {Facility} facility
 */
export function unitCounts(board, facility) {
  const { en_route: enRoute, waiting, waiting_since: since } = facility.ambulances;
  const queue =
    since &&
    el(
      hasLongWait(facility) ? "strong.urgent" : "strong",
      {},
      `${waiting} waiting, longest `,
      elapsed(since),
    );
  const sent = incidentUnits(board, facility);
  const counts = [
    enRoute > 0 && `${enRoute} en route`,
    sent > 0 && `${sent} from an incident`,
    queue,
  ].filter(Boolean);
  const parts = counts.map((count, index) => [index > 0 && " · ", count]);
  return counts.length ? el("span.ambulances", {}, parts) : null;
}

/**
 * @param {Board} board
 * @param {Facility} facility
 */
export function presenceText(board, { slug }) {
  if (!board.connected) return "";
  return `${board.connected.includes(slug) ? "Someone" : "Nobody"} there is connected.`;
}

/**
 * @param {Board} board
 * @param {Facility} facility
 */
export function contactText(board, facility) {
  const { confirmed } = facility;
  const words = confirmed ? `Last confirmed ${formatTime(confirmed)}.` : "Never confirmed.";
  return `${words} ${presenceText(board, facility)}`.trim();
}

/** @param {Facility} facility */
function freshnessOf({ confirmed }) {
  if (!confirmed) return "never";
  const minutes = minutesSince(confirmed);
  if (minutes >= STALE_MINUTES) return "stale";
  return minutes >= AGING_MINUTES ? "aging" : "fresh";
}

/**
 * Show how long ago a hospital confirmed its status, and whether anyone there is connected.
 * @param {Board} board
 * @param {Facility} facility
 */
export function contactSignal(board, facility) {
  const text = contactText(board, facility);
  const freshness = freshnessOf(facility);
  const connected = Boolean(board.connected?.includes(facility.slug));
  const age = facility.confirmed ? formatAge(facility.confirmed) : "never";
  return el(
    "span.contact",
    { role: "img", "aria-label": text, title: text },
    el("span.age", { "data-freshness": freshness }, age),
    el(
      "span.presence",
      { "data-connected": connected },
      board.connected && icon(connected ? "wifi" : "wifi-off"),
    ),
  );
}
