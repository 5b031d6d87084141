// A hospital's last 24 hours, as one bar.

import { clockTime, length, now } from "./clock.js";
import { el } from "./dom.js";
import { statusOf } from "./names.js";

const MINUTES = 24 * 60;
// Graver statuses are taller, so the bar reads without its colours. They are drawn last.
const HEIGHTS = { nobody: 3, some: 6, most: 10, all: 10 };

export function strip(board, stretches, facility) {
  const minuteOf = (iso) => Math.max(MINUTES - (iso ? (now() - Date.parse(iso)) / 60_000 : 0), 0);
  const bars = stretches
    .filter((stretch) => stretch.facility === facility)
    .map((stretch) => ({ ...stretch, key: statusOf(board, stretch.status), from: minuteOf(stretch.start), to: minuteOf(stretch.end) }))
    .sort((a, b) => HEIGHTS[a.key.turns_away] - HEIGHTS[b.key.turns_away]);
  const totals = new Map();
  for (const { key, from, to } of bars) totals.set(key.name, (totals.get(key.name) ?? 0) + to - from);
  const summary = [...totals].map(([name, minutes]) => `${name} ${length(Math.round(minutes))}`).join(", ") || "no status";
  return el(
    "svg.strip",
    { viewBox: `0 0 ${MINUTES} 10`, preserveAspectRatio: "none", role: "img", "aria-label": `Last 24 hours: ${summary}` },
    bars.map(({ key, from, to, start, end }) => {
      const height = HEIGHTS[key.turns_away];
      const width = Math.max(Math.round(to - from), 8);
      return el(
        "rect",
        { x: Math.round(to) - width, y: 10 - height, width, height, "data-colour": key.colour },
        el("title", {}, `${key.name}, ${clockTime(start)} to ${end ? clockTime(end) : "now"}`),
      );
    }),
  );
}
