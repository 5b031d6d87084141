// The dispatch board, for one region or several.

import { AdvicePanel } from "./ambulances/advice.js";
import { follow, page, routesOf } from "./api.js";
import { chip, openChip, statusChip } from "./chips.js";
import { clockTime, useZone } from "./clock.js";
import { dealColumns } from "./columns.js";
import { button, el, paint } from "./dom.js";
import { clearFilters, filtering, showChoices, showsRow, showsSector, watchFilters } from "./filters.js";
import { watchBoards } from "./live.js";
import { stored } from "./memory.js";
import { allSectors, facilityOf, placesIn } from "./names.js";
import { banners, callsCard, rotationCard } from "./panels.js";
import { confirmationCard } from "./polls/confirmations.js";
import { neighboursCard, sectorCard } from "./sectors.js";
import { chime, matters } from "./sound.js";

const NARROWEST_COLUMN = 460;
const EVENTS_SHOWN = 8;
const slugs = [page.region, ...page.also.split(" ").filter(Boolean)];
const regions = new Map(slugs.map((slug) => [slug, trackRegion(slug)]));
const advice = new AdvicePanel(document.getElementById("advice"));
let boards = [];

function trackRegion(slug) {
  const region = { stretches: [], revision: null, seenUpTo: stored(`seen ${slug}`, null) };
  const show = ({ stretches }) => {
    region.stretches = stretches;
    render();
  };
  return Object.assign(region, { loadDay: follow("last-day/", show, { root: routesOf(slug) }) });
}

const regionOf = (board) => regions.get(board.region.slug);
const unseenIn = (board) => board.recent.filter((event) => matters(event) && event.revision > regionOf(board).seenUpTo.get());

/** Each region's times are on its own clock. */
const eachBoard = (build) =>
  boards.flatMap((board) => {
    useZone(board.region.time_zone);
    return build(board);
  });

function acknowledge() {
  for (const board of boards) regionOf(board).seenUpTo.set(board.revision);
  render();
}

function summary(board) {
  if (!board.facilities.length) return el("h1", {}, "No hospitals yet. An admin adds them to the plan.");
  const open = board.facilities.filter((row) => row.open).length;
  const holding = (key) => board.facilities.filter((row) => row.statuses.some((s) => s.honoured && s.status === key.slug));
  const waiting = board.facilities.flatMap((row) => row.pending).length;
  return [
    el("h1", {}, slugs.length > 1 && `${board.region.name}: `, `${open} of ${board.facilities.length} `, el("span", {}, board.region.open_name.toLowerCase())),
    board.legend.filter((key) => holding(key).length).map((key) => chip(`${holding(key).length} ${key.name}`, key.colour, key.turns_away)),
    waiting > 0 && chip(`${waiting} awaiting approval`, "grey", "unknown"),
    board.region.note && el("p.muted", {}, board.region.note),
  ];
}

const shownIn = (board, sector) => (showsSector(board, sector) ? placesIn(sector).filter((slug) => showsRow(facilityOf(board, slug), sector)) : []);

function regionSection(board) {
  const options = { shows: showsRow, stretches: regionOf(board).stretches, unseen: new Set(unseenIn(board).map((event) => event.scope)) };
  const cards = allSectors(board)
    .map((sector) => ({ node: sectorCard(board, sector, options), rows: shownIn(board, sector).length }))
    .concat({ node: neighboursCard(board), rows: filtering() ? 0 : board.neighbours.length })
    .filter(({ rows }) => rows);
  const count = Math.max(Math.floor(document.getElementById("regions").clientWidth / NARROWEST_COLUMN), 1);
  const { columns } = dealColumns(cards, count, ({ rows }) => rows + 2);
  return el(
    "section.stack",
    { "data-key": board.region.slug, "data-board": board.region.slug, "aria-label": board.region.name },
    el("div.summary", {}, summary(board)),
    el("div.banners", {}, banners(board)),
    el("div.sectors", {}, columns.map((column) => el("div.stack", {}, column.map(({ node }) => node)))),
  );
}

function filterNote() {
  const total = boards.flatMap((board) => board.facilities).length;
  const shown = boards.flatMap((board) => [...new Set(allSectors(board).flatMap((sector) => shownIn(board, sector)))]).length;
  return filtering() && el("p.outcome.pending.spread", {}, `Filters are hiding ${total - shown} of ${total} hospitals.`, button("Show all", clearFilters, "small"));
}

/** The newest of all regions' events, as list items. */
function eventItems(pick) {
  const items = eachBoard((board) =>
    pick(board).map((event) => {
      const who = [slugs.length > 1 && board.region.name, [event.actor, event.on_behalf_of].filter(Boolean).join(", for ")].filter(Boolean).join(" · ");
      return { at: Date.parse(event.time), node: el("li", {}, el("time", {}, clockTime(event.time)), el("span", {}, event.message, el("small", {}, who))) };
    }),
  );
  return items.sort((a, b) => b.at - a.at).map(({ node }) => node);
}

function unseenCard() {
  const items = eventItems(unseenIn);
  const more = items.length > EVENTS_SHOWN && el("p.footnote", {}, "Earlier ones are in the log.");
  const head = el("div.card-head", {}, el("h2", {}, "New"), button("Acknowledge", acknowledge, "small"));
  return items.length > 0 && el("section.card.unseen", {}, head, el("ol.entries", {}, items.slice(0, EVENTS_SHOWN)), more);
}

function key(board) {
  const entry = (badge, text) => el("li", {}, badge, el("small", {}, text));
  return [entry(openChip(board.region.open_name)), board.legend.map((status) => entry(statusChip(status), status.description))];
}

function render() {
  if (!boards.length) return;
  showChoices(boards);
  paint("filtered", filterNote());
  paint("regions", eachBoard(regionSection));
  paint("unseen", unseenCard());
  paint("confirmations", eachBoard((board) => board.region.slug === page.region && confirmationCard(board)));
  paint("calls", eachBoard(callsCard));
  paint("rotations", eachBoard((board) => board.rotations.filter((row) => row.forecast.length).map((row) => rotationCard(board, row))));
  paint("recent", eventItems((board) => board.recent.filter((event) => !unseenIn(board).includes(event))).slice(0, EVENTS_SHOWN));
  paint("key", boards.map(key));
  useZone(boards[0].region.time_zone);
}

watchFilters(render);
window.addEventListener("resize", render);
document.addEventListener("keydown", (event) => {
  if (!event.altKey || event.code !== "KeyA") return;
  event.preventDefault();
  acknowledge();
});

watchBoards(slugs, (next, news) => {
  boards = next;
  for (const board of boards) {
    const region = regionOf(board);
    // On a first visit, or after a restore, there is nothing to acknowledge.
    if ((region.seenUpTo.get() ?? Infinity) > board.revision && region.revision === null) region.seenUpTo.set(board.revision);
    if (region.revision !== board.revision) region.loadDay();
    region.revision = board.revision;
  }
  render();
  const own = boards.find((board) => board.region.slug === page.region);
  if (own) advice.follow(own);
  if (news.some(matters)) chime();
});
