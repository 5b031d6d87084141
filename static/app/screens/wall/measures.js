// Measures on the wall: as many of a facility's as its cell holds, and the region's totals.

import { boardMeasures, measureTotal, namedValues } from "../../components/measure-summaries.js";
import { el } from "../../core/dom.js";

const USUAL_TO_A_LINE = 2;
const MOST_TO_A_LINE = 4;
const MOST_LINES = 4;
const TOTALS_SHOWN = 5;

/**
 * Say how many lines of a cell the board's measures could fill.
 * @param {Board} board
 */
export function measureLinesWanted(board) {
  return Math.min(Math.ceil(boardMeasures(board).length / USUAL_TO_A_LINE), MOST_LINES);
}

/**
 * Make the block of a facility's values. It keeps its height when empty, so that names stay in line.
 * @param {Board} board
 * @param {Facility} facility
 * @param {number} lines
 */
export function cellMeasures(board, facility, lines) {
  const measures = boardMeasures(board);
  if (!measures.length) return null;
  const values = namedValues(facility, measures);
  return el(
    "div.cell-measures",
    { "data-count": values.length },
    el("div.cell-values", {}, values.slice(0, lines * MOST_TO_A_LINE)),
    el("span.cell-more"),
  );
}

/**
 * Say in each new block how many values do not fit. They wrap out of sight, each one whole.
 * @param {Element[]} blocks
 */
export function countUnseenValues(blocks) {
  // All are measured before any is changed, so that the page is laid out once.
  const unseen = blocks.map(
    (block) => Number(block.getAttribute("data-count")) - countInSight(block),
  );
  blocks.forEach((block, index) => {
    if (unseen[index]) block.lastElementChild?.append(`+${unseen[index]}`);
  });
}

/** @param {Element} block */
function countInSight(block) {
  const { bottom } = block.getBoundingClientRect();
  const values = [...block.querySelectorAll(".named-value")];
  return values.filter((value) => value.getBoundingClientRect().top < bottom - 1).length;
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
