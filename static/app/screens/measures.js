// Every facility's latest measures, each with its age, and the region's totals.

import { button, emptyNote } from "../components/basics.js";
import { historyUrl } from "../components/facility-cards.js";
import { memoizedReading, memoizedRow } from "../components/facility-rows.js";
import { openMeasureForm, reportedBy } from "../components/measure-form.js";
import { appliesTo, measureValue, readingOf } from "../components/measure-values.js";
import { formatAge } from "../core/clock.js";
import { el, paint } from "../core/dom.js";
import { oversees, page, viewer } from "../core/page.js";
import { paced } from "../core/routine-reports.js";
import { boardOf, watchBoard } from "../live/boards.js";

/** @typedef {Schemas["MeasureDefinition"]} Measure */

const TOTAL_NAMES = { sum: "Sum", average: "Average", none: "" };

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {Measure} measure
 */
function valueCell(board, facility, measure) {
  const attributes = { "data-measure": measure.slug, "data-type": measure.type };
  if (!appliesTo(board, measure, facility.slug)) return el("td", attributes);
  const reading = readingOf(facility, measure.slug);
  const link = el(
    "a.plain",
    { href: historyUrl(board, facility.slug, measure.slug) },
    measureValue(measure, reading),
    reading?.time && el("small", {}, `${formatAge(reading.time)} ago`),
  );
  return el("td", attributes, link);
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {Measure[]} measures
 */
function facilityRow(board, facility, measures) {
  const { slug, short_name: name } = facility;
  const mayReport = oversees() && reportedBy(board, slug).length > 0;
  // The row outlasts the board from which it was built.
  const report = () => openMeasureForm(boardOf(board.region.slug) ?? board, facility);
  const label = mayReport ? button(name, report, "quiet.small") : name;
  return el(
    "tr",
    { "data-facility": slug },
    el("th", { scope: "row" }, label, !facility.is_ed && el("small", {}, facility.kind_name)),
    measures.map((measure) =>
      memoizedReading(board, facility, measure, () => valueCell(board, facility, measure)),
    ),
  );
}

/**
 * @param {Board} board
 * @param {Measure} measure
 */
function totalCell(board, measure) {
  const total = board.measure_totals[measure.slug];
  if (!total) return el("td", {}, el("small", {}, "You see only your own"));
  return el(
    "td",
    {},
    total.text && `${TOTAL_NAMES[measure.total]} ${total.text}`,
    el("small", {}, `${total.reporting} of ${total.expected} report`),
    total.stale > 0 && el("small", {}, `${total.stale} stale, not counted`),
    total.oldest && el("small", {}, `oldest ${formatAge(total.oldest)}`),
  );
}

/**
 * @param {Board} board
 * @param {Measure[]} measures
 */
function measureTable(board, measures) {
  const headings = measures.map(({ name, description }) =>
    el("th", { scope: "col", title: description || null }, name),
  );
  const rows = board.facilities.map((facility) =>
    memoizedRow(board, facility, { inputs: [measures] }, () =>
      facilityRow(board, facility, measures),
    ),
  );
  const totals = measures.map((measure) => totalCell(board, measure));
  return el(
    "table.listing.figures.measure-table",
    {},
    el("thead", {}, el("tr", {}, el("th", { scope: "col" }, "Facility"), headings)),
    el("tbody", {}, rows),
    el("tfoot", {}, el("tr", {}, el("th", { scope: "row" }, "Total"), totals)),
  );
}

/**
 * List the page's columns. Bed counts have a page of their own, unless the board shows them.
 * @param {Board} board
 */
function listedMeasures(board) {
  return board.measures.filter(
    (measure) =>
      (measure.shown_on_board || !measure.is_bed_count) &&
      board.facilities.some(({ slug }) => appliesTo(board, measure, slug)),
  );
}

function render() {
  const board = boardOf(page.region);
  if (!board) return;
  const own = board.facilities.filter(
    ({ slug }) => viewer.facilities.includes(slug) && reportedBy(board, slug).length,
  );
  const buttons = own.map((facility) =>
    button(`Report for ${facility.short_name}`, () => openMeasureForm(board, facility), "primary"),
  );
  paint("report", buttons);
  const measures = listedMeasures(board);
  const none = "There are no measures to show. An admin can add them to the plan.";
  paint("measures", measures.length ? measureTable(board, measures) : emptyNote(none));
}

watchBoard(paced(render));
