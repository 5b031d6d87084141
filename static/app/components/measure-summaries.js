// Several measures at a glance: one facility's values, and a region's totals.

import { formatAge } from "../core/clock.js";
import { el } from "../core/dom.js";
import { measureValue, readingOf, seesEverywhere } from "./measure-values.js";

/** @import { Measure, Reading } from "./measure-values.js" */

/**
 * List the measures that the plan puts on the board and the wall.
 * @param {Board} board
 */
export function boardMeasures(board) {
  return board.measures.filter((measure) => measure.shown_on_board);
}

/**
 * Show a value after its measure's name. A bed count also gives its age, since beds fill quickly.
 * @param {Measure} measure
 * @param {Reading} reading
 */
export function namedValue(measure, reading) {
  const age = measure.is_bed_count && reading.time && ` (${formatAge(reading.time)} ago)`;
  return el(
    "span.named-value",
    { "data-measure": measure.slug },
    el("span.measure-name", {}, `${measure.name}: `),
    measureValue(measure, reading),
    age && el("span.measure-note", {}, age),
  );
}

/**
 * Whether a value is fresh, and in a band that is not green.
 * @param {Reading} reading
 */
function standsOut({ colour, stale }) {
  return Boolean(colour) && colour !== "green" && !stale;
}

/**
 * Show the values that a facility has, for a place that may not hold all: first those that stand out.
 * @param {Facility} facility
 * @param {Measure[]} measures
 */
export function namedValues(facility, measures) {
  const reported = measures.flatMap((measure) => {
    const reading = readingOf(facility, measure.slug);
    return reading && reading.value !== null ? { measure, reading } : [];
  });
  reported.sort((a, b) => Number(standsOut(b.reading)) - Number(standsOut(a.reading)));
  return reported.map(({ measure, reading }) => namedValue(measure, reading));
}

/**
 * Show a measure's total for the whole region, with how many values are in it and how many are
 * stale. Nothing, if the viewer sees only its own facilities' values.
 * @param {Board} board
 * @param {Measure} measure
 */
export function measureTotal(board, measure) {
  if (!seesEverywhere(board, measure)) return null;
  const { text, reporting, expected, stale } = board.measure_totals[measure.slug];
  const leftOut = measure.is_bed_count ? "Stale values and closed hospitals" : "Stale values";
  const title = `${reporting} of ${expected} report ${measure.name}. ${leftOut} are left out.`;
  return el(
    "span.measure-total",
    { title },
    text && measure.total === "average" && el("span.measure-note", {}, "avg\u00a0"),
    text && [el("strong", {}, text), " "],
    el("span.measure-note", {}, `(${reporting} of ${expected})`),
    " ",
    stale > 0 && el("span.stale-mark", {}, `${stale} stale`),
  );
}
