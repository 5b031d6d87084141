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
  return el("small", {}, since && ["Longest ", elapsed(since), " · "], `${enRoute} en route`);
}

/** @param {Total} measure */
export function measureName({ name, total }) {
  return total === "average" ? `${name}, average` : name;
}

/**
 * Show a total with how many facilities are behind it. With none, it is not shown as zero.
 * @param {Total} measure
 */
export function measureTotal({ value, text, reporting, stale, expected }) {
  const nothing = stale ? "No fresh value" : "Not reported";
  return [
    value === null ? el("span.muted", {}, nothing) : el("strong.figure", {}, text),
    el(
      "small",
      {},
      el("span.tight", {}, `${reporting} of ${expected} report`),
      stale > 0 && [", ", el("span.stale-count.tight", {}, `${stale} stale`)],
    ),
  ];
}
