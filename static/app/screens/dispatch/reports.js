// What a facility reports besides its status, in the drawer: its comment and its measures.

import { button } from "../../components/basics.js";
import { openCommentForm } from "../../components/comment-form.js";
import { openMeasureForm, reportedBy } from "../../components/measure-form.js";
import {
  commentLine,
  measuresOf,
  measureValue,
  readingOf,
} from "../../components/measure-values.js";
import { elapsed } from "../../components/times.js";
import { el } from "../../core/dom.js";
import { pageUrl } from "../../core/page.js";

/** @import { Measure } from "../../components/measure-values.js" */

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {boolean} mayAct
 */
export function commentCard(board, facility, mayAct) {
  const { comment } = facility;
  const edit = () => openCommentForm(board, facility);
  if (!comment) return mayAct && button("Add a comment", edit, "small");
  return el(
    "section.card",
    { "data-key": "comment" },
    el("div.card-head", {}, el("h2", {}, "Comment"), mayAct && button("Edit", edit, "small")),
    el("p.item", {}, commentLine(comment)),
  );
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {Measure} measure
 */
function measureItem(board, facility, measure) {
  const reading = readingOf(facility, measure.slug);
  const query = new URLSearchParams({ facility: facility.slug, measure: measure.slug });
  const href = pageUrl(board.region.slug, `measures/?${query}`);
  return el(
    "div",
    { "data-key": measure.slug, "data-measure": measure.slug },
    el("dt", {}, el("a", { href, title: `History of ${measure.name}` }, measure.name)),
    el(
      "dd",
      {},
      measureValue(measure, reading),
      " ",
      reading?.time && el("span.when", {}, elapsed(reading.time), " ago"),
    ),
  );
}

/**
 * List every measure of a facility with its age. Each name leads to its history.
 * @param {Board} board
 * @param {Facility} facility
 * @param {boolean} mayAct
 */
export function measuresCard(board, facility, mayAct) {
  const measures = measuresOf(board, facility.slug);
  if (!measures.length) return null;
  const mayReport = mayAct && reportedBy(board, facility.slug).length > 0;
  const report = mayReport && button("Report", () => openMeasureForm(board, facility), "small");
  return el(
    "section.card",
    { "data-key": "measures" },
    el("div.card-head", {}, el("h2", {}, "Measures"), report),
    el(
      "dl.answers.measure-list",
      {},
      measures.map((measure) => measureItem(board, facility, measure)),
    ),
  );
}
