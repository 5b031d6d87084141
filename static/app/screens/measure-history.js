// One measure's past at one facility: a chart, and the reports behind it.

import { button, card, emptyNote } from "../components/basics.js";
import { bandLegend, choiceChart, numberChart, spansOf } from "../components/measure-chart.js";
import { NEDOCS_QUESTIONS } from "../components/measure-fields.js";
import { openMeasureForm } from "../components/measure-form.js";
import { measureValue, readingOf } from "../components/measure-values.js";
import { loader } from "../core/api.js";
import { bySlug, facilityOf } from "../core/board.js";
import { formatAge, formatTime, HOUR, now } from "../core/clock.js";
import { byId, el, paint } from "../core/dom.js";
import { actsFor, page, viewer } from "../core/page.js";
import { boardOf, watchBoard } from "../live/boards.js";

/** @typedef {Schemas["MeasureDefinition"]} Measure */
/** @typedef {Schemas["HistoryPoint"]} Point */

const REPORTS_AT_A_TIME = 50;
const container = byId("history");
const { place = "", measure: slug = "", hours, period } = container.dataset;
const length = Number(hours) * HOUR;

/** @type {Schemas["MeasureHistory"] | null} */
let history = null;
let loadedFor = "";
let reportsShown = REPORTS_AT_A_TIME;

/**
 * Load the history, if this value or the plan has changed. No other change costs a request.
 * @param {Board} board
 */
function follow(board) {
  const facility = facilityOf(board, place);
  const state = JSON.stringify([board.region.plan_version, facility?.measures[slug]]);
  if (state === loadedFor) return;
  loadedFor = state;
  history = history?.measure.type === bySlug(board.measures, slug)?.type ? history : null;
  const wanted = () => loadedFor === state && measureIn(board) !== undefined;
  /** @param {Schemas["MeasureHistory"]} loaded */
  const keep = (loaded) => {
    if (!wanted()) return;
    history = loaded;
    render();
  };
  const start = new Date(now() - length).toISOString();
  loader(`facilities/${place}/measures/${slug}/?start=${start}`, keep, { wanted })();
}

/**
 * Find the page's measure, unless a new plan has taken it from this facility.
 * @param {Board} board
 */
function measureIn(board) {
  const measure = bySlug(board.measures, slug);
  const isReported = measure?.facilities?.includes(place) ?? Boolean(facilityOf(board, place));
  return isReported ? measure : undefined;
}

/**
 * List the reports that bear on the period. The value in effect at its start can be of any age.
 * @param {Schemas["MeasureHistory"]} loaded
 * @param {Schemas["MeasureReading"] | undefined} reading
 * @returns {Point[]}
 */
function reportsIn({ before, points }, reading) {
  if (before) return [before, ...points];
  if (points.length || !reading?.time) return points;
  const staleSince = reading.stale ? reading.time : null;
  return [{ ...reading, time: reading.time, stale_since: staleSince, actor: null }];
}

/**
 * @param {Measure} measure
 * @param {Point[]} reports
 */
function chartCard(measure, reports) {
  if (measure.type === "text" || measure.type === "date") return null;
  const frame = { start: now() - length, end: now(), width: container.clientWidth };
  const spans = spansOf(reports, frame);
  const draw = measure.type === "choice" ? choiceChart : numberChart;
  const chart = draw(measure, spans, frame);
  const gaps = "A gap is a time when the value was stale, withdrawn or not reported.";
  return card(
    `Last ${period}`,
    chart
      ? [chart, bandLegend(measure), el("p.footnote", {}, gaps)]
      : emptyNote("It had no fresh value in this time."),
  );
}

/**
 * @param {Measure} measure
 * @param {Point} report
 */
function reportRow(measure, report) {
  const { time, value, text, actor, inputs } = report;
  const answers = inputs && NEDOCS_QUESTIONS.map(({ key, label }) => `${label}: ${inputs[key]}.`);
  return el(
    "tr",
    {},
    el("th.tight", { scope: "row" }, el("time", { datetime: time }, formatTime(time))),
    el(
      "td.value",
      {},
      value === null ? text : measureValue(measure, { ...report, stale: false }),
      answers && el("small", {}, answers.join(" ")),
    ),
    el("td.muted", {}, actor),
  );
}

function showMore() {
  reportsShown += REPORTS_AT_A_TIME;
  render();
}

/**
 * @param {Measure} measure
 * @param {Point[]} reports Oldest first.
 */
function reportsCard(measure, reports) {
  if (!reports.length)
    return card("Reports", emptyNote(`Nothing was reported in the last ${period}.`));
  const headings = ["Time", "Value", "Reported by"].map((text) => el("th", { scope: "col" }, text));
  const rows = reports.slice(-reportsShown).map((report) => reportRow(measure, report));
  const hasMore = reports.length > reportsShown;
  return card(
    ["Reports", el("span.count", {}, "newest first")],
    el(
      "table.listing.report-table",
      {},
      el("thead", {}, el("tr", {}, headings)),
      el("tbody", {}, rows.reverse()),
    ),
    hasMore && el("div.item.compact", {}, button("Show older reports", showMore)),
    el(
      "p.footnote",
      {},
      "After 48 hours, a system's routine reports are thinned to about one an hour.",
    ),
  );
}

function render() {
  const board = boardOf(page.region);
  if (!board) return;
  const measure = measureIn(board);
  if (!measure) {
    paint("latest");
    return paint(
      container,
      emptyNote("The plan has changed, and no longer has this measure here."),
    );
  }
  const facility = facilityOf(board, place);
  const reading = facility && readingOf(facility, slug);
  const age = reading?.time && el("small", {}, `${formatAge(reading.time)} ago`);
  paint(
    "latest",
    facility && el("p.latest-value", {}, measureValue(measure, reading), age),
    actsFor(viewer, place) &&
      button("Report", () => openMeasureForm(board, place, [slug]), "primary"),
  );
  if (!history) return paint(container, emptyNote("Loading the history."));
  const reports = reportsIn(history, reading);
  paint(container, chartCard(measure, reports), reportsCard(measure, reports));
}

watchBoard((board) => {
  follow(board);
  render();
});
addEventListener("resize", render);
