// The figures that a region's line and the totals both show.

import { chip } from "../../components/status.js";
import { elapsed } from "../../components/times.js";
import { el } from "../../core/dom.js";

/** @import { Total } from "./totals.js" */

/** @param {Schemas["EdCounts"]} eds */
export function openEds({ open, total }) {
  return [el("strong.figure", {}, open), ` of ${total} `];
}

/**
 * Count the EDs that are not open, by why not.
 * @param {Schemas["EdCounts"]} eds
 */
export function shutEds({ diverting, closed, unconfirmed }) {
  return [
    closed > 0 && chip(`${closed} closed`, "black", "all"),
    unconfirmed > 0 && chip(`${unconfirmed} not confirmed`, "unknown", "unknown"),
    diverting > 0 && chip(`${diverting} diverting`, "red", "most"),
  ];
}

/**
 * Say how long the longest wait is, and how many more units are coming.
 * @param {Schemas["Ambulances"]} ambulances
 */
export function ambulanceDetails({ en_route: enRoute, waiting_since: since }) {
  const coming = el("span.tight", {}, `${enRoute} en route`);
  return el("small", {}, since && ["Longest ", elapsed(since), " · "], coming);
}

/** @param {Total} measure */
export function measureName({ name, total }) {
  return total === "average" ? `${name} avg.` : name;
}

/**
 * Show a total. One with no value behind it is not shown as zero.
 * @param {Total} measure
 */
export function measureFigure({ value, text, stale }) {
  if (value !== null) return el("strong.figure", {}, text);
  return el("span.muted", {}, stale ? "No fresh value" : "Not reported");
}

/**
 * Say how many facilities are behind a total.
 * @param {Total} measure
 */
export function measureCoverage({ reporting, stale, expected }) {
  return el(
    "small",
    {},
    el("span.tight", {}, `${reporting} of ${expected} report`),
    stale > 0 && [", ", el("span.stale-count.tight", {}, `${stale} stale`)],
  );
}
