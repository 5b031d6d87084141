// The grid's columns of measures, bed counts among them.

import { boardMeasures, measureTotal, namedValue } from "../../components/measure-summaries.js";
import { appliesTo, measureValue, readingOf } from "../../components/measure-values.js";
import { widthOf } from "./layout.js";

/** @import { Measure, Reading } from "../../components/measure-values.js" */
/** @import { Column } from "./columns.js" */

const WIDEST = 260;
// A band's name is bold, and so wider than other text.
const BOLD_SCALE = 1.1;
// In letters.
const USUAL_LENGTHS = { number: 4, formula: 4, nedocs: 3, choice: 0, text: 18, date: 12 };
const BAND_MARK_LENGTH = 4;
const STALE_MARK_LENGTH = 7;
const AGE_LENGTH = 8;

/**
 * Estimate a column's width from its definition. Values never change it, so nothing shifts.
 * @param {Board} board
 * @param {Measure} measure
 */
function measureWidth(board, measure) {
  const { type, choices, bands, unit } = measure;
  const usual = USUAL_LENGTHS[type] + (measure.decimals ?? 0) + (unit?.length ?? 0);
  const value = Math.max(usual, ...choices.map((choice) => choice.length));
  const canGoStale = measure.stale_after_minutes !== null || type === "formula";
  const mark = Math.max(
    canGoStale ? STALE_MARK_LENGTH : 0,
    ...bands.map(({ name }) => Math.round(name.length * BOLD_SCALE) + BAND_MARK_LENGTH),
  );
  const age = measure.is_bed_count ? AGE_LENGTH : 0;
  const widestCell = "0".repeat(value + mark + age);
  const { length: rows } = board.facilities;
  return widthOf([widestCell, `(${rows} of ${rows})`, ...measure.name.split(" ")], {
    padding: 14,
    least: 64,
    most: WIDEST,
  });
}

/**
 * Rank a value: the highest number first, choices in the plan's order, and the rest by the alphabet.
 * A stale value ranks as a blank, so that it never tops a list.
 * @param {Measure} measure
 * @param {Reading | undefined} reading
 */
function rankOf(measure, reading) {
  if (!reading || reading.value === null || reading.stale) return null;
  if (typeof reading.value === "number") return -reading.value;
  return measure.type === "choice" ? measure.choices.indexOf(reading.value) : reading.value;
}

/**
 * @param {Board} board
 * @param {Measure} measure
 * @param {Facility} facility
 */
function measureCell(board, measure, facility) {
  const reading = readingOf(facility, measure.slug);
  if (!reading && !appliesTo(board, measure, facility.slug)) return null;
  if (reading && measure.is_bed_count) return namedValue(measure, reading);
  return measureValue(measure, reading, { compact: true });
}

/**
 * @param {Board} board
 * @returns {Column[]}
 */
export function measureColumns(board) {
  return boardMeasures(board).map((measure) => ({
    key: `measure-${measure.slug}`,
    label: measure.name,
    title: measure.description || undefined,
    kind: "measure",
    width: measureWidth(board, measure),
    measure,
    cell: (facility) => measureCell(board, measure, facility),
    total: () => measureTotal(board, measure),
    rank: (facility) => rankOf(measure, readingOf(facility, measure.slug)),
  }));
}
