// Times that count down or up by themselves.

import { formatDuration, formatTime, formatTimeLeft, minutesSince, now } from "../core/clock.js";
import { el } from "../core/dom.js";

/** @param {string} time */
export function countdown(time) {
  return el("span.left", { "data-until": time }, formatTimeLeft(time));
}

/**
 * Show a time, with the time left beside it.
 * @param {string} time
 */
export function deadline(time) {
  return el(
    "span.deadline",
    {},
    el("time", { datetime: time }, formatTime(time)),
    " ",
    countdown(time),
  );
}

/**
 * Show how long ago something began.
 * @param {string} time
 */
export function elapsed(time) {
  return el("span.tight", { "data-since": time }, formatDuration(minutesSince(time)));
}

/**
 * Say when a unit is expected.
 * @param {Run} run
 * @returns {Child}
 */
export function etaText({ eta }) {
  if (!eta) return "no ETA";
  return Date.parse(eta) > now() ? ["ETA ", countdown(eta)] : `ETA was ${formatTime(eta)}`;
}

export function updateCountdowns() {
  for (const node of document.querySelectorAll("[data-until], [data-since]")) {
    const until = node.getAttribute("data-until");
    const since = node.getAttribute("data-since") ?? "";
    const text = until ? formatTimeLeft(until) : formatDuration(minutesSince(since));
    if (node.textContent !== text) node.textContent = text;
  }
}
