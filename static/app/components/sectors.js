// Sectors and neighbors as short lists, for pages whose main business is something else.

import {
  bySlug,
  colorOf,
  comingTurns,
  facilitiesIn,
  isUncounted,
  scopeName,
} from "../core/board.js";
import { formatTime } from "../core/clock.js";
import { el } from "../core/dom.js";
import { pageUrl } from "../core/page.js";
import { card } from "./basics.js";
import { noteLine, notesOf, unitCounts } from "./facility-notes.js";
import { boardMeasures, namedValues } from "./measure-summaries.js";
import { commentLine } from "./measure-values.js";
import { badgeLine, badgesOf, chip, neighborChips } from "./status.js";
import { deadline } from "./times.js";

/** @import { Measure } from "./measure-values.js" */

const VALUES_SHOWN = 4;

/**
 * Say how many of a sector's members are open.
 * @param {Board} board
 * @param {Sector} sector
 */
export function openCount(board, sector) {
  if (!sector.members.length) return null;
  const specialty = bySlug(board.capabilities, sector.specialty);
  const words = `${sector.open} of ${sector.members.length} open`;
  return el(
    sector.open ? "span.count" : "span.count.urgent",
    {},
    words,
    specialty && ` for ${specialty.name}`,
  );
}

/**
 * Say when a condition ends or, in a rotation, who opens next.
 * @param {Board} board
 * @param {Condition} condition
 * @returns {Child}
 */
export function conditionTerms(board, condition) {
  if (condition.until) return ["until ", deadline(condition.until)];
  const rotation = board.rotations.find(({ rule }) => rule === condition.rule);
  const [next] = rotation ? comingTurns(rotation) : [];
  if (next) return `${scopeName(board, next.facility)} opens next, at ${formatTime(next.start)}`;
  return `since ${formatTime(condition.since)}`;
}

/**
 * Show the conditions that are running in a sector.
 * @param {Board} board
 * @param {Sector} sector
 */
export function sectorConditions(board, sector) {
  const running = board.conditions.filter(({ scope }) => scope === sector.slug);
  return running.map((condition) =>
    el(
      "span.condition",
      {},
      chip(condition.name, condition.colour, "held"),
      " ",
      el("span", {}, conditionTerms(board, condition)),
    ),
  );
}

/**
 * Show the first few of a facility's values, and count the rest.
 * @param {Facility} facility
 * @param {Measure[]} measures
 */
function firstValues(facility, measures) {
  const values = namedValues(facility, measures);
  const rest = values.length - VALUES_SHOWN;
  return [values.slice(0, VALUES_SHOWN), rest > 0 && el("span.muted", {}, `+${rest} more`)];
}

/**
 * Show one hospital as an item of a list.
 * @param {Board} board
 * @param {Facility} facility
 * @param {{ sector?: Sector, name: Child, aside?: Child, measures?: Measure[] }} parts
 */
export function hospitalItem(board, facility, { sector, name, aside, measures }) {
  const counts = unitCounts(board, facility);
  const color = colorOf(board, facility, sector);
  return el(
    "li.hospital",
    { "data-key": facility.slug, "data-facility": facility.slug, "data-colour": color },
    el("div.hospital-name", {}, name, aside),
    el("div.hospital-status", {}, badgesOf(board, facility, sector).map(badgeLine)),
    el(
      "div.hospital-notes",
      {},
      notesOf(board, facility).map(noteLine),
      counts && el("div.remark", {}, counts),
      facility.comment && el("div.remark", {}, commentLine(facility.comment)),
      el("div.hospital-values", {}, firstValues(facility, measures ?? boardMeasures(board))),
    ),
  );
}

/**
 * @param {Board} board
 * @param {Sector} sector
 */
export function sectorCard(board, sector) {
  const items = facilitiesIn(board, sector).map((facility) => {
    const href = pageUrl(board.region.slug, `facilities/${facility.slug}/`);
    const name = el("a.plain", { href, title: facility.name }, facility.short_name);
    const aside = isUncounted(facility, sector) && el("small", {}, "not counted");
    return hospitalItem(board, facility, { sector, name, aside });
  });
  return el(
    "section.card",
    { "data-key": sector.slug, "data-sector": sector.slug },
    el("h2.card-head", {}, sector.name, openCount(board, sector)),
    el("div.conditions", {}, sectorConditions(board, sector)),
    el("ul.hospitals", {}, items),
  );
}

/** @param {Board} board */
export function neighborsCard(board) {
  const items = board.neighbours.map((neighbor) =>
    el(
      "li.hospital",
      { "data-neighbor": neighbor.slug },
      el("div.hospital-name", {}, neighbor.name),
      el("div.hospital-status.line", {}, neighborChips(neighbor)),
    ),
  );
  return items.length > 0 && card("Neighboring regions", el("ul.hospitals", {}, items));
}
