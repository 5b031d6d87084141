// The alarms for the notices that a plan's rules address to a role.

import { placesIn } from "../core/board.js";
import { formatTime } from "../core/clock.js";
import { oversees } from "../core/page.js";

/** @param {Schemas["StandingNotice"]} notice */
export function noticeKey({ kind, scope, since }) {
  return `notice ${kind} ${scope} ${since}`;
}

/**
 * List the alarms of a person's role: about anywhere for an overseer, and otherwise about their own
 * hospitals, those hospitals' sectors and the whole region.
 * @param {Board} board
 * @param {Viewer} viewer
 * @returns {Alarm[]}
 */
export function noticeAlarms(board, viewer) {
  if (!oversees(viewer) && !viewer.facilities.length) return [];
  const sectors = board.sectors.filter((sector) =>
    placesIn(sector).some((slug) => viewer.facilities.includes(slug)),
  );
  const scopes = ["region", ...viewer.facilities, ...sectors.map(({ slug }) => slug)];
  const notices = board.notices.filter(
    ({ roles, scope }) =>
      roles.includes(viewer.role) && (oversees(viewer) || scopes.includes(scope)),
  );
  return notices.map((notice) => ({
    key: noticeKey(notice),
    level: notice.kind === "sector-uncovered" ? "critical" : "warning",
    title: notice.message,
    text: `Since ${formatTime(notice.since)}.`,
    dismissible: true,
  }));
}
