// A whole region on one screen, for a wall. Every hospital has a cell of one size, so none moves.

import { page } from "./api.js";
import { badges, neighbourChips } from "./chips.js";
import { clockTime, elapsed } from "./clock.js";
import { dealColumns } from "./columns.js";
import { el, paint } from "./dom.js";
import { watchBoard } from "./live.js";
import { allSectors, colourOf, facilityOf, flagsOf, placesIn } from "./names.js";
import { incidentStanding, incidentTitle } from "./polls/words.js";
import { conditionTerms, contact, openCount } from "./sectors.js";
import { chime, matters } from "./sound.js";

const CELL_SHAPE = 6.4; // How many times wider than tall a cell must be to hold its words.
const RELOAD_EVERY = 24 * 3_600_000;
const grid = document.getElementById("grid");
let board = null;

const cell = (attributes, ...lines) => el("div.cell", attributes, el("div.cell-content", {}, lines));
const cellLine = (...children) => el("div.cell-line", {}, children);

function headCell(sector, continued) {
  const conditions = board.conditions.filter((condition) => condition.scope === sector.slug);
  return cell(
    { "data-head": true, "data-sector": sector.slug, "data-colour": conditions[0]?.colour },
    cellLine(el("h2", {}, sector.name, continued && ", continued"), openCount(board, sector)),
    conditions.map((c) => cellLine(el("strong", {}, c.name), el("span.when", {}, conditionTerms(board, c)))),
  );
}

const briefCounts = ({ en_route: coming, waiting, waiting_since: since }) =>
  el("span.when", {}, waiting > 0 ? [`${waiting} waiting `, elapsed(since)] : `${coming} coming`);

function hospitalCell(slug, sector) {
  const row = facilityOf(board, slug);
  // What a turn has lifted no longer turns anyone away, and a cell has room only for what does.
  const shown = badges(board, row, sector).filter((entry) => !entry.lifts);
  const when = flagsOf(row, "opened").length ? el("strong.urgent", {}, "not acknowledged") : shown.find((entry) => entry.when)?.when;
  return cell(
    { "data-facility": slug, "data-colour": colourOf(board, row, sector) },
    cellLine(el("strong.cell-name", {}, row.short_name), sector.listed.includes(slug) && el("span.listed", {}, "listed"), row.ambulances.waiting + row.ambulances.en_route > 0 ? briefCounts(row.ambulances) : contact(board, row)),
    cellLine(shown.map(({ badge }) => badge), el("span.when", {}, when)),
  );
}

function groups() {
  const neighbourCell = (row) => cell({}, cellLine(el("strong.cell-name", {}, row.name)), cellLine(neighbourChips(row)));
  const sectors = allSectors(board).map((sector) => ({ sector, cells: placesIn(sector).map((slug) => hospitalCell(slug, sector)) }));
  const neighbours = { sector: { slug: "_neighbours", name: "Neighbouring regions", members: [] }, cells: board.neighbours.map(neighbourCell) };
  return [...sectors, neighbours].filter(({ cells }) => cells.length);
}

/** Cut a sector that is too long for a column into even parts. */
function cut({ sector, cells }, longest) {
  const size = Math.ceil(cells.length / Math.ceil(cells.length / longest));
  const starts = cells.map((_, index) => index).filter((index) => index % size === 0);
  return starts.map((start) => ({ sector, continued: start > 0, cells: cells.slice(start, start + size) }));
}

/** Try each number of columns, and keep the one with the largest type. Banners do not affect it. */
function bestLayout(all) {
  const cells = all.reduce((sum, group) => sum + group.cells.length + 1, 0);
  const layouts = [1, 2, 3, 4, 5, 6, 7, 8].map((count) => {
    const parts = all.flatMap((group) => cut(group, Math.max(Math.ceil(cells / count), 12)));
    const layout = dealColumns(parts, count, (part) => part.cells.length + 1);
    return { ...layout, size: Math.min((innerHeight * 0.9) / layout.height, innerWidth / layout.columns.length / CELL_SHAPE) };
  });
  return layouts.sort((a, b) => b.size - a.size)[0];
}

/** Nothing is ever cut off: a crowded line or cell gets smaller type instead. */
function shrinkToFit(selector, property, overflows) {
  let crowded = [...grid.querySelectorAll(selector)];
  // All are measured before any is changed, so that each round lays the page out once.
  for (let scale = 0.93; scale > 0.2 && crowded.length; scale -= 0.07) {
    crowded = crowded.filter(overflows);
    for (const node of crowded) node.style.setProperty(property, scale);
  }
}

function render() {
  if (!board) return;
  const open = board.facilities.filter((row) => row.open).length;
  const note = (colour, ...text) => el("p.banner", { "data-colour": colour }, text);
  paint("count", `${open} of ${board.facilities.length} ${board.region.open_name.toLowerCase()}`);
  paint(
    "banners",
    board.incidents.map((incident) => note(incident.drill ? "teal" : "red", `${incidentTitle(incident)}. ${incidentStanding(incident)}`)),
    board.conditions.filter((c) => c.scope === "region").map((c) => note(c.colour, `${c.name}. ${c.description}`)),
    board.notices.map((notice) => note(notice.kind === "sector-uncovered" ? "red" : "yellow", `${clockTime(notice.since)} ${notice.message}`)),
    board.region.note && note("grey", board.region.note),
  );
  const { columns, height } = bestLayout(groups());
  grid.style.setProperty("--rows", height);
  paint(grid, columns.map((parts) => el("div.wall-column", {}, parts.map(({ sector, continued, cells }) => [headCell(sector, continued), cells]))));
  const crowded = [...grid.querySelectorAll("[data-facility] .cell-line")].filter((line) => line.scrollWidth > line.clientWidth);
  for (const line of crowded) line.dataset.crowded = "";
  shrinkToFit(".cell-line", "--line-scale", (line) => line.scrollWidth > line.clientWidth);
  shrinkToFit(".cell-content", "--scale", (content) => content.offsetHeight > content.parentNode.clientHeight);
}

new ResizeObserver(() => requestAnimationFrame(render)).observe(grid);
watchBoard((next, news) => {
  board = next;
  render();
  if (news.some(matters)) chime();
});

// A reload picks up a new version and renews the sign-in. While the server is away it would
// leave the browser's error page, which never recovers.
setInterval(() => performance.now() > RELOAD_EVERY && ["live", "polling"].includes(page.connection) && location.reload(), 600_000);

const stayAwake = () => navigator.wakeLock?.request().catch(() => {});
document.addEventListener("visibilitychange", stayAwake);
stayAwake();
