// Measures on the wall: as many of a facility's as its cell holds, and the region's totals.

import { boardMeasures, measureTotal, namedValues } from "../../components/measure-summaries.js";
import { el } from "../../core/dom.js";

const MEASURES_TO_A_LINE = 2;
const MOST_LINES = 4;
const TOTALS_SHOWN = 5;

/**
 * Say how many lines of a cell the board's measures could fill.
 * @param {Board} board
 */
export function measureLinesWanted(board) {
  return Math.min(Math.ceil(boardMeasures(board).length / MEASURES_TO_A_LINE), MOST_LINES);
}

/**
 * Show a facility's values. The block keeps its height when empty, so that names stay in line.
 * @param {Board} board
 * @param {Facility} facility
 */
export function cellMeasures(board, facility) {
  const measures = boardMeasures(board);
  if (!measures.length) return null;
  const values = el("div.cell-values", {}, namedValues(facility, measures));
  return el("div.cell-measures", {}, values, el("span.cell-more"));
}

/**
 * Say in each cell how many of its values did not fit. Those wrap out of sight, each one whole.
 * @param {HTMLElement} grid
 */
export function countUnseenValues(grid) {
  const blocks = [...grid.querySelectorAll(".cell-values")];
  // All are measured before any is changed, so that the page is laid out once.
  const counts = blocks.map((block) => {
    const { bottom } = block.getBoundingClientRect();
    const values = [...block.children];
    return values.filter((value) => value.getBoundingClientRect().top >= bottom - 1).length;
  });
  blocks.forEach((block, index) => {
    block.nextElementSibling?.replaceChildren(counts[index] ? `+${counts[index]}` : "");
  });
}

/**
 * List the region's totals of the measures that add up and that someone has reported.
 * @param {Board} board
 */
export function wallTotals(board) {
  const totaled = boardMeasures(board).filter(({ slug, total: kind }) => {
    const total = board.measure_totals[slug];
    return kind !== "none" && total && total.reporting + total.stale > 0;
  });
  const items = totaled.slice(0, TOTALS_SHOWN).map((measure) => {
    const name = el("span.measure-name", {}, `${measure.name}: `);
    return el("p", { "data-measure": measure.slug }, name, measureTotal(board, measure));
  });
  const rest = totaled.length - items.length;
  return [items, rest > 0 && el("p.muted", {}, `+${rest} more`)];
}
