// Fitting the grid to the window: how wide each column is, and which sectors go in which pane.
// It goes by the window and the plan, and never by a status, so that rows keep their places.

import { cutEvenly, dealColumns } from "../../core/columns.js";

/** @import { Column } from "./columns.js" */
/** @import { Group } from "./groups.js" */

// Rows are squeezed below the least height for a finger only where that puts them all on screen.
export const ROW_HEIGHTS = { squeezed: 20, least: 24, most: 40 };
// These widths are in pixels, at the smallest type.
const LETTER_WIDTH = 6.6;
const PANE_GAP = 12;
const REASON_WIDTHS = { least: 90, comfortable: 170, besideMeasures: 320 };
const CLOCK_TIME_WIDTH = 48;
// dispatch.css gives each size its type.
const SIZES = [
  { name: "large", scale: 16 / 13 },
  { name: "medium", scale: 14 / 13 },
  { name: "small", scale: 1 },
];

/**
 * Estimate the width of the longest of some texts.
 * @param {string[]} texts
 * @param {{ padding: number, least: number, most: number }} limits
 */
export function widthOf(texts, { padding, least, most }) {
  const letters = Math.max(0, ...texts.map((text) => text.length));
  return Math.min(Math.max(Math.ceil(letters * LETTER_WIDTH) + padding, least), most);
}

/** @param {Column[]} columns */
function fixedWidth(columns) {
  return columns.reduce((sum, column) => sum + (column.width ?? 0), 0);
}

/**
 * Give the least width of a pane, with its gap.
 * @param {Column[]} columns
 */
export function leastPaneWidth(columns) {
  return fixedWidth(columns) + REASON_WIDTHS.least + PANE_GAP;
}

/**
 * Choose the largest type that leaves the reason enough room, and give each column its width.
 * @param {Column[]} columns
 * @param {number} available The width of a pane, with its gap.
 */
export function sizeColumns(columns, available) {
  const wanted = fixedWidth(columns) + REASON_WIDTHS.comfortable;
  const room = available - PANE_GAP;
  const size = SIZES.find(({ scale }) => wanted * scale <= room) ?? SIZES[SIZES.length - 1];
  const showsClockTime = (wanted + CLOCK_TIME_WIDTH) * size.scale <= room;
  const scrolls = available < leastPaneWidth(columns);
  // A pane that scrolls for its measures has no width to save.
  const hasMeasures = columns.some(({ measure }) => measure);
  const scrollingReason = hasMeasures ? REASON_WIDTHS.besideMeasures : REASON_WIDTHS.comfortable;
  const widths = columns.map(({ key, width }) => {
    const extra = key === "left" && showsClockTime ? CLOCK_TIME_WIDTH : 0;
    // The reason has no width of its own, and takes what is left.
    if (!width) return scrolls ? scrollingReason : null;
    return Math.round((width + extra) * size.scale);
  });
  return { size: size.name, showsClockTime, scrolls, widths };
}

/** @param {Group} group */
function heightOf({ title, facilities, neighbors = [] }) {
  return (title ? 1 : 0) + facilities.length + neighbors.length;
}

/**
 * Deal groups into the fewest panes in which they fit the height, or else as many as fit the width.
 * A sector is cut only if it would not fit whole.
 * @param {Group[]} groups
 * @param {{ panes: number, rows: number }} room
 */
export function dealPanes(groups, room) {
  const total = groups.reduce((sum, group) => sum + heightOf(group), 0);
  for (let count = 1; ; count++) {
    const whole = dealColumns(groups, count, heightOf);
    if (whole.height <= room.rows || room.panes <= 1) return whole;
    const longest = Math.ceil(total / count);
    const parts = groups.flatMap((group) => {
      if (group.facilities.length <= longest) return group;
      return cutEvenly(group.facilities, longest).map((facilities) => ({ ...group, facilities }));
    });
    const cut = dealColumns(parts, count, heightOf);
    if (cut.height <= room.rows || count >= room.panes) return cut;
  }
}
