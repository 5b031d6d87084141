// An incident's hospitals and their room, as incident command and the wall both show them.

import { facilityOf, shutBy } from "../core/board.js";
import { formatDistance } from "../core/distance.js";
import { el } from "../core/dom.js";
import { phoneLink } from "./basics.js";
import { countPatients, sayPatients, TRIAGE } from "./incidents.js";
import { chip, statusChip } from "./status.js";
import { elapsed } from "./times.js";

/**
 * Rank a hospital by its room: for immediate patients first, then delayed, then minor.
 * @param {Offer} offer
 */
function roomOf({ left, unavailable }) {
  if (unavailable) return -2;
  if (!left) return -1;
  return TRIAGE.reduce((rank, { kind }) => rank * 1e4 + Math.max(left[kind], 0), 0);
}

/**
 * Order an incident's hospitals. Those with no distance come last, in the order that they had.
 * @param {Incident} incident
 * @param {"distance" | "room"} by
 */
export function sortedOffers(incident, by) {
  const nearestFirst = incident.facilities.toSorted(
    (a, b) => (a.kilometres ?? Number.MAX_VALUE) - (b.kilometres ?? Number.MAX_VALUE),
  );
  return by === "room" ? nearestFirst.sort((a, b) => roomOf(b) - roomOf(a)) : nearestFirst;
}

/**
 * Say how the room that is left comes about.
 * Patients beyond one hospital's offer, or at one with none, use up no other hospital's room.
 * @param {Incident} incident
 * @param {keyof Patients} kind
 */
function tallyDetail({ can_take: canTake, sent, left }, kind) {
  const withinOffers = canTake[kind] - left[kind];
  const beyondOffers = sent[kind] - withinOffers;
  const totals = `${canTake[kind]} offered, ${sent[kind]} sent`;
  return beyondOffers > 0 ? `${totals} (${beyondOffers} beyond offers)` : totals;
}

/**
 * Show the room left in all, for each triage color.
 * @param {Incident} incident
 */
export function roomTallies(incident) {
  const anyoneAnswered = incident.facilities.some((offer) => offer.answered);
  const tallies = TRIAGE.map(({ kind, label, color }) =>
    el(
      "div.tally",
      { "data-colour": color, "data-kind": kind },
      el("strong", {}, anyoneAnswered ? incident.left[kind] : "?"),
      el("span", {}, `${label} left`, el("small", {}, tallyDetail(incident, kind))),
    ),
  );
  return el("div.tallies", {}, tallies);
}

/**
 * Whether a hospital has yet to acknowledge one transport of an incident, or any.
 * @param {Board} board
 * @param {Incident} incident
 * @param {string} facility
 * @param {number} [transport]
 */
export function isUnacknowledged(board, incident, facility, transport) {
  const sent = facilityOf(board, facility)?.news.filter(
    (item) => item.kind === "incident-sent" && item.incident === incident.number,
  );
  return Boolean(sent?.some((item) => transport === undefined || item.transport === transport));
}

/** Give the headings of the cells that `offerCells` makes. */
export function offerHeadings() {
  return [
    el("th", { scope: "col" }, "Hospital"),
    el("th.offer-level", { scope: "col" }, "Trauma"),
    el("th.offer-distance", { scope: "col", title: "In a straight line" }, "Distance"),
    TRIAGE.map(({ label, color }) =>
      el("th.offer-room", { scope: "col" }, chip(label, color, "held")),
    ),
  ];
}

/**
 * @param {Board} board
 * @param {Offer} offer
 */
function offerStatus(board, { slug, unavailable }) {
  const facility = facilityOf(board, slug);
  if (unavailable && unavailable.reason !== "closed")
    return chip(unavailable.label, "unknown", "unknown");
  const status = facility && shutBy(board, facility);
  return status && statusChip(board, status);
}

/**
 * @param {Offer} offer
 * @param {keyof Patients} kind
 * @param {number} staged How many more are about to be sent.
 */
function roomFigure({ left, sent, can_take: canTake, unavailable }, kind, staged) {
  if (!left || !canTake || unavailable) {
    return el(
      "span.room",
      {},
      el("strong.muted", {}, unavailable ? "–" : "?"),
      sent[kind] > 0 && el("small", {}, `${sent[kind]} sent`),
    );
  }
  const room = left[kind] - staged;
  const figure =
    room < 0
      ? el("strong.over", {}, `${-room} over`)
      : el("strong", { "data-none": room === 0 }, room);
  return el(
    "span.room",
    {},
    figure,
    el("small.detail", {}, `sent ${sent[kind]}, max ${canTake[kind]}`),
  );
}

/**
 * Show a trauma center's level, and say so if it takes no trauma now.
 * @param {Facility | undefined} facility
 */
function traumaLevel(facility) {
  const isCenter = facility?.capabilities.includes("trauma") && "Trauma";
  const level = facility?.trauma_level ? `Level ${facility.trauma_level}` : isCenter;
  if (!level) return null;
  const isOut = facility?.availability.out_of_service.includes("trauma");
  return isOut ? el("span.level.urgent", {}, `${level}: out`) : el("span.level", {}, level);
}

/**
 * Make the cells of one hospital's row.
 * @param {Board} board
 * @param {Offer} offer
 * @param {{ staged?: Patients, control?: (kind: keyof Patients) => Child }} extras
 */
export function offerCells(board, offer, { staged, control } = {}) {
  const awaited = !offer.answered && !offer.unavailable;
  const uncounted = offer.unavailable && [
    "Room not counted.",
    countPatients(offer.sent) > 0 && ` Sent: ${sayPatients(offer.sent)}.`,
  ];
  const note = awaited
    ? [
        el("span.urgent", {}, "Awaiting response ", elapsed(offer.asked)),
        " ",
        phoneLink(offer.phone),
      ]
    : uncounted;
  return [
    el(
      "th",
      { scope: "row" },
      el("span.line", {}, offer.name, offerStatus(board, offer)),
      el(awaited ? "small.detail" : "small", {}, note),
    ),
    el("td.offer-level", {}, traumaLevel(facilityOf(board, offer.slug))),
    el(
      "td.offer-distance",
      {},
      offer.kilometres !== null && formatDistance(board, offer.kilometres),
    ),
    TRIAGE.map(({ kind, color }) =>
      el(
        "td.offer-room",
        { "data-colour": color, "data-kind": kind },
        el("div", {}, roomFigure(offer, kind, staged?.[kind] ?? 0), control?.(kind)),
      ),
    ),
  ];
}
