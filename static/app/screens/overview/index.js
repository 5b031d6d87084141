// The statewide overview: a line for each of a person's regions, under the totals of the live ones.

import { byId, el, paint } from "../../core/dom.js";
import { boardOf, watchConnections } from "../../live/boards.js";
import {
  ambulanceDetails,
  measureCoverage,
  measureFigure,
  measureName,
  openEds,
  shutEds,
} from "./figures.js";
import { regionLine } from "./lines.js";
import { problemOf } from "./problems.js";
import { addRegions, combineMeasures } from "./totals.js";

/** @type {Schemas["OverviewRegion"][]} */
const regions = JSON.parse(byId("overview-regions").textContent ?? "");
const clocksDiffer = new Set(regions.map((region) => region.time_zone)).size > 1;

/**
 * @param {string} key
 * @param {string} label
 * @param {Child[]} content
 */
function tile(key, label, ...content) {
  const attributes = { "data-key": key, "data-total": key };
  return el("div.card", attributes, el("dt", {}, label), el("dd", {}, content));
}

/** @param {Board[]} boards */
function tiles(boards) {
  const { eds, ambulances, incidents } = addRegions(boards);
  const measures = combineMeasures(boards).map((measure) => {
    const scope = measure.regions < boards.length ? `, in ${measure.regions} regions` : "";
    const label = measureName(measure) + scope;
    return tile(`measure-${measure.slug}`, label, measureFigure(measure), measureCoverage(measure));
  });
  return el(
    "dl.totals",
    {},
    tile("eds", "EDs open", openEds(eds), el("div.line", {}, shutEds(eds))),
    tile(
      "ambulances",
      "Ambulances waiting",
      el("strong.figure", {}, ambulances.waiting),
      ambulanceDetails(ambulances),
    ),
    tile(
      "incidents",
      "Open incidents",
      el(incidents ? "strong.figure.urgent" : "strong.figure", {}, incidents),
      el("small", {}, "Drills are not counted"),
    ),
    measures,
  );
}

/** Total the regions that are live and sound, and name the others. */
function totals() {
  const leftOut = regions.filter((region) => problemOf(region.slug));
  const counted = regions.filter((region) => !leftOut.includes(region));
  const boards = counted.flatMap((region) => boardOf(region.slug) ?? []);
  if (!boards.length) return el("p.outcome.error", {}, "There are no totals: no region is live.");
  const names = leftOut.map((region) => region.name).join("; ");
  const coverage = `These totals cover only ${counted.length} of ${regions.length} regions.`;
  return [
    leftOut.length > 0 &&
      el("p.outcome.error", {}, el("strong", {}, coverage), ` Left out: ${names}.`),
    tiles(boards),
  ];
}

function render() {
  const lines = regions.map((region) => regionLine(region, clocksDiffer));
  paint("totals", regions.length > 1 && totals());
  paint("regions", el("ul", { "aria-label": "Regions" }, lines));
}

watchConnections(render);
