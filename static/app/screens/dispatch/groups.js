// Putting the board's hospitals in order, with one line to each.

import { hasLongWait, notesOf } from "../../components/facility-notes.js";
import { allSections, facilitiesIn, isNoteworthy, severityRank } from "../../core/board.js";
import { byColumn } from "./columns.js";
import { chosenSector, isFiltering, shownFacilities, sortOrder } from "./view.js";

/**
 * @typedef {object} Group
 * @property {string} key
 * @property {string} title Empty for a list with no heading.
 * @property {Sector} [sector]
 * @property {Facility[]} facilities
 * @property {string[]} [countedElsewhere] The names of its members that an earlier sector lists.
 * @property {Neighbor[]} [neighbors]
 */

/**
 * Each region's rows by slug, as they stood when its order was last settled.
 * @type {Map<string, Map<string, Facility>>}
 */
const settledRows = new Map();

/**
 * Sort by these boards' values until the next call, so that routine reports move no row.
 * @param {Board[]} boards
 */
export function settleOrder(boards) {
  for (const { region, facilities } of boards) {
    settledRows.set(region.slug, new Map(facilities.map((row) => [row.slug, row])));
  }
}

/**
 * Rank a section: the EDs' sectors, then specialties, then the facilities that are not EDs.
 * @param {Board} board
 * @param {Sector} sector
 */
function placeOf(board, sector) {
  if (sector.specialty) return 1;
  return facilitiesIn(board, sector).some((facility) => facility.is_ed) ? 0 : 2;
}

/**
 * Group hospitals by sector. One that is in several goes in the first that counts it as an ED.
 * @param {Board} board
 * @returns {Group[]}
 */
function bySector(board) {
  const unplaced = new Set(shownFacilities(board));
  const chosen = chosenSector(board);
  const sectors = chosen ? [chosen] : allSections(board);
  const ordered = sectors.toSorted((a, b) => placeOf(board, a) - placeOf(board, b));
  const shown = new Set(unplaced);
  return ordered.map((sector) => {
    const all = facilitiesIn(board, sector).filter((facility) => shown.has(facility));
    const facilities = all.filter((facility) => unplaced.delete(facility));
    const elsewhere = all.filter(
      (facility) => !facilities.includes(facility) && sector.members.includes(facility.slug),
    );
    const countedElsewhere = elsewhere.map((facility) => facility.short_name);
    return { key: sector.slug, title: sector.name, sector, facilities, countedElsewhere };
  });
}

/**
 * @param {Board} board
 * @param {Group[]} groups
 * @returns {Group[]} Those that have anyone, and then the neighbors.
 */
function withNeighbors(board, groups) {
  const neighbors = isFiltering() ? [] : board.neighbours;
  const all = [
    ...groups,
    { key: "_neighbors", title: "Neighboring regions", facilities: [], neighbors },
  ];
  return all.filter((group) => group.facilities.length || group.neighbors?.length);
}

/**
 * List the grid's groups: the sectors or, when it is sorted by a column, one list.
 * @param {Board} board
 * @param {import("./columns.js").Column[]} columns
 */
export function gridGroups(board, columns) {
  const order = sortOrder();
  const column = columns.find(({ key }) => key === order.column);
  if (!column) return withNeighbors(board, bySector(board));
  const compare = byColumn(column, order.descending);
  /** @param {Facility} row */
  const settled = (row) => settledRows.get(board.region.slug)?.get(row.slug) ?? row;
  const facilities = shownFacilities(board).sort((a, b) => compare(settled(a), settled(b)));
  return withNeighbors(board, [{ key: "_sorted", title: "", facilities }]);
}

/**
 * List a phone's groups: the problems first, the worst on top, and then the rest by sector.
 * @param {Board} board
 */
export function phoneGroups(board) {
  /** @param {Facility} facility */
  const hasUrgentNote = (facility) => notesOf(board, facility).some(({ urgent }) => urgent);
  const problems = shownFacilities(board)
    .filter(
      (facility) => isNoteworthy(facility) || hasLongWait(facility) || hasUrgentNote(facility),
    )
    .sort((a, b) => severityRank(a) - severityRank(b));
  const rest = bySector(board).map((group) => ({
    ...group,
    facilities: group.facilities.filter((facility) => !problems.includes(facility)),
  }));
  return withNeighbors(board, [
    { key: "_problems", title: "Needs attention", facilities: problems },
    ...rest,
  ]);
}
