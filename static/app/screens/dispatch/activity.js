// The side panel's news: changes that are not acknowledged, calls to make, and what is coming.

import { button, card, emptyNote } from "../../components/basics.js";
import {
  actorOf,
  callsCard,
  callsDue,
  confirmationsCard,
  rotationCard,
  timelineItem,
} from "../../components/panels.js";
import { matters } from "../../core/board.js";
import { inZone } from "../../core/clock.js";
import { el, paint } from "../../core/dom.js";
import { stored } from "../../core/storage.js";

const EVENTS_SHOWN = 8;
/** The last revision of each region that this person has acknowledged. */
const seen = stored("seen", /** @type {Record<string, number>} */ ({}));
/** @type {Set<string>} */
const checked = new Set();

/**
 * List the changes that matter and that this person has not acknowledged.
 * @param {Board} board
 */
export function unseenEvents(board) {
  const { slug } = board.region;
  // On a first visit, or after a restore, there is nothing to acknowledge.
  if (!checked.has(slug) && (seen.get()[slug] ?? Number.POSITIVE_INFINITY) > board.revision) {
    acknowledgeChanges([board]);
  }
  checked.add(slug);
  const through = seen.get()[slug];
  return board.recent.filter((event) => matters(event) && event.revision > through);
}

/** @param {Board[]} boards */
export function acknowledgeChanges(boards) {
  const latest = Object.fromEntries(boards.map((board) => [board.region.slug, board.revision]));
  seen.set({ ...seen.get(), ...latest });
}

/**
 * Build something for each region, with its times on its own clock.
 * @template T
 * @param {Board[]} boards
 * @param {(board: Board) => T} build
 */
export function eachRegion(boards, build) {
  return boards.map((board) => inZone(board.region.time_zone, () => build(board)));
}

/**
 * List some events of every region, the newest first.
 * @param {Board[]} boards
 * @param {(board: Board) => LogEvent[]} pick
 */
function eventItems(boards, pick) {
  const entries = eachRegion(boards, (board) =>
    pick(board).map((event) => {
      const source = [boards.length > 1 && board.region.name, actorOf(event)]
        .filter(Boolean)
        .join(" · ");
      return {
        time: Date.parse(event.time),
        item: timelineItem(event.time, event.message, source),
      };
    }),
  );
  return entries
    .flat()
    .sort((a, b) => b.time - a.time)
    .map(({ item }) => item);
}

/**
 * @param {Board[]} boards
 * @param {() => void} acknowledge
 */
export function renderActivity(boards, acknowledge) {
  const unseen = eventItems(boards, unseenEvents);
  const earlier = eventItems(boards, (board) => {
    const fresh = unseenEvents(board);
    return board.recent.filter((event) => !fresh.includes(event));
  });
  paint(
    "unseen",
    unseen.length > 0 &&
      el(
        "section.card.unseen",
        {},
        el("div.card-head", {}, el("h2", {}, "New"), button("Mark as seen", acknowledge, "small")),
        el("ol.entries", {}, unseen.slice(0, EVENTS_SHOWN)),
        unseen.length > EVENTS_SHOWN && el("p.footnote", {}, "Earlier ones are in the log."),
      ),
  );
  paint("calls", eachRegion(boards, callsCard));
  paint("confirmations", eachRegion(boards, confirmationsCard));
  paint(
    "rotations",
    eachRegion(boards, (board) =>
      board.rotations
        .filter(({ forecast }) => forecast.length)
        .map((rotation) => rotationCard(board, rotation)),
    ),
  );
  const recent = earlier.length
    ? el("ol.entries", {}, earlier.slice(0, EVENTS_SHOWN))
    : emptyNote("Nothing has changed yet.");
  paint("recent", card("Recent changes", recent));
  paint("activity-count", unseen.length + boards.flatMap(callsDue).length || "");
}
