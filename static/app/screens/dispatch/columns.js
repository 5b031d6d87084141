// The grid's columns: what each shows of a hospital, and how it sorts.

import { icon } from "../../components/basics.js";
import { contactSignal, hasLongWait, notesOf } from "../../components/facility-notes.js";
import { incidentUnits } from "../../components/incidents.js";
import { briefComment } from "../../components/measure-values.js";
import { badgesOf, chip, statusChip } from "../../components/status.js";
import { countdown, elapsed } from "../../components/times.js";
import { bareOutages, bySlug, isUnconfirmed, severityRank, statusOf } from "../../core/board.js";
import { formatClockTime, formatTime } from "../../core/clock.js";
import { el } from "../../core/dom.js";
import { widthOf } from "./layout.js";
import { measureColumns } from "./measure-columns.js";
import { hasService, isServiceOut } from "./services.js";

/**
 * @typedef {object} Column
 * @property {string} key
 * @property {string} label
 * @property {string} [title] A longer name, or what it means.
 * @property {string} kind Its class.
 * @property {number} [width] In pixels, at the smallest type. With none, it takes what is left.
 * @property {Schemas["MeasureDefinition"]} [measure] The measure that it shows.
 * @property {(facility: Facility) => Child} [cell]
 * @property {() => Child} [total] What it shows for the whole region.
 * @property {(facility: Facility) => number | string | null} rank What it sorts by, the lowest
 *   first. It is null for a blank cell.
 */

/**
 * List a hospital's statuses that are in effect, and its broken equipment.
 * @param {Board} board
 * @param {Facility} facility
 */
function activeStatuses(board, facility) {
  const inEffect = facility.statuses.filter((declared) => declared.honoured);
  return [...inEffect, ...bareOutages(facility)].map(({ status }) => statusOf(board, status));
}

/**
 * Whether a status shows in the columns of the services, and not in that of the ED.
 * @param {Board} board
 * @param {Facility} facility
 * @param {Status | undefined} status
 */
function isServiceStatus(board, facility, status) {
  if (status?.turns_away !== "some") return false;
  return !status.closes?.length || status.closes.some((slug) => hasService(board, facility, slug));
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {import("../../components/status.js").Badge} badge
 */
function isAboutEd(board, facility, { lifted, status }) {
  return !lifted && !isServiceStatus(board, facility, status);
}

/**
 * @param {Board} board
 * @param {Facility} facility
 */
function edCell(board, facility) {
  if (isUnconfirmed(facility)) return chip("Not confirmed", "unknown", "unknown");
  const badges = badgesOf(board, facility).filter((badge) => isAboutEd(board, facility, badge));
  // A status, such as Caution, takes the place of "Open" or of a facility's kind.
  const givesWay = (facility.open || !facility.is_ed) && badges.length > 1;
  const [first, ...rest] = givesWay ? badges.slice(1) : badges;
  const others = rest.map((badge) => badge.chip.textContent).join(", ");
  return [first?.chip, rest.length > 0 && el("span.more", { title: others }, `+${rest.length}`)];
}

/**
 * @param {Board} board
 * @param {Status | undefined} status
 * @param {string} service
 * @param {string} word
 */
function serviceChip(board, status, service, word = "Out") {
  const node = status ? statusChip(board, status, word) : chip(word, "unknown", "unknown");
  node.title = `${service}: ${status?.name ?? "not confirmed"}`;
  return node;
}

/**
 * Show that a service is open for its turn in a rotation.
 * @param {NonNullable<DeclaredStatus["held"]>} turn
 * @param {string} service
 */
function turnChip(turn, service) {
  const node = chip("Rot", turn.colour, "turn");
  node.title = `${service}: in service for its turn in the rotation`;
  return node;
}

/**
 * Find a status under which a hospital sends a service's patients elsewhere, though it has it.
 * @param {Board} board
 * @param {Facility} facility
 * @param {string} capability
 */
function divertingStatus(board, facility, capability) {
  return activeStatuses(board, facility).find((status) =>
    status.diverts_from?.includes(capability),
  );
}

/**
 * @param {Board} board
 * @param {Schemas["Named"]} capability
 * @returns {Column}
 */
function capabilityColumn(board, { slug, name }) {
  const heading = name.replace(/ cent(er|re)$/i, "");
  /** @param {Facility} facility */
  const cell = (facility) => {
    if (!hasService(board, facility, slug)) return null;
    if (isServiceOut(facility, slug)) {
      const closing = activeStatuses(board, facility).find((status) =>
        status.closes?.includes(slug),
      );
      return serviceChip(
        board,
        closing ?? bySlug(board.legend, facility.availability.shut_by),
        name,
      );
    }
    const diverting = divertingStatus(board, facility, slug);
    if (diverting) return serviceChip(board, diverting, name, "Div");
    const turn = facility.statuses.find(
      ({ held, status }) => held?.kind === "turn" && statusOf(board, status).closes?.includes(slug),
    )?.held;
    if (turn) return turnChip(turn, name);
    const level = slug === "trauma" && facility.trauma_level;
    const label = `${name}${level ? `, Level ${level}` : ""}: in service`;
    return el(
      "span.in-service",
      { role: "img", "aria-label": label, title: label },
      icon("check"),
      level,
    );
  };
  /** @param {Facility} facility */
  const rank = (facility) =>
    hasService(board, facility, slug)
      ? Number(isServiceOut(facility, slug) || Boolean(divertingStatus(board, facility, slug)))
      : null;
  return {
    key: `service-${slug}`,
    label: heading,
    title: name,
    kind: "service",
    width: widthOf(heading.split(" "), { padding: 2, least: 46, most: 76 }),
    cell,
    rank,
  };
}

/**
 * Make the column of a status that turns some patients away, but closes none of the plan's services.
 * @param {Board} board
 * @param {Status} status
 * @returns {Column}
 */
function statusColumn(board, status) {
  /** @param {Facility} facility */
  const holds = (facility) => activeStatuses(board, facility).includes(status);
  return {
    key: `status-${status.slug}`,
    label: status.name,
    kind: "status",
    width: widthOf([status.name], { padding: 34, least: 60, most: 130 }),
    cell: (facility) => holds(facility) && statusChip(board, status),
    rank: (facility) => (holds(facility) ? 0 : null),
  };
}

/**
 * Find the next deadline of what a hospital's ED column shows or, if that has none, of a service.
 * @param {Board} board
 * @param {Facility} facility
 */
function nextDeadline(board, facility) {
  const timed = badgesOf(board, facility)
    .flatMap((badge) => (badge.due ? { ...badge, due: badge.due } : []))
    .sort((a, b) => Date.parse(a.due) - Date.parse(b.due));
  return timed.find((badge) => isAboutEd(board, facility, badge)) ?? timed.at(0);
}

/**
 * @param {Board} board
 * @param {Facility} facility
 */
function timeLeftCell(board, facility) {
  const next = nextDeadline(board, facility);
  if (!next) return null;
  const overdue = facility.statuses.some(
    (declared) => declared.overdue && declared.update_due === next.due,
  );
  // The column has no room for a day, which the time left beside it makes plain.
  const time = el("time", { datetime: next.due }, formatClockTime(next.due));
  const title = `${next.chip.textContent}: ${formatTime(next.due)}`;
  const attributes = { "data-urgent": next.urgent, title };
  return el(
    "span.time-left",
    attributes,
    time,
    " ",
    overdue ? el("span.left", {}, "overdue") : countdown(next.due),
  );
}

/**
 * @param {Board} board
 * @param {Facility} facility
 */
function enRouteCell(board, facility) {
  const sent = incidentUnits(board, facility);
  const title = "Units sent from an incident. Their arrival is not tracked.";
  return [
    facility.ambulances.en_route || null,
    sent > 0 && el("strong.urgent", { title }, `+${sent}`),
  ];
}

/** @param {Facility} facility */
function waitingCell(facility) {
  const { waiting, waiting_since: since } = facility.ambulances;
  if (!since) return null;
  const attributes = { "data-urgent": hasLongWait(facility) };
  return el("span.waiting", attributes, el("strong", {}, waiting), " ", elapsed(since));
}

/**
 * Mark the status's name at the start of a note, so that a crowded cell can leave it out. That is
 * only for the reason of a hospital's one status, whose chip is in the same row.
 * @param {Board} board
 * @param {Facility} facility
 * @param {string} text
 */
function markStatusName(board, { statuses }, text) {
  if (statuses.length !== 1 || !statuses[0].reason) return text;
  const name = `${statusOf(board, statuses[0].status).name}: `;
  if (!text.startsWith(name + statuses[0].reason)) return text;
  return [el("span.status-name", {}, name), text.slice(name.length)];
}

/**
 * @param {Board} board
 * @param {Facility} facility
 */
function reasonCell(board, facility) {
  const notes = notesOf(board, facility);
  // Its status has taken the place of its kind in the ED column.
  if (!facility.is_ed && badgesOf(board, facility).length > 1) {
    notes.unshift({ text: facility.kind_name });
  }
  const { comment } = facility;
  if (!notes.length) {
    return comment && el("div.row-comment", { title: comment.text }, briefComment(comment));
  }
  const title = [...notes, ...(comment ? [comment] : [])].map(({ text }) => text).join("\n");
  const parts = notes.map(({ text, urgent }, index) => [
    index > 0 && " · ",
    el(urgent ? "span.urgent" : "span", {}, markStatusName(board, facility, text)),
  ]);
  return el("span", { title }, parts, comment && [" · ", briefComment(comment)]);
}

/**
 * List a region's columns. The services and the measures come from its plan.
 * @param {Board} board
 * @returns {Column[]}
 */
export function columnsOf(board) {
  const unmapped = board.legend.filter(
    (status) => status.turns_away === "some" && !status.closes?.length,
  );
  const names = board.facilities.map((facility) => facility.short_name);
  const states = board.legend
    .filter((status) => status.turns_away !== "some")
    .map(({ name }) => name);
  const kinds = board.facilities.flatMap((facility) => (facility.is_ed ? [] : facility.kind_name));
  return [
    {
      key: "name",
      label: "Hospital",
      kind: "name",
      width: widthOf(names, { padding: 20, least: 110, most: 170 }),
      rank: (facility) => facility.short_name,
    },
    {
      key: "ed",
      label: "ED",
      kind: "ed",
      width: Math.max(
        widthOf(states, { padding: 22, least: 130, most: 150 }),
        widthOf(kinds, { padding: 40, least: 0, most: 190 }),
      ),
      cell: (facility) => edCell(board, facility),
      // Facilities that are not EDs stay last, and out of the run of open ones.
      rank: (facility) => (facility.is_ed ? severityRank(facility) : null),
    },
    ...board.capabilities.map((capability) => capabilityColumn(board, capability)),
    ...unmapped.map((status) => statusColumn(board, status)),
    {
      key: "en-route",
      label: "En route",
      title: "Units en route",
      kind: "en-route",
      width: 36,
      cell: (facility) => enRouteCell(board, facility),
      rank: (facility) => -(facility.ambulances.en_route + incidentUnits(board, facility)) || null,
    },
    {
      key: "waiting",
      label: "Waiting",
      title: "Units waiting to offload, and the longest wait",
      kind: "waiting",
      width: 54,
      cell: waitingCell,
      rank: ({ ambulances }) => Date.parse(ambulances.waiting_since ?? "") || null,
    },
    {
      key: "left",
      label: "Time left",
      kind: "left",
      width: 58,
      cell: (facility) => timeLeftCell(board, facility),
      rank: (facility) => Date.parse(nextDeadline(board, facility)?.due ?? "") || null,
    },
    {
      key: "reason",
      label: "Reason or comment",
      kind: "reason",
      cell: (facility) => reasonCell(board, facility),
      rank: (facility) => notesOf(board, facility)[0]?.text ?? facility.comment?.text ?? null,
    },
    {
      key: "age",
      label: "Age",
      title: "Time since the hospital last confirmed its status",
      kind: "age",
      width: 52,
      cell: (facility) => contactSignal(board, facility),
      rank: ({ confirmed }) => (confirmed ? Date.parse(confirmed) : 0),
    },
    ...measureColumns(board),
  ];
}

/**
 * Compare two hospitals by a column. Blanks come last in either direction.
 * @param {Column} column
 * @param {boolean} descending
 * @returns {(a: Facility, b: Facility) => number}
 */
export function byColumn({ rank }, descending) {
  return (a, b) => {
    const first = rank(a);
    const second = rank(b);
    if (first === null || second === null) return Number(first === null) - Number(second === null);
    const order =
      typeof first === "string" ? first.localeCompare(String(second)) : first - Number(second);
    return descending ? -order : order;
  };
}
