// The alarm strip, at the top of every signed-in page. An alarm sounds and stays until it is
// answered or acknowledged.

import { button, icon } from "../components/basics.js";
import { inZone } from "../core/clock.js";
import { byId, el, paint } from "../core/dom.js";
import { oversees, page } from "../core/page.js";
import { stored } from "../core/storage.js";
import { guardWhatMoves } from "../core/stray-taps.js";
import { boardOf, connections, onAnyChange } from "../live/boards.js";
import { onTick } from "../live/ticker.js";
import { announcementAlarms } from "./announcements.js";
import { connectionAlarms } from "./connection.js";
import { crewAlarms } from "./crew.js";
import { hospitalAlarms } from "./hospital.js";
import { inboundAlarms } from "./inbound.js";
import { noticeAlarms } from "./notices.js";
import { oversightAlarms } from "./oversight.js";
import { Ringer } from "./ringer.js";
import { canSound, play } from "./sound.js";

/** @typedef {Alarm & { dismiss: () => void, place: string }} ShownAlarm */

const LEVELS = ["critical", "warning", "notice", "standing"];
const ICONS = {
  critical: "siren",
  warning: "triangle-alert",
  notice: "bell-ring",
  standing: "info",
};
const SOURCES = [
  inboundAlarms,
  hospitalAlarms,
  oversightAlarms,
  noticeAlarms,
  crewAlarms,
  announcementAlarms,
];
const narrowScreen = matchMedia("(max-width: 45rem)");
const strip = byId("alarms");
const pageTitle = document.title;
const ringer = new Ringer();
/** @type {Map<string, ReturnType<typeof stored<string[]>>>} */
const acknowledgments = new Map();
/** @type {ShownAlarm[]} */
let alarms = [];
let expanded = false;

/**
 * Leave out the alarms that this person has acknowledged in this browser.
 * @param {string} source A region, or a name for what belongs to none.
 * @param {Alarm[]} found
 * @param {boolean} isComplete Whether an acknowledged alarm that is not among them is over.
 * @returns {ShownAlarm[]}
 */
function unacknowledged(source, found, isComplete) {
  const memory =
    acknowledgments.get(source) ?? stored(`acknowledged ${source}`, /** @type {string[]} */ ([]));
  acknowledgments.set(source, memory);
  const caused = found.filter((alarm) => alarm.ownDoing && !memory.get().includes(alarm.key));
  if (caused.length) memory.set([...memory.get(), ...caused.map((alarm) => alarm.key)]);
  const keys = memory.get();
  const standing = keys.filter((key) => found.some((alarm) => alarm.key === key));
  if (isComplete && standing.length < keys.length) memory.set(standing);
  const elsewhere = source !== page.region && page.watched.length > 1;
  const place = (elsewhere && boardOf(source)?.region.name) || "";
  return found
    .filter((alarm) => !keys.includes(alarm.key))
    .map((alarm) => ({
      ...alarm,
      key: `${source} ${alarm.key}`,
      place,
      dismiss: () => memory.set([...memory.get(), alarm.key]),
    }));
}

/** @param {Viewer} viewer */
function alarmsIn(viewer) {
  const board = boardOf(viewer.region);
  if (!board || !page.user) return [];
  const found = inZone(board.region.time_zone, () =>
    SOURCES.flatMap((find) => find(board, viewer)),
  );
  return unacknowledged(viewer.region, found, Boolean(connections.get(viewer.region)?.isTrusted));
}

/** @param {ShownAlarm[]} dismissed */
function acknowledge(dismissed) {
  for (const alarm of dismissed) alarm.dismiss();
  refreshAlarms();
  document.dispatchEvent(new Event("alarm-acknowledged"));
}

/** @param {ShownAlarm} alarm */
function alarmLine(alarm) {
  const attributes = {
    "data-key": alarm.key,
    "data-level": alarm.level,
    "data-drill": alarm.drill,
  };
  const title = alarm.place ? `${alarm.place}: ${alarm.title}` : alarm.title;
  return el(
    "div.alarm",
    attributes,
    icon(ICONS[alarm.level]),
    el("p.alarm-words", {}, el("strong", {}, title), " ", el("span", {}, alarm.text)),
    el(
      "div.alarm-actions",
      {},
      alarm.actions,
      alarm.dismissible && button(alarm.dismissLabel ?? "Acknowledge", () => acknowledge([alarm])),
    ),
  );
}

function soundingAlarms() {
  return alarms.filter((alarm) => alarm.level !== "standing");
}

/** @param {ShownAlarm[]} listed */
function keysOf(listed) {
  return JSON.stringify(listed.map((alarm) => alarm.key));
}

/** @param {ShownAlarm[]} dismissible */
function acknowledgeAllButton(dismissible) {
  const node = button("Acknowledge all", () => acknowledge(dismissible), "quiet");
  // With one more alarm it is another button, which must not get a tap that was meant for this one.
  node.dataset.key = keysOf(dismissible);
  return node;
}

/**
 * @param {number} hidden How many alarms are folded away.
 * @param {boolean} scrolls Whether those that are open take more room than the strip has.
 */
function footer(hidden, scrolls) {
  const sounding = soundingAlarms();
  const allDismissible = sounding.every((alarm) => alarm.dismissible && !alarm.dismissLabel);
  const needsWork = alarms.some((alarm) => alarm.takesTime);
  const toggle = () => {
    expanded = !expanded;
    render();
  };
  const silence = () => {
    ringer.silence(performance.now());
    render();
  };
  const controls = [
    scrolls && el("strong", {}, `${alarms.length} alarms. Scroll for all.`),
    hidden > 0 && button(expanded ? "Show fewer" : `Show ${hidden} more`, toggle, "quiet"),
    sounding.length > 1 && allDismissible && acknowledgeAllButton(sounding),
    needsWork &&
      canSound() &&
      !ringer.isSilenced(performance.now()) &&
      button("Silence for 2 minutes", silence, "quiet"),
  ].filter(Boolean);
  return controls.length > 0 && el("div.alarm-footer", { "data-key": "footer" }, controls);
}

/** Say how many alarms are open at once. No critical one ever waits behind another. */
function alarmsThatFit() {
  const critical = alarms.filter((alarm) => alarm.level === "critical").length;
  // The grid needs the height, and shows by itself what dispatch's alarms are about.
  if (page.screen === "board" && oversees()) return Math.max(1, critical);
  return Math.max(narrowScreen.matches ? 2 : 4, critical + 1);
}

function stripScrolls() {
  // Measuring lays the whole page out, which an empty strip should not cost at every push.
  return strip.hasChildNodes() && strip.scrollHeight > strip.clientHeight;
}

function render() {
  const fitting = alarmsThatFit();
  const hidden = alarms.length - fitting;
  if (hidden <= 0) expanded = false;
  const shown = expanded ? alarms : alarms.slice(0, fitting);
  const scrolled = stripScrolls();
  const lines = shown.length > 0 && el("div", {}, shown.map(alarmLine));
  paint(strip, lines, footer(hidden, scrolled));
  if (stripScrolls() && !scrolled) return render();
  const sounding = soundingAlarms();
  document.title = sounding.length ? `(${sounding.length}) ${sounding[0].title}` : pageTitle;
  echoInDialog(sounding);
}

/**
 * Repeat, inside an open form, any alarm that came after it opened, since a form covers the strip.
 * @param {ShownAlarm[]} sounding
 */
function echoInDialog(sounding) {
  const echo = document.querySelector("dialog[open] .alarm-echo");
  if (!(echo instanceof HTMLElement)) return;
  echo.dataset.known ??= keysOf(sounding);
  const known = JSON.parse(echo.dataset.known);
  const first = sounding.find((alarm) => !known.includes(alarm.key));
  const actions = button("Close this form", () => echo.closest("dialog")?.close());
  paint(echo, first && alarmLine({ ...first, text: "", actions, dismissible: false }));
}

/**
 * Draw the strip, and scroll it back to its top if a new alarm is above what it shows.
 * @param {ShownAlarm[]} earlier
 */
function renderChange(earlier) {
  render();
  const firstNew = alarms.findIndex((alarm) => !earlier.some(({ key }) => key === alarm.key));
  const line = strip.querySelectorAll(".alarm")[firstNew];
  const isAbove = line && line.getBoundingClientRect().top < strip.getBoundingClientRect().top;
  if (isAbove) strip.scrollTo(0, 0);
}

/** Work out the alarms again, show them, and sound them if that is due. */
export function refreshAlarms() {
  const found = [
    ...unacknowledged("connection", connectionAlarms(), false),
    ...page.watched.flatMap(alarmsIn),
  ];
  found.sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
  const earlier = alarms;
  alarms = found;
  if (keysOf(alarms) === keysOf(earlier)) render();
  else guardWhatMoves(() => renderChange(earlier));
  const tone = canSound() && ringer.toneDue(alarms, performance.now());
  if (tone) play(tone);
}

/**
 * Whether one of a region's alarms is in the strip, so that a page need not say it twice.
 * @param {string} region
 * @param {string} key
 */
export function isAlarming(region, key) {
  return alarms.some((alarm) => alarm.key === `${region} ${key}`);
}

/** Chime for a routine change, unless an alarm's tone is playing at this moment. */
export function chime() {
  if (!ringer.isRinging(performance.now())) play("change");
}

export function startAlarms() {
  onAnyChange(refreshAlarms);
  onTick(refreshAlarms);
  window.addEventListener("storage", refreshAlarms);
  document.addEventListener("dialog-opened", refreshAlarms);
}
