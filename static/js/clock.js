// The server's time on the region's clock. The browser's own clock and zone are not trusted.

import { el } from "./dom.js";

let offset = 0;
let formats = null;
const formatsByZone = new Map();

export const now = () => Date.now() + offset;

/** A message may have been held up, so it only moves the clock forward, unless it is a reply. */
export function learnTime(serverTime, { reply }) {
  const seen = Date.parse(serverTime) - Date.now();
  offset = reply ? seen : Math.max(offset, seen);
}

/** Until it is called again, times are written on this zone's clock. */
export function useZone(timeZone) {
  const make = (options) => new Intl.DateTimeFormat("en-GB", { timeZone, hourCycle: "h23", ...options });
  formats = formatsByZone.get(timeZone) ?? {
    minute: make({ hour: "2-digit", minute: "2-digit" }),
    second: make({ hour: "2-digit", minute: "2-digit", second: "2-digit" }),
    weekday: make({ weekday: "short" }),
    date: make({ day: "numeric", month: "short" }),
    year: make({ day: "numeric", month: "short", year: "numeric" }),
  };
  formatsByZone.set(timeZone, formats);
}

export const exactTime = (moment) => formats.second.format(moment);

export function clockTime(iso) {
  const moment = new Date(iso);
  const time = formats.minute.format(moment);
  if (formats.year.format(moment) === formats.year.format(now())) return time;
  const days = Math.abs(moment - now()) / 86_400_000;
  const day = days < 5 ? formats.weekday : days < 180 ? formats.date : formats.year;
  return `${day.format(moment)} ${time}`;
}

export function length(minutes) {
  if (minutes < 60) return `${minutes} min`;
  if (minutes >= 48 * 60) return `${Math.floor(minutes / 1440)} days`;
  return `${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, "0")}`;
}

export function age(iso) {
  const minutes = Math.max(Math.floor((now() - Date.parse(iso)) / 60_000), 0);
  if (minutes < 60) return `${minutes} min`;
  return minutes < 48 * 60 ? `${Math.floor(minutes / 60)} h` : length(minutes);
}

function timeLeft(iso) {
  const seconds = Math.ceil((Date.parse(iso) - now()) / 1000);
  if (seconds <= 0) return "now";
  return seconds < 60 ? `${seconds} s` : length(Math.round(seconds / 60));
}

/** A time with the time left beside it, which counts down by itself. */
export const deadline = (iso) => [
  el("time", { datetime: iso }, clockTime(iso)),
  " ",
  el("span.left", { "data-until": iso }, timeLeft(iso)),
];

const timeSince = (iso) => length(Math.max(Math.floor((now() - Date.parse(iso)) / 60_000), 0));

/** How long ago something began, counting up by itself. */
export const elapsed = (iso) => el("span.tight", { "data-since": iso }, timeSince(iso));

export function tick() {
  document.getElementById("clock").textContent = exactTime(now());
  for (const node of document.querySelectorAll("[data-until], [data-since]")) {
    const text = node.dataset.until ? timeLeft(node.dataset.until) : timeSince(node.dataset.since);
    if (node.textContent !== text) node.textContent = text;
  }
}
