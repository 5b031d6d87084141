// One region's line.

import { announcementTitle, announcementUrl } from "../../components/announcements.js";
import { icon } from "../../components/basics.js";
import { incidentTitle } from "../../components/incidents.js";
import { conditionTerms } from "../../components/sectors.js";
import { chip } from "../../components/status.js";
import { bySlug } from "../../core/board.js";
import { formatTime, inZone, now } from "../../core/clock.js";
import { el } from "../../core/dom.js";
import { pageUrl } from "../../core/page.js";
import { boardOf } from "../../live/boards.js";
import {
  ambulanceDetails,
  measureCoverage,
  measureFigure,
  measureName,
  openEds,
  shutEds,
} from "./figures.js";
import { problemOf } from "./problems.js";
import { columnTotals } from "./totals.js";

/** @import { Problem } from "./problems.js" */

/** @param {Board} board */
function incidentItems(board) {
  const href = pageUrl(board.region.slug, "incidents/");
  return board.incidents.map((incident) =>
    el(
      incident.drill ? "li" : "li.urgent",
      { "data-key": `incident ${incident.number}` },
      icon("siren"),
      el("a.plain", { href }, incidentTitle(incident)),
    ),
  );
}

/** @param {Board} board */
function conditionItems(board) {
  return board.conditions.map((condition) => {
    const sector = bySlug(board.sectors, condition.scope);
    return el(
      "li.line",
      { "data-key": `condition ${condition.scope} ${condition.condition}` },
      chip(condition.name, condition.colour, "held"),
      el("span", {}, sector && `${sector.name}, `, conditionTerms(board, condition)),
    );
  });
}

/** @param {Board} board */
function announcementItems(board) {
  return board.announcements.map((announcement) =>
    el(
      "li",
      { "data-key": `announcement ${announcement.number}` },
      icon("megaphone"),
      el(
        "a.plain",
        { href: announcementUrl(board, announcement) },
        el("span.spoken", {}, "Announcement: "),
        announcementTitle(announcement),
      ),
    ),
  );
}

/** @param {Board} board */
function figures(board) {
  const { eds, ambulances } = board.counts;
  const active = [...incidentItems(board), ...conditionItems(board), ...announcementItems(board)];
  const measures = columnTotals(board).map((measure) =>
    el(
      "li",
      { "data-key": measure.slug, "data-measure": measure.slug },
      el("p", {}, `${measureName(measure)} `, measureFigure(measure)),
      measureCoverage(measure),
    ),
  );
  return [
    el(
      "div.region-eds",
      {},
      eds.total ? el("p", {}, openEds(eds), "EDs open") : el("p.muted", {}, "No EDs yet"),
      el("div.line", {}, shutEds(eds)),
    ),
    el(
      "div.region-ambulances",
      {},
      el("p", {}, el("strong.figure", {}, ambulances.waiting), " ", waitingWords(ambulances)),
      ambulanceDetails(ambulances),
    ),
    el("ul.region-measures", {}, measures),
    el(
      "ul.region-active",
      {},
      active.length ? active : el("li.muted", {}, "No conditions, incidents or announcements"),
    ),
  ];
}

/** @param {Schemas["Ambulances"]} ambulances */
function waitingWords({ waiting }) {
  return waiting === 1 ? "unit waiting" : "units waiting";
}

/** @param {Problem} problem */
function warning({ title, text }) {
  const words = [el("strong", {}, `${title}.`), " ", text, " Left out of the totals."];
  return el("p.region-problem", {}, icon("triangle-alert"), el("span", {}, words));
}

/**
 * Draw a region's line, with its times on its own clock.
 * @param {Schemas["OverviewRegion"]} region
 * @param {boolean} showsTime Whether to give its local time, since the regions' clocks differ.
 */
export function regionLine(region, showsTime) {
  const board = boardOf(region.slug);
  return inZone(board?.region.time_zone ?? "UTC", () => {
    const problem = problemOf(region.slug);
    const hasFigures = board && (!problem || problem.keepsFigures);
    return el(
      "li.region-line",
      { "data-key": region.slug, "data-region": region.slug, "data-problem": problem?.code },
      el(
        "div.region-name",
        {},
        el("h2", {}, el("a", { href: region.url }, board?.region.name ?? region.name)),
        showsTime && board && el("small", {}, `Local time ${formatTime(now())}`),
      ),
      problem && warning(problem),
      hasFigures && figures(board),
    );
  });
}
