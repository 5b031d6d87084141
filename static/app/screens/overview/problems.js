// Why a region's line cannot be trusted on this screen.

import { formatTime } from "../../core/clock.js";
import { el } from "../../core/dom.js";
import { connections } from "../../live/boards.js";

/**
 * @typedef {object} Problem
 * @property {string} code
 * @property {string} title
 * @property {Child} text
 * @property {boolean} [keepsFigures] Whether the last known figures stay on the line, grayed.
 */

/**
 * Say what keeps a region out of the totals. Null if it is live and sound.
 * @param {string} region
 * @returns {Problem | null}
 */
export function problemOf(region) {
  const connection = connections.get(region);
  // The page watches each of a person's regions, except those that want a second factor first.
  if (!connection) {
    const link = el("a", { href: "/accounts/2fa/totp/activate/" }, "Set it up to see this region.");
    return { code: "two-factor", title: "Needs two-factor sign-in", text: link };
  }
  const { state, board, confirmedAt } = connection;
  if (state === "starting") return { code: state, title: "Connecting", text: "" };
  if (state === "ended") {
    const text = "You are signed out, or your right to this region has changed. Reload the page.";
    return { code: state, title: "No access", text };
  }
  if (!board || !confirmedAt) {
    const text = "Its board could not be read. Use phone or radio.";
    return { code: "unreadable", title: "Not live", text };
  }
  if (state === "stale") {
    const text = `These figures are from ${formatTime(confirmedAt.server)} and may be wrong.`;
    return { code: state, title: "Not live", text, keepsFigures: true };
  }
  if (state === "faulty") {
    const title = board.faults.includes("database") ? "Not saving" : "Clock fault";
    const text = "These figures may be wrong. Confirm by phone or radio.";
    return { code: "fault", title, text, keepsFigures: true };
  }
  return null;
}
