// A whole region on one screen, for a wall. It fits itself to the screen, and nothing is cut off.

import { chime } from "../../alarms/strip.js";
import {
  offerCells,
  offerHeadings,
  roomTallies,
  sortedOffers,
} from "../../components/incident-table.js";
import { incidentTitle } from "../../components/incidents.js";
import { matters, openOfAll } from "../../core/board.js";
import { DAY, formatTime, MINUTE } from "../../core/clock.js";
import { cutEvenly, dealColumns } from "../../core/columns.js";
import { byId, el, paint } from "../../core/dom.js";
import { page } from "../../core/page.js";
import { paced } from "../../core/routine-reports.js";
import { boardOf, connections, watchBoard } from "../../live/boards.js";
import { cellGroups } from "./cells.js";
import { countUnseenValues, measureLinesWanted, wallTotals } from "./measures.js";

// The room that a cell's words need, in multiples of the size of its type.
const CELL = { width: 18.8, height: 2.94, measureLine: 1.05 };
// Measures get a second line, or more, only while the type stays this share of the screen's height.
const LEGIBLE_SHARE = 0.02;
// Type is at most this share of its cell's width.
const LARGEST_TYPE_SHARE = 0.05;
const COLUMN_COUNTS = [1, 2, 3, 4, 5, 6, 7, 8];
const SHORTEST_CUT = 12;
// With more hospitals than this in its incidents, the wall gives each one line and not two.
const MOST_TALL_OFFERS = 12;
const grid = byId("grid");
const incidentPanel = byId("incidents");

/**
 * Try each number of columns, and keep the one with the largest type. Banners do not affect it.
 * @param {import("./cells.js").Group[]} groups
 * @param {number} measureLines
 */
function bestLayout(groups, measureLines) {
  const cellHeight = CELL.height + measureLines * CELL.measureLine;
  const total = groups.reduce((sum, group) => sum + group.cells.length + 1, 0);
  const layouts = COLUMN_COUNTS.map((count) => {
    const longest = Math.max(Math.ceil(total / count), SHORTEST_CUT);
    const parts = groups.flatMap(({ heading, cells }) =>
      cutEvenly(cells, longest).map((part, index) => ({
        heading,
        continued: index > 0,
        cells: part,
      })),
    );
    const layout = dealColumns(parts, count, (part) => part.cells.length + 1);
    const byHeight = (innerHeight * 0.9) / layout.height / cellHeight;
    const byWidth = grid.clientWidth / layout.columns.length / CELL.width;
    return { ...layout, measureLines, cellHeight, size: Math.min(byHeight, byWidth) };
  });
  return layouts.sort((a, b) => b.size - a.size)[0];
}

/**
 * Lay the wall out with as many lines of measures as leave it legible, and at least one if it has any.
 * @param {Board} board
 */
function legibleLayout(board) {
  const groups = cellGroups(board);
  for (let lines = measureLinesWanted(board); ; lines--) {
    const layout = bestLayout(groups, lines);
    if (lines <= 1 || layout.size >= innerHeight * LEGIBLE_SHARE) return layout;
  }
}

/**
 * Give smaller type to whatever overflows, until it does not.
 * @param {Iterable<Element>} nodes
 * @param {string} property
 * @param {(node: Element) => boolean} overflows
 */
function shrinkToFit(nodes, property, overflows) {
  let crowded = /** @type {HTMLElement[]} */ ([...nodes]);
  // All are measured before any is changed, so that each round lays the page out once.
  for (let scale = 0.93; scale > 0.2 && crowded.length; scale -= 0.07) {
    crowded = crowded.filter(overflows);
    for (const node of crowded) node.style.setProperty(property, String(scale));
  }
}

/** @param {Element} node */
function isTooWide(node) {
  return node.scrollWidth > node.clientWidth;
}

/**
 * Give the cells, which are all of one size, the largest type that they hold.
 * @param {number} cellHeight In multiples of the size of its type.
 */
function sizeType(cellHeight) {
  const box = grid.querySelector(".cell")?.getBoundingClientRect();
  if (!box) return;
  const size = Math.min(box.height / cellHeight, box.width * LARGEST_TYPE_SHARE);
  grid.style.setProperty("--type-size", `${size}px`);
}

/** Fit the cells that were just built. Building a cell again clears its fit, and its mark. */
function fitNewCells() {
  const cells = [...grid.querySelectorAll(".cell:not([data-fitted])")];
  /** @param {string} selector */
  const parts = (selector) => cells.flatMap((cell) => [...cell.querySelectorAll(selector)]);
  const crowded = parts("[data-facility] .cell-line").filter(isTooWide);
  for (const line of crowded) line.setAttribute("data-crowded", "");
  shrinkToFit(parts(".cell-line"), "--line-scale", isTooWide);
  shrinkToFit(
    parts(".cell-content"),
    "--scale",
    (node) => node.clientHeight > (node.parentElement?.clientHeight ?? 0),
  );
  countUnseenValues(parts(".cell-measures"));
  for (const cell of cells) cell.setAttribute("data-fitted", "");
}

/** @param {Board} board */
function renderGrid(board) {
  const { columns, height, measureLines, cellHeight } = legibleLayout(board);
  grid.style.setProperty("--measure-lines", String(measureLines));
  grid.style.setProperty("--rows", String(height));
  const screen = [innerWidth, innerHeight, grid.clientWidth, grid.clientHeight];
  const shape = { measureLines, room: [screen, columns.length, height, document.fonts.status] };
  paint(
    grid,
    columns.map((parts) =>
      el(
        "div.wall-column",
        {},
        parts.map((part) => [part.heading(part.continued), part.cells.map((cell) => cell(shape))]),
      ),
    ),
  );
  sizeType(cellHeight);
  fitNewCells();
}

/** @param {Board} board */
function renderIncidents(board) {
  const sections = board.incidents.map((incident) => {
    const rows = sortedOffers(incident, "distance").map((offer) =>
      el("tr", { "data-offer": offer.slug }, offerCells(board, offer)),
    );
    const { length: silent } = incident.silent;
    const awaited = silent > 0 && el("small", {}, `${silent} awaiting response`);
    return el(
      "section.wall-incident",
      { "data-incident": incident.number },
      el(
        "h2.banner",
        { "data-colour": incident.drill ? "teal" : "red" },
        incidentTitle(incident),
        awaited,
      ),
      roomTallies(incident),
      el("table.offers", {}, el("thead", {}, el("tr", {}, offerHeadings())), el("tbody", {}, rows)),
    );
  });
  paint(incidentPanel, sections);
  const offers = board.incidents.flatMap((incident) => incident.facilities);
  incidentPanel.toggleAttribute("data-long", offers.length > MOST_TALL_OFFERS);
  incidentPanel.style.removeProperty("--scale");
  shrinkToFit(
    [incidentPanel],
    "--scale",
    (node) => node.scrollHeight > node.clientHeight || isTooWide(node),
  );
}

/** @param {Board} board */
function renderBanners(board) {
  /** @type {(color: string, text: string) => HTMLElement} */
  const note = (color, text) => el("p.banner", { "data-colour": color }, text);
  const conditions = board.conditions.filter(({ scope }) => scope === "region");
  paint(
    "banners",
    conditions.map(({ colour, name, description }) => note(colour, `${name}. ${description}`)),
    board.notices.map(({ kind, since, message }) =>
      note(kind === "sector-uncovered" ? "red" : "yellow", `${formatTime(since)} ${message}`),
    ),
    board.region.note && note("grey", board.region.note),
  );
}

function render() {
  const board = boardOf(page.region);
  if (!board) return;
  paint("count", `${openOfAll(board)} ${board.region.open_name.toLowerCase()}`);
  paint("totals", wallTotals(board));
  renderBanners(board);
  renderIncidents(board);
  renderGrid(board);
}

/**
 * Reload once a day, to pick up a new version and renew a display link's cookie. It first makes
 * sure that the page is there, since a proxy's error page would never recover.
 */
async function reloadIfDue() {
  if (performance.now() < DAY || !connections.get(page.region)?.isTrusted) return;
  const text = await fetch(location.href).then(
    (response) => response.text(),
    () => "",
  );
  if (text.includes('data-page="wall"')) location.reload();
}

const follow = paced(render);
let knownIncidents = 0;
new ResizeObserver(() => requestAnimationFrame(render)).observe(grid);
watchBoard((board, events) => {
  follow(board);
  if (events.some(matters) || board.incidents.length > knownIncidents) chime();
  knownIncidents = board.incidents.length;
});
setInterval(reloadIfDue, 10 * MINUTE);
