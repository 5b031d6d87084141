// What a facility's own pages show beside its status: its measures and its comment.

import { formatAge } from "../core/clock.js";
import { el } from "../core/dom.js";
import { actsFor, pageUrl, viewer } from "../core/page.js";
import { button, card } from "./basics.js";
import { COMMENT_READERS, openCommentForm, removeComment } from "./comment-form.js";
import { openMeasureForm, staleMeasures } from "./measure-form.js";
import { commentLine, measuresOf, measureValue, readingOf } from "./measure-values.js";

/**
 * Give the address of one measure's history at one facility.
 * @param {Board} board
 * @param {string} facility
 * @param {string} measure
 */
export function historyUrl(board, facility, measure) {
  return pageUrl(board.region.slug, `measures/?${new URLSearchParams({ facility, measure })}`);
}

/**
 * Whether the card lists a measure. Bed counts have a page of their own, so few of them are here.
 * @param {Schemas["MeasureDefinition"]} measure
 * @param {Schemas["MeasureReading"] | undefined} reading
 */
function isListed(measure, reading) {
  if (!reading) return measure.shown_on_board && !measure.is_bed_count;
  return measure.shown_on_board || !measure.is_bed_count || reading.stale;
}

/**
 * List a facility's measures with their ages. Each name leads to its history.
 * @param {Board} board
 * @param {Facility} facility
 */
export function measuresCard(board, facility) {
  const measures = measuresOf(board, facility.slug);
  const items = measures.flatMap((measure) => {
    const reading = readingOf(facility, measure.slug);
    if (!isListed(measure, reading)) return [];
    const age = reading?.time && el("small", {}, `${formatAge(reading.time)} ago`);
    return el(
      "li.spread",
      { "data-key": measure.slug, "data-measure": measure.slug },
      el("a", { href: historyUrl(board, facility.slug, measure.slug) }, measure.name),
      el("span", {}, measureValue(measure, reading), age),
    );
  });
  const mayReport = measures.length > 0 && actsFor(viewer, facility.slug);
  const report = mayReport && button("Report measures", () => openMeasureForm(board, facility));
  if (!report && !items.length) return null;
  return card(
    "Measures",
    report && el("div.item.compact", {}, report),
    items.length > 0 && el("ul.entries.readings", {}, items),
  );
}

/**
 * Make the entry of the Due list that asks for stale measures again.
 * @param {Board} board
 * @param {Facility} facility
 */
export function staleReminder(board, facility) {
  const stale = staleMeasures(board, facility);
  if (!stale.length) return null;
  const slugs = stale.map(({ slug }) => slug);
  const names = stale.map(({ name }) => name).join(", ");
  return el(
    "li.spread",
    {},
    el("span.grows", {}, el("strong.urgent", {}, "Stale: "), names),
    button("Report again", () => openMeasureForm(board, facility, slugs), "small"),
  );
}

/**
 * Show a facility's comment, with its buttons for those who may change it.
 * @param {Board} board
 * @param {Facility} facility
 */
export function commentCard(board, facility) {
  const { comment } = facility;
  const text = comment && el("p", {}, commentLine(comment));
  if (!actsFor(viewer, facility.slug)) return text && card("Comment", el("div.item", {}, text));
  const buttons = el(
    "div.buttons.fill",
    {},
    button(comment ? "Edit comment" : "Add a comment", () => openCommentForm(board, facility)),
    comment && button("Remove comment", () => removeComment(board, facility)),
  );
  return card("Comment", el("div.item", {}, text, buttons, el("small", {}, COMMENT_READERS)));
}
