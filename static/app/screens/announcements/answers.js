// The answers to one occurrence of an announcement: who is awaited, the values and the replies.

import { acknowledgeButton, reportButton, sayMissing } from "../../components/announcements.js";
import { phoneLink } from "../../components/basics.js";
import { appliesTo, measureValue } from "../../components/measure-values.js";
import { bySlug } from "../../core/board.js";
import { formatTime } from "../../core/clock.js";
import { el } from "../../core/dom.js";
import { actsFor, viewer } from "../../core/page.js";
import { named } from "./facilities.js";

/** @typedef {Schemas["OccurrenceDetail"]} Occurrence */
/** @typedef {Schemas["RunningAnnouncement"]} Running */
/** @typedef {Omit<Schemas["ReplyRow"], "text"> & { text?: string, before_change?: boolean }} Answer */

/**
 * @param {string} key
 * @param {Child} heading
 * @param {Child} content
 */
function part(key, heading, content) {
  return el("div.announcement-part", { "data-key": key }, el("h3.card-head", {}, heading), content);
}

/**
 * @param {Board} board
 * @param {Schemas["AwaitedFacility"]} awaited
 * @param {Running | undefined} running
 */
function awaitedLine(board, awaited, running) {
  const { slug, name, phone, acknowledgment, measures } = awaited;
  const owed = [acknowledgment && "Acknowledgment", sayMissing(board, awaited)];
  const actions = running &&
    actsFor(viewer, slug) && [
      measures.length > 0 && reportButton(board, running, slug),
      acknowledgment && acknowledgeButton(board, running, awaited),
    ];
  return el(
    "li.spread",
    { "data-key": slug, "data-facility": slug },
    el(
      "span.grows",
      {},
      el("strong", {}, name),
      " ",
      running && phoneLink(phone),
      el("small.progress", {}, owed.filter(Boolean).join(", ")),
    ),
    actions && el("div.buttons", {}, actions),
  );
}

/**
 * List those who have not answered, the viewer's own facilities first.
 * @param {Board} board
 * @param {Occurrence} occurrence
 * @param {Running | undefined} running
 */
function awaitedList(board, { awaiting, recipients }, running) {
  if (!awaiting.length) return null;
  /** @param {Schemas["AwaitedFacility"]} awaited */
  const rank = ({ slug }) => Number(!viewer.facilities.includes(slug));
  const lines = awaiting
    .toSorted((a, b) => rank(a) - rank(b))
    .map((awaited) => awaitedLine(board, awaited, running));
  const count = el("span.count.urgent", {}, `${awaiting.length} of ${recipients.length}`);
  const heading = [running ? "Awaiting response" : "Did not respond", count];
  return part("awaiting", heading, el("ul.entries.awaiting", {}, lines));
}

/**
 * Show each facility's values, under their totals.
 * @param {Board} board
 * @param {string[]} slugs
 * @param {Occurrence} occurrence
 */
function valuesTable(board, slugs, { recipients, readings, totals }) {
  const measures = slugs.flatMap((slug) => bySlug(board.measures, slug) ?? []);
  if (!measures.length) return null;
  /** @param {Schemas["MeasureDefinition"]} measure */
  const totalCell = ({ slug, total: kind }) => {
    const total = totals[slug];
    if (!total) return el("td");
    const figure = total.text && `${kind === "average" ? "Average " : ""}${total.text}`;
    const count = `${total.reporting} of ${total.expected} reporting`;
    return el("td", {}, el("strong", {}, figure), el("small.progress", {}, count));
  };
  /** @param {string} facility */
  const row = (facility) => {
    const cells = measures.map((measure) => {
      const reading = readings[facility]?.[measure.slug];
      return el("td", {}, appliesTo(board, measure, facility) && measureValue(measure, reading));
    });
    const name = el("th", { scope: "row" }, named(board, facility).name);
    return el("tr", { "data-key": facility }, name, cells);
  };
  const headings = ["Facility", ...measures.map(({ name }) => name)];
  const table = el(
    "table.listing.figures",
    {},
    el(
      "thead",
      {},
      el(
        "tr",
        {},
        headings.map((heading) => el("th", { scope: "col" }, heading)),
      ),
    ),
    el(
      "tbody",
      {},
      el("tr.totals", {}, el("th", { scope: "row" }, "Total"), measures.map(totalCell)),
      recipients.filter((facility) => readings[facility]).map(row),
    ),
  );
  const scroller = { tabindex: 0, role: "group", "aria-label": "Values reported" };
  return part("values", "Values reported", el("div.scrolls", scroller, table));
}

/**
 * @param {Board} board
 * @param {Answer} answer
 */
function answerLine(board, { facility, time, actor, on_behalf_of, text, before_change }) {
  const author = on_behalf_of ? `${actor}, for ${on_behalf_of}` : actor;
  return el(
    "li",
    {},
    el("time", { datetime: time }, formatTime(time)),
    el(
      "span",
      {},
      el("strong", {}, named(board, facility).name),
      " ",
      el("span.muted", {}, author),
      before_change && [" ", el("span.announcement-changed", {}, "Before the change")],
      text && el("span.announcement-text", {}, text),
    ),
  );
}

/**
 * @param {Board} board
 * @param {Answer[]} answers
 */
function answerList(board, answers) {
  const lines = answers.toReversed().map((answer) => answerLine(board, answer));
  return el("ol.entries", {}, lines);
}

/**
 * Draw everything that an occurrence has been answered with.
 * @param {Board} board
 * @param {string[]} measures Those that it asks for.
 * @param {Occurrence} occurrence
 * @param {Running} [running] The announcement, while this occurrence can still be answered.
 */
export function answerParts(board, measures, occurrence, running) {
  const { acknowledgments, replies, recipients } = occurrence;
  const outdated = acknowledgments.filter(({ before_change }) => before_change).length;
  const acknowledged = [
    `Acknowledged by ${acknowledgments.length} of ${recipients.length}`,
    outdated > 0 && `, ${outdated} before the change`,
  ];
  return [
    awaitedList(board, occurrence, running),
    valuesTable(board, measures, occurrence),
    replies.length > 0 && part("replies", "Replies", answerList(board, replies)),
    acknowledgments.length > 0 &&
      el(
        "details.announcement-part",
        { "data-key": "acknowledged" },
        el("summary.card-head", {}, acknowledged),
        answerList(board, acknowledgments),
      ),
  ];
}
