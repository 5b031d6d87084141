// One hospital's recent past, why it stands as it does, and whom to call there.

import { statusOf } from "../core/board.js";
import { formatDuration, formatTime, MINUTE, now } from "../core/clock.js";
import { el } from "../core/dom.js";
import { card, emptyNote, phoneLink } from "./basics.js";
import { actorOf, timelineItem } from "./panels.js";
import { statusChip } from "./status.js";

const DAY_MINUTES = 24 * 60;
const NARROWEST_BAR = 8;
// Graver statuses are taller, so the strip reads without its colors.
const HEIGHTS = { nobody: 3, some: 6, most: 10, all: 10 };
/** @type {Record<string, string>} */
const ENDINGS = {
  cleared: "cleared",
  replaced: "replaced",
  expired: "expired",
  ended: "ended by a rule",
};

/**
 * Draw a hospital's last 24 hours as one bar.
 * @param {Board} board
 * @param {Schemas["Stretch"][]} stretches
 */
export function dayStrip(board, stretches) {
  /** @param {string | null} time */
  const minuteOf = (time) =>
    Math.max(DAY_MINUTES - (time ? (now() - Date.parse(time)) / MINUTE : 0), 0);
  /** @type {Map<string, number>} */
  const totals = new Map();
  const bars = stretches.map(({ status: slug, start, end }) => {
    const status = statusOf(board, slug);
    const minutes = minuteOf(end) - minuteOf(start);
    totals.set(status.name, (totals.get(status.name) ?? 0) + minutes);
    const height = HEIGHTS[status.turns_away];
    const width = Math.max(Math.round(minutes), NARROWEST_BAR);
    const box = { x: Math.round(minuteOf(end)) - width, y: 10 - height, width, height };
    const title = `${status.name}, ${formatTime(start)} to ${end ? formatTime(end) : "now"}`;
    return {
      height,
      node: el("rect", { ...box, "data-colour": status.colour }, el("title", {}, title)),
    };
  });
  const parts = [...totals].map(
    ([name, minutes]) => `${name} ${formatDuration(Math.round(minutes))}`,
  );
  const label = `Last 24 hours: ${parts.join(", ") || "no status"}`;
  return el(
    "div.item.compact",
    {},
    el(
      "svg.strip",
      {
        viewBox: `0 0 ${DAY_MINUTES} 10`,
        preserveAspectRatio: "none",
        role: "img",
        "aria-label": label,
      },
      bars.sort((a, b) => a.height - b.height).map(({ node }) => node),
    ),
    el("small.spread", {}, el("span", {}, "Last 24 hours"), el("span", {}, "now")),
  );
}

/**
 * @param {Board} board
 * @param {Schemas["PastEpisode"]} episode
 */
function episodeItem(board, episode) {
  const start = formatTime(episode.start);
  const ran = episode.end
    ? `${start} to ${formatTime(episode.end)}, ${ENDINGS[episode.ended_as ?? ""] ?? "ended"}`
    : `since ${start}`;
  const facts = [
    episode.took_effect
      ? `In effect for ${formatDuration(episode.honoured_minutes)}`
      : "Did not take effect",
    episode.reason,
    episode.authorized_by && `authorized by ${episode.authorized_by}`,
  ];
  const when = episode.took_effect ? ran : `requested ${start}, overridden`;
  return el(
    "li.item.compact",
    {},
    el(
      "div.line",
      {},
      statusChip(board, statusOf(board, episode.status)),
      el("span.when", {}, when),
    ),
    el("small", {}, facts.filter(Boolean).join(" · ")),
  );
}

/**
 * @param {Board} board
 * @param {FacilityFile} file
 * @param {number} [most] How many episodes to list.
 */
export function historyCard(board, file, most) {
  const items = file.episodes.slice(0, most).map((episode) => episodeItem(board, episode));
  const list = items.length
    ? el("ul.items", {}, items)
    : el("p.footnote", {}, "It has had no status yet.");
  return card("History", dayStrip(board, file.last_day), list);
}

/** @param {FacilityFile} file */
export function causesCard(file) {
  const items = file.causes.map(({ event, rules }) => {
    const who = event.actor ? `It followed a request by ${actorOf(event)}.` : "Automatic.";
    return timelineItem(event.time, event.message, [
      who,
      rules.map((rule) => el("div", {}, `Rule: ${rule}`)),
    ]);
  });
  const never = "It has never declared a status.";
  return card("Why", items.length ? el("ul.entries", {}, items) : emptyNote(never));
}

/**
 * @param {Facility} facility
 * @param {FacilityFile | null} file
 */
export function contactsCard(facility, file) {
  const desk = facility.is_ed ? "Emergency department" : "Main number";
  const main = facility.phone ? [{ name: desk, phone: facility.phone }] : [];
  const items = [...main, ...(file?.contacts ?? [])].map(({ name, phone }) =>
    el("li.spread", {}, name, phoneLink(phone)),
  );
  if (facility.address) items.push(el("li", {}, facility.address));
  const none = "None is listed. An admin adds them to the plan.";
  return card("Contacts", items.length ? el("ul.entries", {}, items) : emptyNote(none));
}
