// The dispatch board.

import { clockTime } from "./clock.js";
import { el, paint } from "./dom.js";
import { watchBoard } from "./live.js";
import { knownOpen } from "./names.js";
import { banners, callsCard, rotationCard } from "./panels.js";
import { allSectors, chip, neighboursCard, openChip, sectorCard, statusChip } from "./sectors.js";

function summary(board) {
  const open = board.facilities.filter(knownOpen).length;
  const holding = (key) => board.facilities.filter((row) => row.statuses.some((s) => s.honoured && s.status === key.slug));
  const waiting = board.facilities.flatMap((row) => row.pending).length;
  if (!board.facilities.length) return el("h1", {}, "No hospitals yet. An admin adds them to the plan.");
  return [
    el("h1", {}, `${open} of ${board.facilities.length} `, el("span", {}, board.region.open_name.toLowerCase())),
    board.legend
      .filter((key) => holding(key).length)
      .map((key) => chip(`${holding(key).length} ${key.name}`, key.colour, key.turns_away)),
    waiting > 0 && chip(`${waiting} awaiting approval`, "grey", "unknown"),
    board.region.note && el("p.muted", {}, board.region.note),
  ];
}

function recentChange(event) {
  const who = [event.actor, event.on_behalf_of].filter(Boolean).join(", for ");
  return el("li", {}, el("time", {}, clockTime(event.time)), el("span", {}, event.message, who && el("small", {}, who)));
}

function key(board) {
  const entry = (badge, text) => el("li", {}, badge, text && el("small", {}, text));
  return [entry(openChip(board.region.open_name)), board.legend.map((status) => entry(statusChip(status), status.description))];
}

watchBoard((board, neighbours) => {
  paint("summary", summary(board));
  paint("banners", banners(board));
  paint("sectors", allSectors(board).map((sector) => sectorCard(board, sector)), neighboursCard(neighbours));
  paint("calls", callsCard(board));
  paint("rotations", board.rotations.filter((row) => row.forecast.length).map((row) => rotationCard(board, row)));
  paint("recent", board.recent.slice(0, 8).map(recentChange));
  paint("key", key(board));
});
