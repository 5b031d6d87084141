// The alarms of a page that has stopped hearing from the server, and so would miss any other.

import { viewerOf } from "../core/page.js";
import { connections } from "../live/boards.js";

// A restart of the server is over by then, and should not sound every screen in the region.
const SOUND_AFTER = 30_000;

/**
 * For each region that is out of reach: since when, and what tells this outage from the last.
 * @type {Map<string, { since: number, id: number }>}
 */
const outages = new Map();

/** @returns {Alarm[]} */
export function connectionAlarms() {
  /** @type {{ ended: string[], stale: string[] }} */
  const failing = { ended: [], stale: [] };
  for (const [region, { state }] of connections) {
    if (state !== "ended" && state !== "stale") {
      outages.delete(region);
      continue;
    }
    const outage = outages.get(region) ?? { since: performance.now(), id: Date.now() };
    outages.set(region, outage);
    if (state === "ended" || performance.now() - outage.since > SOUND_AFTER) {
      failing[state].push(region);
    }
  }
  return [
    ...outageAlarm(failing.ended, "This screen is signed out."),
    ...outageAlarm(failing.stale, "This screen has lost its connection."),
  ];
}

/**
 * @param {string[]} regions
 * @param {string} title
 * @returns {Alarm[]}
 */
function outageAlarm(regions, title) {
  if (!regions.length) return [];
  const names = regions.map((region) => viewerOf(region).name).join(", ");
  const from = regions.length < connections.size ? ` from ${names}` : "";
  const began = Math.min(...regions.map((region) => outages.get(region)?.id ?? 0));
  const text = `It gets no status and no alarms${from}.`;
  return [{ key: `${title} ${began}`, level: "warning", title, text, dismissible: true }];
}
