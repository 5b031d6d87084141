// The wall's cells. Every hospital has one of the same size, so none moves as the board changes.

import { contactSignal, hasLongWait } from "../../components/facility-notes.js";
import { conditionTerms, openCount } from "../../components/sectors.js";
import { badgesOf, neighborChips } from "../../components/status.js";
import { elapsed } from "../../components/times.js";
import { allSectors, colorOf, facilitiesIn, flagsOf } from "../../core/board.js";
import { el } from "../../core/dom.js";

/** @typedef {{ heading: (continued: boolean) => HTMLElement, cells: HTMLElement[] }} Group */

/**
 * @param {Record<string, unknown>} attributes
 * @param {Child[][]} lines
 */
function cell(attributes, lines) {
  return el(
    "div.cell",
    attributes,
    el(
      "div.cell-content",
      {},
      lines.map((line) => el("div.cell-line", {}, line)),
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
 */
function hospitalCell(board, facility, sector) {
  // What a turn has lifted no longer turns anyone away, and a cell has room only for what does.
  const badges = badgesOf(board, facility, sector).filter((badge) => !badge.lifted);
  const unheard =
    flagsOf(facility, "opened").length > 0 && el("strong.urgent", {}, "not acknowledged");
  const when = unheard || badges.find((badge) => badge.when)?.when;
  const units = briefUnitCounts(facility);
  return cell({ "data-facility": facility.slug, "data-colour": colorOf(board, facility, sector) }, [
    [
      el("strong.cell-name", {}, facility.short_name),
      sector.listed.includes(facility.slug) && el("span.listed", {}, "not counted"),
      when && units,
      contactSignal(board, facility),
    ],
    [badges.map((badge) => badge.chip), when ? el("span.when", {}, when) : units],
  ]);
}

/**
 * List the wall's groups of cells: each sector, and then the neighbors.
 * @param {Board} board
 * @returns {Group[]}
 */
export function cellGroups(board) {
  /** @type {Group[]} */
  const groups = allSectors(board).map((sector) => ({
    heading: (continued) => sectorHeading(board, sector, continued),
    cells: facilitiesIn(board, sector).map((facility) => hospitalCell(board, facility, sector)),
  }));
  groups.push({
    heading: () => cell({ "data-head": true }, [[el("h2", {}, "Neighboring regions")]]),
    cells: board.neighbours.map((neighbor) =>
      cell({}, [[el("strong.cell-name", {}, neighbor.name)], neighborChips(neighbor)]),
    ),
  });
  return groups.filter(({ cells }) => cells.length);
}
