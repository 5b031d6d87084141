// The banner of running announcements, under the header of every staff page and of the wall.

import { announcementKey } from "../alarms/announcements.js";
import { isAlarming } from "../alarms/strip.js";
import { formatTime, inZone } from "../core/clock.js";
import { byId, el, paint } from "../core/dom.js";
import { oversees, page } from "../core/page.js";
import { guardWhatMoves } from "../core/stray-taps.js";
import { boardOf, onAnyChange } from "../live/boards.js";
import {
  announcementTitle,
  announcementUrl,
  attachmentLink,
  changedMark,
  concerns,
  owedBy,
  reportButton,
} from "./announcements.js";
import { button, icon } from "./basics.js";

/** @typedef {{ board: Board, viewer: Viewer, announcement: Schemas["RunningAnnouncement"] }} Item */

const WALL_TURN_LASTS = 10_000;
const narrowScreen = matchMedia("(max-width: 45rem)");
const banner = byId("announcements");
const isWall = page.screen === "wall";
let expanded = false;
let wallTurn = 0;
let shownKeys = "";

/**
 * List a region's announcements for someone, without any that the alarm strip has.
 * @param {Viewer} viewer
 * @returns {Item[]}
 */
function itemsFor(viewer) {
  const board = boardOf(viewer.region);
  if (!board) return [];
  /** @param {Schemas["RunningAnnouncement"]} announcement */
  const isInStrip = (announcement) =>
    owedBy(announcement, viewer).some((awaited) =>
      isAlarming(viewer.region, announcementKey(announcement, awaited)),
    );
  return board.announcements
    .filter((announcement) => concerns(announcement, viewer) && !isInStrip(announcement))
    .map((announcement) => ({ board, viewer, announcement }));
}

/** List the announcements of the regions on this page, with drills last. */
function currentItems() {
  const shown = [page.region, ...page.also];
  const viewers = page.watched.filter(({ region }) => !page.region || shown.includes(region));
  const items = viewers.flatMap(itemsFor);
  return items.sort((a, b) => Number(a.announcement.drill) - Number(b.announcement.drill));
}

/** @param {Item} item */
function keyOf({ board, announcement }) {
  return `${board.region.slug} ${announcement.number}`;
}

/**
 * Say where and until when an announcement applies and, to those who chase answers, how many are due.
 * @param {Item} item
 */
function terms({ board, viewer, announcement }) {
  const { sectors, facilities, audience, until, awaiting, recipients } = announcement;
  const chases = oversees(viewer) || isWall;
  const parts = [
    until && inZone(board.region.time_zone, () => `Until ${formatTime(until)}`),
    chases && awaiting.length > 0 && `Awaiting ${awaiting.length} of ${recipients.length}`,
    sectors.length + facilities.length > 0 && viewer.role !== "hospital" && `For ${audience}`,
  ];
  return parts.filter(Boolean).join(" · ");
}

/** @param {Item} item */
function line(item) {
  const { board, viewer, announcement } = item;
  const place = board.region.slug === page.region ? "" : `${board.region.name}: `;
  const title = place + announcementTitle(announcement);
  const link = { href: announcementUrl(board, announcement) };
  const unreported = owedBy(announcement, viewer).find(({ measures }) => measures.length);
  const actions = [
    attachmentLink(announcement.attachment, "Attachment"),
    unreported && reportButton(board, announcement, unreported.slug),
  ];
  return el(
    "li.announcement-line",
    { "data-key": keyOf(item), "data-drill": announcement.drill },
    icon("megaphone"),
    el(
      "p",
      {},
      changedMark(board, announcement),
      el("strong", {}, isWall ? title : el("a", link, title)),
      " ",
      el("span", {}, announcement.text),
    ),
    el("small", {}, terms(item)),
    !isWall && actions,
  );
}

/**
 * Choose the lines that have room, and make what leads to the rest. A wall shows them in turn.
 * @param {Item[]} items
 * @returns {[Item[], Child]}
 */
function fit(items) {
  const room = page.screen === "board" || narrowScreen.matches ? 1 : 2;
  if (items.length <= room) {
    expanded = false;
    return [items, null];
  }
  if (isWall) {
    const position = wallTurn % items.length;
    return [[items[position]], el("strong", {}, `${position + 1} of ${items.length}`)];
  }
  const toggle = () => {
    expanded = !expanded;
    render();
  };
  const control = button(expanded ? "Fewer" : `${items.length - room} more`, toggle, "quiet.small");
  control.ariaExpanded = String(expanded);
  control.dataset.key = "toggle";
  return [expanded ? items : items.slice(0, room), control];
}

function render() {
  const [items, more] = fit(currentItems());
  const draw = () => paint(banner, items.length > 0 && el("ul", {}, items.map(line)), more);
  const keys = items.map(keyOf).join();
  if (keys === shownKeys) draw();
  else guardWhatMoves(draw);
  shownKeys = keys;
}

/** Start the banner. The alarms must have been started first, since it leaves out what they say. */
export function startAnnouncementBanner() {
  onAnyChange(render);
  document.addEventListener("alarm-acknowledged", render);
  if (!isWall) return;
  setInterval(() => {
    wallTurn++;
    render();
  }, WALL_TURN_LASTS);
}
