// The dispatch board, for one region or several.

import { noticeKey } from "../../alarms/notices.js";
import { chime, isAlarming } from "../../alarms/strip.js";
import { AdvicePanel } from "../../components/advice.js";
import { button, emptyNote } from "../../components/basics.js";
import { regionBanners } from "../../components/panels.js";
import { openCount, sectorConditions } from "../../components/sectors.js";
import { chip, openChip, statusChip } from "../../components/status.js";
import { allSectors, departmentsOf, matters, openOfAll } from "../../core/board.js";
import { byId, el, paint } from "../../core/dom.js";
import { page } from "../../core/page.js";
import { isRoutineReport, throttled } from "../../core/routine-reports.js";
import { watchBoards } from "../../live/boards.js";
import { acknowledgeChanges, eachRegion, renderActivity, unseenEvents } from "./activity.js";
import { columnsOf } from "./columns.js";
import { renderDrawer, rowButton, startDrawer } from "./drawer.js";
import { gridPane, phoneList, phoneTotals } from "./grid.js";
import { gridGroups, phoneGroups, settleOrder } from "./groups.js";
import { startKeys } from "./keys.js";
import { dealPanes, leastPaneWidth, ROW_HEIGHTS, sizeColumns } from "./layout.js";
import { measureColumns } from "./measure-columns.js";
import {
  clearFilters,
  isColumnShown,
  isFiltering,
  renderColumnChoices,
  renderFilters,
  shownFacilities,
  startView,
} from "./view.js";

/** @import { Group } from "./groups.js" */

// The side panel with its gap, and what the bar, the toolbar and the headings take from the height.
const PANEL_WIDTH = 332;
const PAGE_MARGIN = 12;
const FRAME_HEIGHT = 190;
const TOTALS_HEIGHT = 32;
const main = byId("main");
const phone = matchMedia("(max-width: 45rem)");
const advice = new AdvicePanel(byId("advice"));
/** @type {Board[]} */
let boards = [];

/**
 * Count the EDs on each status, and say how the sectors with no heading of their own stand.
 * @param {Board} board
 * @param {Group[]} groups
 */
function summary(board, groups) {
  const counts = board.legend.map((status) => {
    const holding = departmentsOf(board).filter(({ statuses }) =>
      statuses.some((entry) => entry.honoured && entry.status === status.slug),
    );
    return holding.length > 0 && statusChip(board, status, `${holding.length} ${status.name}`);
  });
  const headless = allSectors(board).filter(
    ({ slug }) => phone.matches || !groups.some(({ key }) => key === slug),
  );
  const sectors = headless.map((sector) => {
    const conditions = sectorConditions(board, sector);
    if (!sector.specialty && !conditions.length) return null;
    return el(
      "span.sector-note",
      { "data-sector": sector.slug },
      el("strong", {}, sector.name),
      openCount(board, sector),
      conditions,
    );
  });
  const title = `${boards.length > 1 ? `${board.region.name}: ` : ""}${openOfAll(board)} `;
  return el(
    "div.summary",
    {},
    el("h1", {}, title, el("span", {}, board.region.open_name.toLowerCase())),
    counts,
    board.queue.length > 0 && chip(`${board.queue.length} awaiting approval`, "grey", "unknown"),
    sectors,
    board.region.note && el("span.muted", {}, board.region.note),
  );
}

/** @param {Board} board */
function shownColumns(board) {
  return columnsOf(board).filter(isColumnShown);
}

/**
 * Lay a region out in panes.
 * @param {Board} board
 * @param {number} width
 */
function layOut(board, width) {
  const columns = shownColumns(board);
  const groups = gridGroups(board, columns);
  const frame = FRAME_HEIGHT + (columns.some((column) => column.total) ? TOTALS_HEIGHT : 0);
  const rows = Math.floor((innerHeight - frame) / ROW_HEIGHTS.least);
  const room = { panes: Math.floor(width / leastPaneWidth(columns)), rows };
  const { columns: panes, height } = dealPanes(groups, room);
  return { columns, groups, panes, height, fits: room.panes > 0 && height <= rows };
}

function fullWidth() {
  return main.clientWidth - PAGE_MARGIN;
}

/** Whether the side panel can stay open beside the grid without costing it a row. */
function panelDocks() {
  if (phone.matches) return false;
  // While the board is narrowed it keeps the shape that it had.
  if (isFiltering() && main.dataset.docked) return main.dataset.docked === "true";
  return boards.every((board) => {
    const beside = layOut(board, fullWidth() - PANEL_WIDTH);
    const alone = layOut(board, fullWidth());
    const wideEnough = fullWidth() - PANEL_WIDTH >= leastPaneWidth(beside.columns);
    return wideEnough && (beside.fits || beside.height <= alone.height);
  });
}

/**
 * @param {Board} board
 * @param {number} width
 */
function regionSection(board, width) {
  const attributes = {
    "data-key": board.region.slug,
    "data-board": board.region.slug,
    "aria-label": board.region.name,
  };
  if (!board.facilities.length) {
    return el(
      "section.card",
      attributes,
      emptyNote("No hospitals yet. An admin adds them to the plan."),
    );
  }
  const notices = board.notices.filter(
    (notice) => !isAlarming(board.region.slug, noticeKey(notice)),
  );
  const banners = el("div.banners", {}, regionBanners(board, { notices }));
  if (phone.matches) {
    const groups = phoneGroups(board);
    const columns = shownColumns(board);
    return el(
      "section.stack",
      attributes,
      summary(board, groups),
      banners,
      phoneTotals(columns),
      groups.map((group) => phoneList(board, columns, group)),
    );
  }
  const { columns, groups, panes, height } = layOut(board, width);
  const changed = new Set(unseenEvents(board).map((event) => event.scope));
  const sizes = sizeColumns(columns, width / Math.max(panes.length, 1));
  const tables = panes.map((pane) => gridPane(board, columns, pane, changed, sizes));
  return el(
    "section.region",
    attributes,
    summary(board, groups),
    banners,
    el("div.panes", { "data-rows": height }, tables),
  );
}

/**
 * Whether a reason has a hidden line. A comment after it may be cut, once its age is in sight.
 * @param {Element} reason
 */
function isCut(reason) {
  // Letters can overhang their line by a pixel or two, which is not a hidden line.
  if (reason.scrollHeight <= reason.clientHeight + 4) return false;
  const age = reason.querySelector(".comment-age");
  return !age || age.getBoundingClientRect().bottom > reason.getBoundingClientRect().bottom + 4;
}

/** Fit each reason that is cut: first without its status's name, and then in the smallest type. */
function fitReasons() {
  let reasons = [...byId("regions").querySelectorAll("td.column-reason > span")];
  for (const reason of reasons) reason.removeAttribute("data-fit");
  for (const fit of ["brief", "small"]) {
    reasons = reasons.filter(isCut);
    for (const reason of reasons) reason.setAttribute("data-fit", fit);
  }
}

/** Make the rows as tall as the window allows, for reading from across a room. */
function fitRows() {
  const regions = byId("regions");
  const grids = [...regions.querySelectorAll(".panes")];
  const rows = grids.reduce((sum, grid) => sum + Number(grid.getAttribute("data-rows")), 0);
  if (!rows) return;
  const headings = grids.reduce(
    (sum, grid) => sum + (grid.querySelector("thead")?.offsetHeight ?? 0),
    0,
  );
  const used = grids.reduce((sum, grid) => sum + grid.clientHeight, 0);
  const free =
    innerHeight - (regions.getBoundingClientRect().bottom + scrollY - used) - headings - 16;
  const fitting = Math.min(Math.floor(free / rows), ROW_HEIGHTS.most);
  const height = fitting >= ROW_HEIGHTS.squeezed ? fitting : ROW_HEIGHTS.least;
  regions.style.setProperty("--row-height", `${height}px`);
  fitReasons();
}

/**
 * Draw every region. A row that moves in a sorted list keeps the focus.
 * @param {number} width
 */
function paintRegions(width) {
  const focused = document.activeElement?.closest("#regions [data-facility]");
  const region = focused?.closest("[data-board]")?.getAttribute("data-board");
  const facility = focused?.getAttribute("data-facility");
  paint(
    "regions",
    eachRegion(boards, (board) => regionSection(board, width)),
  );
  if (region && facility) rowButton(region, facility)?.focus({ preventScroll: true });
}

function filterNote() {
  const total = boards.flatMap((board) => board.facilities).length;
  const hidden = total - boards.flatMap(shownFacilities).length;
  return (
    isFiltering() &&
    el(
      "p.outcome.pending.spread",
      {},
      `Filters are hiding ${hidden} of ${total} hospitals.`,
      button("Show all", clearFilters, "small"),
    )
  );
}

/** @param {Board} board */
function legend(board) {
  const statuses = board.legend.map((status) =>
    el("li", {}, statusChip(board, status), el("small", {}, status.description)),
  );
  return [el("li", {}, openChip(board.region.open_name)), statuses];
}

/**
 * Bring the page up to date, with its rows in the order last settled.
 * @param {LogEvent[]} events Those that have just happened.
 */
function draw(events = []) {
  if (!boards.length) return;
  const docked = panelDocks();
  main.dataset.docked = String(docked);
  const width = fullWidth() - (docked ? PANEL_WIDTH : 0);
  renderFilters(boards);
  renderColumnChoices(phone.matches ? boards.flatMap(measureColumns) : boards.flatMap(columnsOf));
  paint("filtered", filterNote());
  paintRegions(width);
  paint("legend", boards.map(legend));
  renderActivity(boards, acknowledge);
  renderDrawer(events);
  fitRows();
  const own = boards.find((board) => board.region.slug === page.region);
  if (own) advice.follow(own);
}

/** @param {LogEvent[]} events Those that have just happened. */
function render(events = []) {
  settleOrder(boards);
  draw(events);
}

function acknowledge() {
  acknowledgeChanges(boards);
  render();
}

/**
 * Show one tab of the side panel, or with no name, put the panel away. Return whether that changed.
 * @param {string} name
 */
function showPanel(name) {
  const changed = (main.dataset.panel ?? "") !== name;
  main.dataset.panel = name;
  for (const tab of document.querySelectorAll("[data-shows]")) {
    tab.ariaPressed = String(tab.getAttribute("data-shows") === name);
  }
  render();
  return changed;
}

for (const tab of document.querySelectorAll("[data-shows]")) {
  const name = tab.getAttribute("data-shows") ?? "";
  tab.addEventListener("click", () => showPanel(main.dataset.panel === name ? "" : name));
}
byId("close-panel").onclick = () => showPanel("");
startView(render);
startDrawer(render);
startKeys({ acknowledge, closePanel: () => showPanel("") });
window.addEventListener("resize", () => render());
document.addEventListener("alarm-acknowledged", () => render());
// An alarm makes the header taller.
new ResizeObserver(() => requestAnimationFrame(fitRows)).observe(byId("header"));
const drawSoon = throttled(draw);
watchBoards([page.region, ...page.also], (latest, events) => {
  const isRoutine = latest.some((board, index) => isRoutineReport(boards[index], board));
  boards = latest;
  if (isRoutine) return drawSoon();
  render(events);
  if (events.some(matters)) chime();
});
