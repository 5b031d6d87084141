// How a measure's value and a facility's comment look. The server decides bands and staleness.

import { formatAge, formatTime } from "../core/clock.js";
import { el } from "../core/dom.js";
import { actsFor, viewerOf } from "../core/page.js";
import { phoneLink } from "./basics.js";
import { chip } from "./status.js";
import { elapsed } from "./times.js";

/** @typedef {Schemas["MeasureDefinition"]} Measure */
/** @typedef {Schemas["MeasureReading"]} Reading */

// Only a number with its area code, so that a door code is never taken for one.
const PHONE_NUMBER = /((?:\(\d{3}\) ?|\b\d{3}[ .-])\d{3}[ .-]\d{4}\b)/;
/** @type {Record<string, string>} */
const BAND_SHAPES = {
  green: "open",
  yellow: "nobody",
  orange: "some",
  red: "most",
  black: "all",
  purple: "star",
  blue: "held",
  teal: "half",
  pink: "chevron",
  grey: "bars",
};

/**
 * Whether the viewer gets every facility's value of a measure. The server totals only those.
 * @param {Board} board
 * @param {Measure} measure
 */
export function seesEverywhere(board, measure) {
  return Object.hasOwn(board.measure_totals, measure.slug);
}

/**
 * Whether a facility reports a measure, and the viewer may see its value.
 * @param {Board} board
 * @param {Measure} measure
 * @param {string} facilitySlug
 */
export function appliesTo(board, measure, facilitySlug) {
  if (measure.facilities && !measure.facilities.includes(facilitySlug)) return false;
  return seesEverywhere(board, measure) || actsFor(viewerOf(board.region.slug), facilitySlug);
}

/**
 * List the measures that a facility reports and the viewer may see, bed counts among them.
 * @param {Board} board
 * @param {string} facilitySlug
 */
export function measuresOf(board, facilitySlug) {
  return board.measures.filter((measure) => appliesTo(board, measure, facilitySlug));
}

/**
 * Find a facility's reading of a measure, if it has reported one.
 * @param {Facility} facility
 * @param {string} slug
 * @returns {Reading | undefined}
 */
export function readingOf(facility, slug) {
  return Object.hasOwn(facility.measures, slug) ? facility.measures[slug] : undefined;
}

/**
 * Show a band, or a value in it, with the band's color and shape.
 * @param {Child} words
 * @param {string} color
 */
export function bandChip(words, color) {
  return chip(words, color, BAND_SHAPES[color] ?? "most");
}

/**
 * Show that there is no value, and why. A narrow cell shows a mark and keeps the words for a
 * pointer or a screen reader.
 * @param {string} mark
 * @param {string} words
 * @param {boolean} compact
 */
function noValue(mark, words, compact) {
  if (!compact) return el("span.measure", { "data-state": "missing" }, words);
  const attributes = { "data-state": "missing", role: "img", "aria-label": words, title: words };
  return el("span.measure", attributes, mark);
}

/**
 * Show a measure's value with its band, or say that it is stale or missing.
 * A stale value loses its band, which may no longer be true.
 * @param {Measure} definition
 * @param {Reading | null | undefined} reading
 * @param {{ compact?: boolean }} options `compact` is for a cell in a table.
 */
export function measureValue(definition, reading, { compact = false } = {}) {
  if (!reading) return noValue("–", "Not reported", compact);
  if (reading.value === null) return noValue("n/a", `No value. ${reading.text}`, compact);
  const { text, band, colour: color, time } = reading;
  const summary = [`${definition.name}: ${text}`, band, time && `reported ${formatAge(time)} ago`];
  const title = summary.filter(Boolean).join(", ");
  const value = el("span.measure-text", {}, text);
  if (reading.stale) {
    const mark = el("span.stale-mark", {}, "Stale");
    return el("span.measure", { "data-state": "stale", title }, value, " ", mark);
  }
  const attributes = { "data-state": "fresh", "data-band": color, title };
  if (!band || !color) return el("span.measure", attributes, value);
  const repeatsValue = band.toLowerCase() === text.toLowerCase();
  return el("span.measure", attributes, !repeatsValue && [value, " "], bandChip(band, color));
}

/**
 * Show a comment where it may be cut short. Its age comes first, so that it is never lost.
 * @param {Facility["comment"]} comment
 */
export function briefComment(comment) {
  if (!comment) return null;
  const age = el("span.comment-age", {}, `${formatAge(comment.time)} ago`);
  return el("span.comment.brief", {}, age, " ", el("q", {}, comment.text));
}

/**
 * Turn the phone numbers in some text into links that dial them.
 * @param {string} text
 */
function withPhoneLinks(text) {
  return text.split(PHONE_NUMBER).map((part, index) => (index % 2 ? phoneLink(part) : part));
}

/**
 * Show a facility's comment with its age and its end. Nothing, if it has none.
 * @param {Facility["comment"] | undefined} comment
 */
export function commentLine(comment) {
  if (!comment) return null;
  const end = comment.until && `, until ${formatTime(comment.until)}`;
  return el(
    "span.comment",
    {},
    el("span.comment-text", {}, withPhoneLinks(comment.text)),
    " ",
    el("span.comment-age", {}, "·\u00a0", elapsed(comment.time), " ago", end),
  );
}

/**
 * Show a crew what its destination has to say, such as which door to use.
 * @param {Facility | undefined} facility
 */
export function destinationComment(facility) {
  if (!facility?.comment) return null;
  const caption = el("strong", {}, `${facility.short_name} says: `);
  return el("p.destination-comment", {}, caption, commentLine(facility.comment));
}
