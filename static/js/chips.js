// How a status looks. Colour never stands alone: a chip also has a word, and a shape.

import { clockTime, deadline } from "./clock.js";
import { el } from "./dom.js";
import { bareOutages, flagsOf, isOpen, specialtyName, statusOf } from "./names.js";

export const chip = (name, colour, shape) => el("span.chip", { "data-colour": colour, "data-shape": shape }, name);
export const statusChip = (status) => chip(status.name, status.colour, status.turns_away);
export const openChip = (name) => chip(name, "open", "open");

export function timing(declared) {
  if (declared.held) return declared.held.until && ["open until ", deadline(declared.held.until)];
  if (declared.overdue) return el("strong.urgent", {}, `update overdue since ${clockTime(declared.update_due)}`);
  const { expires, update_due: due } = declared;
  if (due && (!expires || Date.parse(due) < Date.parse(expires))) return ["update ", deadline(due)];
  return expires ? ["until ", deadline(expires)] : `since ${clockTime(declared.since)}`;
}

/** Everything that a hospital is, as {badge, when, expiring}, the ED itself first. */
export function badges(board, row, sector) {
  const shuts = (declared) => ["most", "all"].includes(statusOf(board, declared.status).turns_away);
  const honoured = row.statuses.filter((declared) => declared.honoured).sort((a, b) => shuts(b) - shuts(a));
  const turns = row.statuses.filter((declared) => declared.held?.kind === "turn");
  const turnBadge = (declared) => {
    const { held, status } = declared;
    // A turn from one status does not open a hospital that another status shuts.
    const plain = row.open && shuts(declared);
    const name = plain ? held.name : `${held.name}: ${statusOf(board, status).name} lifted`;
    return { badge: chip(name, held.colour, "held"), lifts: !plain, when: [plain ? "open until " : "until ", deadline(held.until)] };
  };
  const open = isOpen(row, sector);
  return [
    open && row.open && !turns.some(shuts) && { badge: openChip(board.region.open_name) },
    open && !row.open && { badge: openChip(`${board.region.open_name} for ${specialtyName(board, sector)}`) },
    flagsOf(row, "closure-lapsed").map((flag) => ({
      badge: chip("Closure lapsed, not confirmed", "unknown", "unknown"),
      when: `since ${clockTime(flag.since)}`,
    })),
    honoured.map((declared) => ({ badge: statusChip(statusOf(board, declared.status)), when: timing(declared), expiring: declared.expiring })),
    turns.map(turnBadge),
    flagsOf(row, "forced-open").map((flag) => ({ badge: chip("Forced open", "blue", "held"), when: ["until ", deadline(flag.until)] })),
    bareOutages(row).map((flag) => ({ badge: statusChip(statusOf(board, flag.status)), when: `out since ${clockTime(flag.since)}` })),
  ]
    .flat()
    .filter(Boolean);
}

export const neighbourChips = (row) => [
  row.open === null && (row.state === "unconfirmed" ? chip("Closure lapsed, not confirmed", "unknown", "unknown") : chip("Unknown", "grey", "unknown")),
  row.open && openChip("Open"),
  ...row.statuses.map(statusChip),
].filter(Boolean);
