// How a status looks. Color never stands alone: a chip also has a word and a shape.

import {
  bareOutages,
  bySlug,
  colorOf,
  comingTurns,
  flagsOf,
  isOpen,
  isUnconfirmed,
  shutBy,
  shutsEd,
  statusOf,
} from "../core/board.js";
import { formatTime } from "../core/clock.js";
import { el } from "../core/dom.js";
import { deadline } from "./times.js";

export const UNCONFIRMED = "Closure expired, not confirmed";
// For statuses that would otherwise look alike, having one color and turning the same people away.
const SPARE_SHAPES = ["star", "bars", "chevron", "half"];

/**
 * One thing that is true of a hospital now.
 * @typedef {object} Badge
 * @property {HTMLElement} chip
 * @property {Child} [when] Its timing, in words.
 * @property {string | null} [due] When it next changes, or needs an update.
 * @property {boolean} [urgent] Whether that is soon, or past.
 * @property {Status} [status]
 * @property {boolean} [lifted] Whether it tells of a status that turns nobody away for now.
 */

/**
 * @param {Child} name
 * @param {string} color
 * @param {string} shape
 */
export function chip(name, color, shape) {
  return el("span.chip", { "data-colour": color, "data-shape": shape }, el("span", {}, name));
}

/** @param {string} name */
export function openChip(name) {
  return chip(name, "open", "open");
}

/**
 * Give a status its shape: that of whom it turns away, unless an earlier one looks just the same.
 * @param {Board} board
 * @param {Status} status
 */
function shapeOf(board, status) {
  const alike = board.legend.filter(
    (other) => other.colour === status.colour && other.turns_away === status.turns_away,
  );
  const position = alike.findIndex(({ slug }) => slug === status.slug);
  return position > 0 ? SPARE_SHAPES[(position - 1) % SPARE_SHAPES.length] : status.turns_away;
}

/**
 * @param {Board} board
 * @param {Status} status
 * @param {Child} words
 */
export function statusChip(board, status, words = status.name) {
  return chip(words, status.colour, shapeOf(board, status));
}

/**
 * Say when a declared status next changes or needs attention.
 * @param {DeclaredStatus} declared
 * @returns {Pick<Badge, "when" | "due" | "urgent">}
 */
export function timingOf({ held, overdue, expiring, expires, update_due: updateDue, since }) {
  if (held) return { when: held.until && ["open until ", deadline(held.until)], due: held.until };
  if (overdue && updateDue) {
    return { when: `update overdue since ${formatTime(updateDue)}`, due: updateDue, urgent: true };
  }
  if (updateDue && (!expires || Date.parse(updateDue) < Date.parse(expires))) {
    return { when: ["update by ", deadline(updateDue)], due: updateDue, urgent: expiring };
  }
  if (expires) return { when: ["until ", deadline(expires)], due: expires, urgent: expiring };
  return { when: `since ${formatTime(since)}` };
}

/**
 * Say when a status in effect next changes, which may be when a rotation will open its hospital.
 * @param {Board} board
 * @param {Facility} facility
 * @param {DeclaredStatus} declared
 * @returns {Pick<Badge, "when" | "due" | "urgent">}
 */
function nextChange(board, facility, declared) {
  const timing = timingOf(declared);
  const rotations = board.rotations.filter(({ status }) => status === declared.status);
  const turn = rotations.flatMap(comingTurns).find((entry) => entry.facility === facility.slug);
  if (!turn || (timing.due && Date.parse(timing.due) <= Date.parse(turn.start))) return timing;
  return { when: ["opens at ", deadline(turn.start)], due: turn.start };
}

/**
 * List the badges of a hospital that is open: as an ED or, in a specialty sector, for that alone.
 * A facility that is not an ED never shows as open, and has its kind there instead.
 * @param {Board} board
 * @param {Facility} facility
 * @param {Sector} [sector]
 * @returns {Badge[]}
 */
function openBadges(board, facility, sector) {
  if (!facility.is_ed) return [{ chip: chip(facility.kind_name, "grey", "kind") }];
  if (!isOpen(facility, sector)) return [];
  const { open_name: openName } = board.region;
  if (!facility.open) {
    const specialty = bySlug(board.capabilities, sector?.specialty)?.name;
    return [{ chip: openChip(`${openName} for ${specialty}`) }];
  }
  const onTurn = facility.statuses.some(
    ({ held, status }) => held?.kind === "turn" && shutsEd(statusOf(board, status)),
  );
  return onTurn ? [] : [{ chip: openChip(openName) }];
}

/**
 * List the turns that a rotation gives a hospital. One from a single status does not open a
 * hospital that another status shuts.
 * @param {Board} board
 * @param {Facility} facility
 * @returns {Badge[]}
 */
function turnBadges(board, facility) {
  return facility.statuses.flatMap(({ held, status: slug }) => {
    if (held?.kind !== "turn") return [];
    const status = statusOf(board, slug);
    const opens = facility.open && shutsEd(status);
    const name = opens
      ? `${board.region.open_name}: ${held.name}`
      : `${held.name}: ${status.name} lifted`;
    const when = held.until && [opens ? "open until " : "until ", deadline(held.until)];
    return { chip: chip(name, held.colour, "turn"), when, due: held.until, lifted: !opens };
  });
}

/**
 * List everything that a hospital is, the ED itself first.
 * @param {Board} board
 * @param {Facility} facility
 * @param {Sector} [sector]
 * @returns {Badge[]}
 */
export function badgesOf(board, facility, sector) {
  const gravity = ["all", "most", "some", "nobody"];
  const inEffect = facility.statuses
    .filter((declared) => declared.honoured)
    .map((declared) => ({
      status: statusOf(board, declared.status),
      ...nextChange(board, facility, declared),
    }))
    .sort((a, b) => gravity.indexOf(a.status.turns_away) - gravity.indexOf(b.status.turns_away))
    .map((badge) => ({ ...badge, chip: statusChip(board, badge.status) }));
  const lapses = flagsOf(facility, "closure-lapsed").map((flag) => ({
    chip: chip(UNCONFIRMED, "unknown", "unknown"),
    when: `since ${formatTime(flag.since)}`,
  }));
  const orders = flagsOf(facility, "forced-open").map(({ until }) => ({
    chip: chip("Forced open", "blue", "turn"),
    when: until && ["until ", deadline(until)],
    due: until,
  }));
  const outages = bareOutages(facility).map((flag) => {
    const status = statusOf(board, flag.status);
    return { status, chip: statusChip(board, status), when: `out since ${formatTime(flag.since)}` };
  });
  const turns = turnBadges(board, facility);
  return [
    ...openBadges(board, facility, sector),
    ...lapses,
    ...inEffect,
    ...turns,
    ...orders,
    ...outages,
  ];
}

/**
 * @param {Board} board
 * @param {Facility} facility
 */
export function chipsOf(board, facility) {
  return badgesOf(board, facility).map((badge) => badge.chip);
}

/**
 * Show a chip with its timing beside it.
 * @param {Badge} badge
 */
export function badgeLine(badge) {
  const when = badge.when && el("span.when", { "data-urgent": badge.urgent }, badge.when);
  return el("div.line", {}, badge.chip, when);
}

/** @param {Pick<Neighbor, "open" | "state" | "statuses">} neighbor */
export function neighborChips({ open, state, statuses }) {
  const chips = statuses.map((status) => chip(status.name, status.colour, status.turns_away));
  if (open) return [openChip("Open"), ...chips];
  if (open === false) return chips;
  const lapsed = state === "unconfirmed";
  return [
    lapsed ? chip(UNCONFIRMED, "unknown", "unknown") : chip("Unknown", "grey", "unknown"),
    ...chips,
  ];
}

/**
 * Name the state of a facility in a word or two.
 * @param {Board} board
 * @param {Facility} facility
 */
export function stateName(board, facility) {
  if (isUnconfirmed(facility)) return "Not confirmed";
  const usual = facility.is_ed ? board.region.open_name : "Available";
  return shutBy(board, facility)?.name ?? usual;
}

/**
 * Show the state of a facility in large type.
 * @param {Board} board
 * @param {Facility} facility
 * @param {string} caption
 * @param {Child} lines
 */
export function headline(board, facility, caption, lines = null) {
  return el(
    "div.headline",
    { "data-colour": colorOf(board, facility) ?? "open" },
    el("span", {}, caption),
    el("strong", {}, stateName(board, facility)),
    !facility.is_ed && el("span", {}, "Not an emergency department"),
    lines,
  );
}
