// The wall's cells. Every hospital has one of the same size, so none moves as the board changes.

import { contactSignal, hasLongWait } from "../../components/facility-notes.js";
import { memoizedRow } from "../../components/facility-rows.js";
import { briefComment } from "../../components/measure-values.js";
import { conditionTerms, openCount } from "../../components/sectors.js";
import { badgesOf, neighborChips } from "../../components/status.js";
import { elapsed } from "../../components/times.js";
import {
  allSections,
  colorOf,
  facilitiesIn,
  flagsOf,
  isOpen,
  isUncounted,
} from "../../core/board.js";
import { el } from "../../core/dom.js";
import { cellMeasures } from "./measures.js";

/**
 * @typedef {object} Shape What decides how much a cell holds.
 * @property {number} measureLines
 * @property {unknown[]} room All that its size, and the size of its type, depend on.
 *
 * @typedef {object} Group
 * @property {(continued: boolean) => HTMLElement} heading
 * @property {((shape: Shape) => HTMLElement)[]} cells
 */

/**
 * @param {Record<string, unknown>} attributes
 * @param {Child[][]} lines
 * @param {Child} below
 */
function cell(attributes, lines, below = null) {
  return el(
    "div.cell",
    attributes,
    el(
      "div.cell-content",
      {},
      lines.map((line) => el("div.cell-line", {}, line)),
      below,
    ),
  );
}

/**
 * @param {Board} board
 * @param {Sector} sector
 * @param {boolean} continued
 */
function sectorHeading(board, sector, continued) {
  const conditions = board.conditions.filter(({ scope }) => scope === sector.slug);
  return cell(
    { "data-head": true, "data-sector": sector.slug, "data-colour": conditions[0]?.colour },
    [
      [el("h2", {}, sector.name, continued && ", continued"), openCount(board, sector)],
      ...conditions.map((condition) => [
        el("strong", {}, condition.name),
        el("span.when", {}, conditionTerms(board, condition)),
      ]),
    ],
  );
}

/** @param {Facility} facility */
function briefUnitCounts(facility) {
  const { en_route: enRoute, waiting, waiting_since: since } = facility.ambulances;
  if (since)
    return el(
      "span.when",
      { "data-urgent": hasLongWait(facility) },
      `${waiting} waiting, `,
      elapsed(since),
    );
  return enRoute > 0 && el("span.when", {}, `${enRoute} en route`);
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {Sector} sector
 * @param {number} measureLines
 */
function hospitalCell(board, facility, sector, measureLines) {
  // What a turn has lifted no longer turns anyone away, and a cell has room only for what does.
  const badges = badgesOf(board, facility, sector).filter((badge) => !badge.lifted);
  const unheard =
    flagsOf(facility, "opened").length > 0 && el("strong.urgent", {}, "not acknowledged");
  const when = unheard || badges.find((badge) => badge.when)?.when;
  const units = briefUnitCounts(facility);
  const attributes = {
    "data-facility": facility.slug,
    "data-colour": colorOf(board, facility, sector),
  };
  const comment = briefComment(facility.comment);
  // A comment takes one of the measures' lines, unless that would leave them none.
  const ownLine = comment && measureLines > 1 && el("div.cell-comment", {}, comment);
  const lines = [
    [
      el("strong.cell-name", {}, facility.short_name),
      isUncounted(facility, sector) && el("span.listed", {}, "not counted"),
      when && units,
      contactSignal(board, facility),
    ],
    [
      badges.map((badge) => badge.chip),
      !ownLine && comment,
      when ? el("span.when", {}, when) : units,
    ],
  ];
  return cell(attributes, lines, [ownLine, cellMeasures(board, facility, measureLines)]);
}

/**
 * Stand in for a hospital's cell, which keeps its fit until it or its shape changes.
 * @param {Board} board
 * @param {Facility} facility
 * @param {Sector} sector
 * @param {Shape} shape
 */
function memoizedCell(board, facility, sector, shape) {
  const inSector = [
    sector.specialty,
    isOpen(facility, sector),
    isUncounted(facility, sector),
    colorOf(board, facility, sector),
  ];
  const options = { key: `${sector.slug} ${facility.slug}`, inputs: [shape, ...inSector] };
  return memoizedRow(board, facility, options, () =>
    hospitalCell(board, facility, sector, shape.measureLines),
  );
}

/**
 * List the wall's groups of cells: each sector, the other facilities, and then the neighbors.
 * @param {Board} board
 * @returns {Group[]}
 */
export function cellGroups(board) {
  /** @type {Group[]} */
  const groups = allSections(board).map((sector) => ({
    heading: (continued) => sectorHeading(board, sector, continued),
    cells: facilitiesIn(board, sector).map(
      (facility) => (shape) => memoizedCell(board, facility, sector, shape),
    ),
  }));
  groups.push({
    heading: () => cell({ "data-head": true }, [[el("h2", {}, "Neighboring regions")]]),
    cells: board.neighbours.map(
      (neighbor) => () =>
        cell({}, [[el("strong.cell-name", {}, neighbor.name)], neighborChips(neighbor)]),
    ),
  });
  return groups.filter(({ cells }) => cells.length);
}
