// The server's time on the region's clock. The browser's own clock and zone are not trusted.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const STYLES = /** @type {const} */ ({
  minute: { hour: "2-digit", minute: "2-digit" },
  second: { hour: "2-digit", minute: "2-digit", second: "2-digit" },
  weekday: { weekday: "short" },
  date: { month: "short", day: "numeric" },
  year: { month: "short", day: "numeric", year: "numeric" },
});

/** @type {Map<string, Intl.DateTimeFormat>} */
const formatters = new Map();
/** @type {Map<string, { start: number, end: number, minutes: number }[]>} */
const zoneRules = new Map();
let offset = 0;
let timeZone = "UTC";

export function now() {
  return Date.now() + offset;
}

/**
 * Learn the server's time. A pushed message may have been held up, so it only moves the clock
 * forward. A reply to a request may also move it back.
 * @param {number} serverTime
 * @param {boolean} isReply
 */
export function learnTime(serverTime, isReply) {
  const difference = serverTime - Date.now();
  offset = isReply ? difference : Math.max(offset, difference);
}

/**
 * Learn the server's rules for a region's zone. The browser's own may be older, or newer.
 * @param {Pick<Board["region"], "time_zone" | "utc_offsets">} region
 */
export function learnZone({ time_zone, utc_offsets }) {
  const spans = utc_offsets.map(({ start, end, minutes }) => ({
    start: Date.parse(start),
    end: Date.parse(end),
    minutes,
  }));
  zoneRules.set(time_zone, spans);
}

/**
 * Write times on this zone's clock from now on.
 * @param {string} zone
 */
export function useZone(zone) {
  timeZone = zone;
}

/**
 * Build something with its times on another zone's clock.
 * @template T
 * @param {string} zone
 * @param {() => T} build
 */
export function inZone(zone, build) {
  const usual = timeZone;
  timeZone = zone;
  try {
    return build();
  } finally {
    timeZone = usual;
  }
}

/**
 * @param {keyof typeof STYLES} style
 * @param {number} moment
 */
function format(style, moment) {
  const span = zoneRules.get(timeZone)?.find(({ start, end }) => start <= moment && moment < end);
  // The browser's rules serve only for a time that is years away.
  if (!span) return formatterFor(timeZone, style).format(moment);
  return formatterFor("UTC", style).format(moment + span.minutes * MINUTE);
}

/**
 * @param {string} zone
 * @param {keyof typeof STYLES} style
 */
function formatterFor(zone, style) {
  const key = `${zone} ${style}`;
  let formatter = formatters.get(key);
  if (!formatter) {
    formatter = new Intl.DateTimeFormat("en-US", {
      timeZone: zone,
      hourCycle: "h23",
      ...STYLES[style],
    });
    formatters.set(key, formatter);
  }
  return formatter;
}

/**
 * Write a time as "14:05:09".
 * @param {number} moment
 */
export function formatExactTime(moment) {
  return format("second", moment);
}

/**
 * Write a time as "14:05", whatever its day.
 * @param {string} time
 */
export function formatClockTime(time) {
  return format("minute", Date.parse(time));
}

/**
 * Write a time's day as "Dec 18".
 * @param {number} moment
 */
export function formatDate(moment) {
  return format("date", moment);
}

/**
 * Write a time as "14:05" today, "Mon 14:05" on a day nearby, and "Dec 18 14:05" beyond that.
 * @param {string | number} time
 */
export function formatTime(time) {
  const moment = new Date(time).getTime();
  const clockTime = format("minute", moment);
  if (format("year", moment) === format("year", now())) return clockTime;
  const days = Math.abs(moment - now()) / DAY;
  if (days < 5) return `${format("weekday", moment)} ${clockTime}`;
  return `${format(days < 180 ? "date" : "year", moment)} ${clockTime}`;
}

/**
 * Write a length of time as "45m", "2h 59m" or "3d".
 * @param {number} minutes
 */
export function formatDuration(minutes) {
  if (minutes < 60) return `${minutes}m`;
  if (minutes >= 48 * 60) return `${Math.floor(minutes / (24 * 60))}d`;
  const hours = Math.floor(minutes / 60);
  return minutes % 60 ? `${hours}h ${minutes % 60}m` : `${hours}h`;
}

/** @param {string} time */
export function minutesSince(time) {
  return Math.max(Math.floor((now() - Date.parse(time)) / MINUTE), 0);
}

/**
 * Write roughly how long ago something was, as "45m", "6h" or "3d".
 * @param {string} time
 */
export function formatAge(time) {
  const minutes = minutesSince(time);
  return formatDuration(minutes < 60 ? minutes : minutes - (minutes % 60));
}

/** @param {string} time */
export function formatTimeLeft(time) {
  const seconds = Math.ceil((Date.parse(time) - now()) / 1000);
  if (seconds <= 0) return "now";
  return seconds < 60 ? `${seconds}s` : formatDuration(Math.round(seconds / 60));
}
