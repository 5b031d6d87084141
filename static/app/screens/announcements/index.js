// The page of announcements. Those that run come with the board, and the others are read.

import { concerns } from "../../components/announcements.js";
import { button, emptyNote } from "../../components/basics.js";
import { loader } from "../../core/api.js";
import { byId, el, paint } from "../../core/dom.js";
import { oversees, page, viewer } from "../../core/page.js";
import { guardWhatMoves } from "../../core/stray-taps.js";
import { boardOf, watchBoard } from "../../live/boards.js";
import { idleCard, pastOccurrence, runningCard } from "./cards.js";
import { newAnnouncementButton } from "./forms.js";

const PAST_SHOWN = 30;

/** @type {{ scheduled: Schemas["AnnouncementRow"][], latest: Schemas["AnnouncementRow"][] }} */
const listed = { scheduled: [], latest: [] };
/**
 * What has been read of each announcement's occurrences, by its number.
 * @type {Map<number, Schemas["OccurrenceDetail"][]>}
 */
const occurrences = new Map();
/**
 * For each announcement, the state of the board for which its occurrences were last asked for.
 * @type {Map<number, string>}
 */
const requested = new Map();
/**
 * The announcements whose earlier answers the viewer has asked to see.
 * @type {Set<number>}
 */
const opened = new Set();
let listedAt = -1;
let isAtAnchor = false;

/**
 * Read an announcement's occurrences, unless that was already done for this state of the board.
 * @param {number} number
 * @param {string} state
 */
function loadOccurrences(number, state) {
  if (requested.get(number) === state) return;
  requested.set(number, state);
  /** @param {Schemas["AnnouncementDetail"]} detail */
  const show = (detail) => {
    if (requested.get(number) !== state) return;
    occurrences.set(number, detail.occurrences);
    render();
  };
  loader(`announcements/${number}/`, show, { wanted: () => requested.get(number) === state })();
}

/**
 * Count the replies of the viewer's own facilities, which the board does not bring.
 * @param {Schemas["RunningAnnouncement"]} announcement
 */
function ownReplyCount({ reply_counts }) {
  return viewer.facilities.reduce((sum, slug) => sum + (reply_counts[slug] ?? 0), 0);
}

/** @param {Schemas["RunningAnnouncement"]} announcement */
function withOwnReplies(announcement) {
  if (oversees()) return announcement;
  const read = occurrences.get(announcement.number);
  const current = read?.find(({ occurrence }) => occurrence === announcement.occurrence);
  return { ...announcement, replies: current?.replies ?? [] };
}

/**
 * Show the answers to an announcement's past occurrences, or the button that reads them.
 * @param {Board} board
 * @param {import("./forms.js").Announcement} announcement
 */
function earlierAnswers(board, announcement) {
  const { number, measures, needs_acknowledgment, takes_replies } = announcement;
  const running = "occurrence" in announcement ? announcement.occurrence : null;
  const asks = needs_acknowledgment || takes_replies || measures.length > 0;
  if (!asks || !announcement.since || running === 1) return null;
  const read = opened.has(number) && occurrences.get(number);
  if (read) {
    const past = read.filter(({ occurrence }) => occurrence !== running);
    return past.map((occurrence) => pastOccurrence(board, measures, occurrence, past.length === 1));
  }
  const open = () => {
    opened.add(number);
    refresh(board);
  };
  const label = running ? "Show earlier answers" : "Show answers";
  return el("div.footnote", { "data-key": "earlier" }, button(label, open, "quiet.small"));
}

/**
 * @param {Board} board
 * @param {string} title
 * @param {Schemas["AnnouncementRow"][]} rows
 */
function section(board, title, rows) {
  const idle = rows.filter((row) => !board.announcements.some((a) => a.number === row.number));
  const cards = idle.map((row) => idleCard(row, earlierAnswers(board, row)));
  const heading = el("h2.section-title", { "data-key": title }, title);
  return cards.length > 0 && [heading, cards];
}

function render() {
  const board = boardOf(page.region);
  if (!board) return;
  const howToBegin = oversees() ? " Post one to put a banner on the region's screens." : "";
  const none = el("div.card", {}, emptyNote(`No announcement is running.${howToBegin}`));
  const running = board.announcements
    .toSorted((a, b) => Number(concerns(b, viewer)) - Number(concerns(a, viewer)))
    .map((each) => runningCard(board, withOwnReplies(each), earlierAnswers(board, each)));
  const past = listed.latest.filter(({ state }) => state === "ended" || state === "canceled");
  guardWhatMoves(() => {
    paint("start", oversees() && newAnnouncementButton(board));
    paint("running", running.length ? running : none);
    paint("others", section(board, "Scheduled", listed.scheduled), section(board, "Past", past));
  });
  scrollToAnchor();
}

/** Go to the announcement that the address names, which was not there when the page loaded. */
function scrollToAnchor() {
  const target = !isAtAnchor && document.getElementById(location.hash.slice(1));
  if (!target) return;
  isAtAnchor = true;
  // The page's scroll padding does not yet allow for an alarm that came with the same board.
  requestAnimationFrame(() => {
    const { bottom } = byId("header").getBoundingClientRect();
    scrollBy(0, target.getBoundingClientRect().top - bottom);
  });
}

/**
 * @param {keyof typeof listed} name
 * @param {string} query
 */
function listLoader(name, query) {
  return loader(`announcements/?${query}`, (/** @type {Schemas["AnnouncementRow"][]} */ rows) => {
    listed[name] = rows;
    render();
  });
}

const loadScheduled = listLoader("scheduled", "state=scheduled");
const loadLatest = listLoader("latest", `limit=${PAST_SHOWN}`);

/**
 * Draw the board, and read whatever else it shows to be out of date.
 * @param {Board} board
 */
function refresh(board) {
  if (listedAt !== board.announcements_version) {
    listedAt = board.announcements_version;
    loadScheduled();
    loadLatest();
  }
  const replied = new Map(board.announcements.map((each) => [each.number, ownReplyCount(each)]));
  for (const number of new Set([...opened, ...replied.keys()])) {
    const replies = replied.get(number);
    if (replies || opened.has(number)) loadOccurrences(number, `${listedAt} ${replies}`);
  }
  render();
}

watchBoard(refresh);
