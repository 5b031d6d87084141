// An announcement as a card: its words and terms, what can be done with it, and its answers.

import {
  announcementTitle,
  attachmentLink,
  changedMark,
  replyButton,
} from "../../components/announcements.js";
import { icon } from "../../components/basics.js";
import { withoutFormulas } from "../../components/measure-form.js";
import { formatTime } from "../../core/clock.js";
import { el } from "../../core/dom.js";
import { actsFor, oversees, viewer } from "../../core/page.js";
import { answerParts } from "./answers.js";
import { named } from "./facilities.js";
import { detachButton, posterButtons } from "./forms.js";

/** @typedef {import("./forms.js").Announcement} Announcement */

/**
 * @param {string | null} start
 * @param {string | null} end
 */
function sayPeriod(start, end) {
  return start ? `${formatTime(start)} until ${end ? formatTime(end) : "it is ended"}` : "";
}

/** @param {Announcement} announcement */
function sayRepeat({ repeat, repeat_until, next_start }) {
  if (!repeat || !next_start) return "";
  const limit = repeat_until ? ` until ${formatTime(repeat_until)}` : "";
  return `Repeats ${repeat}${limit}, next at ${formatTime(next_start)}.`;
}

/**
 * @param {Announcement} announcement
 * @param {{ when: string, changed?: Child, actions: Child, answers: Child }} parts
 */
function announcementCard(announcement, { when, changed, actions, answers }) {
  const { number, text, drill, audience, author, attachment } = announcement;
  const terms = [`For ${audience}.`, when, sayRepeat(announcement), `Posted by ${author}.`];
  return el(
    "section.card.announcement",
    { id: `announcement-${number}`, "data-key": number, "data-drill": drill },
    el(
      "div.item",
      { "data-key": "words" },
      el("h2", {}, icon("megaphone"), announcementTitle(announcement)),
      changed && el("p", {}, changed),
      text && el("p.announcement-text", {}, text),
      el("p.muted", {}, terms.filter(Boolean).join(" ")),
      el("div.buttons", {}, attachmentLink(attachment), actions),
    ),
    answers,
  );
}

/**
 * Collect from the board's rows the values that were reported since an occurrence began.
 * A formula with no value has no time, so it goes by its inputs.
 * @param {Board} board
 * @param {Schemas["RunningAnnouncement"]} announcement
 */
function readingsFor(board, { since, measures }) {
  /** @type {Schemas["OccurrenceDetail"]["readings"]} */
  const readings = {};
  for (const facility of board.facilities) {
    /** @param {string} slug */
    const isNew = (slug) => Date.parse(facility.measures[slug]?.time ?? "") >= Date.parse(since);
    const answers = Object.entries(facility.measures).filter(
      ([slug, { time }]) =>
        measures.includes(slug) && (time ? [slug] : withoutFormulas(board, [slug])).every(isNew),
    );
    if (answers.length) readings[facility.slug] = Object.fromEntries(answers);
  }
  return readings;
}

/**
 * @param {Board} board
 * @param {Schemas["RunningAnnouncement"]} announcement
 * @param {Child} earlier The answers to its earlier occurrences, or the way to them.
 */
export function runningCard(board, announcement, earlier) {
  const { since, until, measures, recipients, awaiting } = announcement;
  const repliers = recipients.filter((slug) => actsFor(viewer, slug));
  const actions = [
    announcement.takes_replies &&
      repliers.length > 0 &&
      replyButton(
        board,
        announcement,
        repliers.map((slug) => named(board, slug)),
      ),
    oversees() && posterButtons(announcement),
  ];
  const asks = announcement.needs_acknowledgment || measures.length > 0;
  const occurrence = { ...announcement, readings: readingsFor(board, announcement) };
  const outdated = announcement.acknowledgments.some(({ before_change }) => before_change);
  const done = outdated ? "All have answered, but not all since the change." : "All have answered.";
  const answers = [
    oversees() &&
      asks &&
      !awaiting.length &&
      el("p.card-head.announcement-part", { "data-key": "done" }, done),
    answerParts(board, measures, occurrence, announcement),
    earlier,
  ];
  const when = `Since ${sayPeriod(since, until)}.`;
  const changed = changedMark(board, announcement);
  return announcementCard(announcement, { when, changed, actions, answers });
}

/**
 * Draw an announcement that is scheduled or over.
 * @param {Schemas["AnnouncementRow"]} announcement
 * @param {Child} answers
 */
export function idleCard(announcement, answers) {
  const { state, since, until, next_start, next_end, ended_by } = announcement;
  if (state === "scheduled") {
    const when = `From ${sayPeriod(next_start, next_end)}.`;
    const actions = oversees() && posterButtons(announcement);
    return announcementCard(announcement, { when, actions, answers });
  }
  const ender = ended_by ? ` ${since ? "Ended" : "Canceled"} by ${ended_by}.` : "";
  const when = (since ? `Shown ${sayPeriod(since, until)}.` : "Never shown.") + ender;
  const actions = oversees() && detachButton(announcement);
  return announcementCard(announcement, { when, actions, answers });
}

/**
 * Draw the answers to an occurrence that is over.
 * @param {Board} board
 * @param {string[]} measures
 * @param {Schemas["OccurrenceDetail"]} occurrence
 * @param {boolean} open
 */
export function pastOccurrence(board, measures, occurrence, open) {
  return el(
    "details.announcement-part",
    { "data-key": `occurrence ${occurrence.occurrence}`, open },
    el("summary.card-head", {}, `Answers from ${sayPeriod(occurrence.since, occurrence.until)}`),
    answerParts(board, measures, occurrence),
  );
}
