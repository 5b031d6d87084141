// Facilities' rows, and their cells of measures, that are built again only when they change.

import { comingTurns } from "../core/board.js";
import { formatAge, inZone } from "../core/clock.js";
import { memoized } from "../core/dom.js";
import { onAnyChange } from "../live/boards.js";
import { notesOf } from "./facility-notes.js";
import { incidentUnits } from "./incidents.js";
import { appliesTo, readingOf } from "./measure-values.js";

/** @import { Measure } from "./measure-values.js" */

// Counts the times that the page was told that time has passed, which may change any age.
let ticks = 0;
onAnyChange((region) => {
  if (region === null) ticks++;
});

/**
 * List a facility's coming turns in the rotations.
 * @param {Board} board
 * @param {Facility} facility
 */
function turnsOf(board, facility) {
  return board.rotations.flatMap((rotation) =>
    comingTurns(rotation)
      .filter((turn) => turn.facility === facility.slug)
      .map((turn) => [rotation.status, turn.start]),
  );
}

/**
 * Stand in for a facility's row. It is built again when time passes, and when the facility, the
 * plan or what the rest of the board says of the facility changes.
 * @param {Board} board
 * @param {Facility} facility
 * @param {{ key?: string, inputs: unknown[] }} options `inputs` is all else that the row shows.
 * @param {() => HTMLElement} build
 */
export function memoizedRow(board, facility, { key = facility.slug, inputs }, build) {
  const plan = [board.region, board.legend, board.capabilities, board.measures];
  const fromBoard = [
    Object.keys(board.measure_totals).join(),
    board.connected?.includes(facility.slug),
    turnsOf(board, facility),
    notesOf(board, facility),
    incidentUnits(board, facility),
  ];
  return memoized(key, [ticks, facility, ...plan, ...fromBoard, ...inputs], () =>
    inZone(board.region.time_zone, build),
  );
}

/**
 * Stand in for the cell of one measure in a row. It is built again when its reading or the
 * reading's age changes.
 * @param {Board} board
 * @param {Facility} facility
 * @param {Measure} measure
 * @param {() => HTMLElement} build
 */
export function memoizedReading(board, facility, measure, build) {
  const reading = readingOf(facility, measure.slug);
  const age = reading?.time && formatAge(reading.time);
  const applies = appliesTo(board, measure, facility.slug);
  return memoized(measure.slug, [measure, reading, age, applies], build);
}
