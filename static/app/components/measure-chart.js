// Charts of one measure over time. A value holds until the next report, or until it goes stale.

import { DAY, formatClockTime, formatDate, formatTime, HOUR, MINUTE } from "../core/clock.js";
import { el } from "../core/dom.js";
import { bandChip } from "./measure-values.js";

/** @typedef {Schemas["MeasureDefinition"]} Measure */
/** @typedef {{ start: number, end: number, width: number }} Frame A period, and pixels for it. */
/** @typedef {{ report: Schemas["HistoryPoint"], start: number, end: number }} Span */
/** @typedef {{ low: number, high: number, step: number }} Range */

const MARGIN = { top: 14, right: 16, bottom: 30, left: 52 };
const PLOT_HEIGHT = 240;
const LANE_HEIGHT = 44;
const TEXT_HEIGHT = 16;
const TIME_LABEL_WIDTH = 100;
const TIME_STEPS = [2 * HOUR, 4 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 3 * DAY, 7 * DAY];
const MOST_DOTS = 200;
const AXIS_NUMBER = new Intl.NumberFormat("en-US", {
  notation: "compact",
  maximumSignificantDigits: 4,
});

/**
 * Work out the time for which each reported value stood, within a period.
 * @param {Schemas["HistoryPoint"][]} reports Oldest first.
 * @param {Frame} frame
 * @returns {Span[]}
 */
export function spansOf(reports, frame) {
  return reports.flatMap((report, index) => {
    const time = Date.parse(report.time);
    const next = reports[index + 1];
    const start = Math.max(time, frame.start);
    const replaced = next ? Date.parse(next.time) : Math.max(frame.end, time);
    const end = Math.min(replaced, report.stale_since ? Date.parse(report.stale_since) : replaced);
    return report.value === null || end < start ? [] : { report, start, end };
  });
}

/**
 * @param {Frame} frame
 * @param {number} time
 */
function xOf({ start, end, width }, time) {
  const plotWidth = width - MARGIN.left - MARGIN.right;
  return Math.round(MARGIN.left + ((time - start) / (end - start)) * plotWidth);
}

/**
 * Draw the time axis, with its marks at round times on the region's clock.
 * @param {Frame} frame
 * @param {number} bottom
 */
function timeAxis(frame, bottom) {
  const fits = (/** @type {number} */ step) =>
    xOf(frame, frame.start + step) - MARGIN.left >= TIME_LABEL_WIDTH;
  const step = TIME_STEPS.find(fits) ?? 14 * DAY;
  const [hours, minutes] = formatClockTime(new Date(frame.end).toISOString())
    .split(":")
    .map(Number);
  const midnight = frame.end - (frame.end % MINUTE) - hours * HOUR - minutes * MINUTE;
  const marks = [];
  const last = midnight + Math.floor((frame.end - midnight) / step) * step;
  for (let time = last; time >= frame.start; time -= step) {
    const x = xOf(frame, time);
    const anchor = x > frame.width - TIME_LABEL_WIDTH / 2 ? "end" : "middle";
    // A day is named by its noon, since a change of the clocks moves these marks by an hour.
    const label = step < DAY ? formatTime(time) : formatDate(time + DAY / 2);
    marks.push(
      el("path.rule", { d: `M${x} ${MARGIN.top}V${bottom + 4}` }),
      el("text", { x, y: bottom + TEXT_HEIGHT + 2, "text-anchor": anchor }, label),
    );
  }
  return marks;
}

/**
 * @param {Frame} frame
 * @param {number} plotHeight
 * @param {string} label What a screen reader says in its place.
 * @param {Child[]} marks
 */
function chart(frame, plotHeight, label, ...marks) {
  const bottom = MARGIN.top + plotHeight;
  const viewBox = `0 0 ${frame.width} ${bottom + MARGIN.bottom}`;
  const description = `${label} The table of reports has every value.`;
  return el(
    "svg.measure-chart",
    { viewBox, role: "img", "aria-label": description },
    timeAxis(frame, bottom),
    marks,
  );
}

/** @param {Span} span */
function tooltip({ report }) {
  const band = report.band && report.band !== report.text ? ` (${report.band})` : "";
  return el("title", {}, `${formatTime(report.time)}: ${report.text}${band}`);
}

/**
 * Choose a range with round steps that holds zero, the values and the start of the next band up.
 * @param {Measure} measure
 * @param {number} lowest
 * @param {number} highest
 * @returns {Range}
 */
function rangeFor(measure, lowest, highest) {
  const nextBand = measure.bands.find(({ at_least: edge }) => edge !== null && edge > highest);
  const low = Math.min(lowest, 0);
  const high = Math.max(nextBand?.at_least ?? highest, 0);
  const roughStep = (high - low || 1) / 6;
  const power = 10 ** Math.floor(Math.log10(roughStep));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= roughStep) ?? 10);
  return { low: Math.floor(low / step) * step, high: (Math.floor(high / step) + 1) * step, step };
}

/**
 * @param {Range} range
 * @param {number} value
 */
function yOf({ low, high }, value) {
  const share = (Math.min(Math.max(value, low), high) - low) / (high - low);
  return Math.round(MARGIN.top + (1 - share) * PLOT_HEIGHT);
}

/**
 * @param {Frame} frame
 * @param {Range} range
 */
function valueAxis(frame, range) {
  const count = Math.round((range.high - range.low) / range.step);
  return Array.from({ length: count + 1 }, (_, index) => {
    const value = (Math.round(range.low / range.step) + index) * range.step;
    const y = yOf(range, value);
    return [
      el("path.rule", { d: `M${MARGIN.left} ${y}H${xOf(frame, frame.end)}` }),
      el("text", { x: MARGIN.left - 8, y: y + 4, "text-anchor": "end" }, AXIS_NUMBER.format(value)),
    ];
  });
}

/**
 * Shade each band, and name it where there is room.
 * @param {Measure} measure
 * @param {Frame} frame
 * @param {Range} range
 */
function bandAreas({ bands }, frame, range) {
  const width = xOf(frame, frame.end) - MARGIN.left;
  return bands.map((band, index) => {
    const y = yOf(range, bands[index + 1]?.at_least ?? range.high);
    const height = yOf(range, band.at_least ?? range.low) - y;
    return [
      el("rect.band", { x: MARGIN.left, y, width, height, "data-colour": band.colour }),
      height >= TEXT_HEIGHT &&
        el("text", { x: MARGIN.left + 6, y: y + TEXT_HEIGHT - 3 }, band.name),
    ];
  });
}

/**
 * Draw a number as a stepped line over its bands. Null if it had no value.
 * @param {Measure} measure
 * @param {Span[]} allSpans
 * @param {Frame} frame
 */
export function numberChart(measure, allSpans, frame) {
  // An earlier plan may have given the measure another type.
  const spans = allSpans.filter(({ report }) => typeof report.value === "number");
  if (!spans.length) return null;
  const byValue = spans
    .map(({ report }) => report)
    .sort((a, b) => Number(a.value) - Number(b.value));
  const lowest = byValue[0];
  const highest = byValue[byValue.length - 1];
  const range = rangeFor(measure, Number(lowest.value), Number(highest.value));
  const heightOf = (/** @type {Span} */ span) => yOf(range, Number(span.report.value));
  const steps = spans.map((span, index) => {
    const isJoined = spans[index - 1]?.end === span.start;
    return `${isJoined ? "L" : "M"}${xOf(frame, span.start)} ${heightOf(span)}H${xOf(frame, span.end)}`;
  });
  const dotted = spans.length > MOST_DOTS ? [] : spans.filter(({ start }) => start > frame.start);
  const dots = dotted.map((span) =>
    el("circle", { cx: xOf(frame, span.start), cy: heightOf(span), r: 3.5 }, tooltip(span)),
  );
  return chart(
    frame,
    PLOT_HEIGHT,
    `${measure.name}: lowest ${lowest.text}, highest ${highest.text}.`,
    bandAreas(measure, frame, range),
    valueAxis(frame, range),
    el("path.values", { d: steps.join("") }),
    dots,
  );
}

/**
 * Draw a choice as one lane for each answer. Null if it had no value.
 * @param {Measure} measure
 * @param {Span[]} spans
 * @param {Frame} frame
 */
export function choiceChart(measure, spans, frame) {
  if (!spans.length) return null;
  const given = [...new Set(spans.map(({ report }) => report.text))];
  const answers = [...new Set([...measure.choices, ...given])];
  const topOf = (/** @type {string} */ answer) =>
    MARGIN.top + answers.indexOf(answer) * LANE_HEIGHT;
  const labels = answers.map((answer) =>
    el("text", { x: MARGIN.left, y: topOf(answer) + TEXT_HEIGHT - 4 }, answer),
  );
  const bars = spans.map((span) => {
    const x = xOf(frame, span.start);
    const width = Math.max(xOf(frame, span.end) - x, 2);
    const box = { x, y: topOf(span.report.text) + TEXT_HEIGHT, width, height: LANE_HEIGHT / 2 };
    return el("rect.answer", { ...box, "data-colour": span.report.colour }, tooltip(span));
  });
  const label = `${measure.name} was: ${given.join(", ")}.`;
  return chart(frame, answers.length * LANE_HEIGHT, label, labels, bars);
}

/**
 * List a measure's bands, each with where it starts or the answers that are in it.
 * @param {Measure} measure
 */
export function bandLegend({ bands }) {
  const items = bands.map(({ name, colour: color, at_least: edge, answers }) =>
    el(
      "li",
      {},
      bandChip(name, color),
      " ",
      edge === null ? answers.filter((answer) => answer !== name).join(", ") : `from ${edge}`,
    ),
  );
  return items.length > 0 && el("ul.band-legend", { "aria-label": "Bands" }, items);
}
