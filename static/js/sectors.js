// The table of hospitals, sector by sector.

import { page } from "./api.js";
import { clockTime, deadline } from "./clock.js";
import { el } from "./dom.js";
import { facilityOf, flagsOf, knownOpen, statusOf } from "./names.js";

const SEVERITY = ["nobody", "some", "most", "all"];

/** Colour never stands alone: a chip also has a word, and a shape for whom it turns away. */
export const chip = (name, colour, shape) => el("span.chip", { "data-colour": colour, "data-shape": shape }, name);
export const statusChip = (status) => chip(status.name, status.colour, status.turns_away);
export const openChip = (name) => chip(name, "open", "open");
export const heldChip = (held) => chip(held.name, held.colour, "held");

export const consoleAddress = (slug) => `/regions/${page.region}/facilities/${slug}/console/`;
const actsFor = (slug) => page.oversees || page.own.split(" ").includes(slug);

/** The honoured status that turns away the most. */
export function gravest(board, row) {
  const honoured = row.statuses.filter((declared) => declared.honoured);
  const rank = (status) => SEVERITY.indexOf(status.turns_away);
  return honoured.map(({ status }) => statusOf(board, status)).sort((a, b) => rank(b) - rank(a))[0];
}

export function timing(declared) {
  if (declared.held) return declared.held.until && ["open until ", deadline(declared.held.until)];
  if (declared.overdue) return el("strong.urgent", {}, `update overdue since ${clockTime(declared.update_due)}`);
  const { expires, update_due: due } = declared;
  if (due && (!expires || Date.parse(due) < Date.parse(expires))) return ["update ", deadline(due)];
  return expires ? ["until ", deadline(expires)] : `since ${clockTime(declared.since)}`;
}

/** Broken equipment that no honoured status already shows. */
export const bareOutages = (row) =>
  flagsOf(row, "outage").filter((flag) => !row.statuses.some((s) => s.status === flag.status && s.honoured));

const line = (badge, when, expiring) =>
  el("div.line", {}, badge, when && el("span.when", { "data-expiring": expiring }, when));

function lines(board, row) {
  const held = row.statuses.filter((declared) => declared.held);
  const honoured = row.statuses.filter((declared) => declared.honoured);
  const [forced] = flagsOf(row, "forced-open");
  const heldOpen = (declared) => declared.held.kind === "turn" && statusOf(board, declared.status).turns_away === "most";
  return [
    knownOpen(row) && !held.some(heldOpen) && line(openChip(board.region.open_name)),
    flagsOf(row, "closure-lapsed").map((flag) =>
      line(chip("Closure lapsed, not confirmed", "unknown", "unknown"), `since ${clockTime(flag.since)}`),
    ),
    honoured.map((declared) => line(statusChip(statusOf(board, declared.status)), timing(declared), declared.expiring)),
    held.filter((declared) => declared.held.kind === "turn").map((declared) => line(heldChip(declared.held), timing(declared))),
    forced && line(chip("Forced open", "blue", "held"), ["until ", deadline(forced.until)]),
    bareOutages(row).map((flag) => line(statusChip(statusOf(board, flag.status)), `out since ${clockTime(flag.since)}`)),
  ];
}

function remarks(board, row) {
  const name = (slug) => statusOf(board, slug).name;
  const remark = (...text) => el("div.remark", {}, text);
  const call = row.phone ? ` Call ${row.phone}.` : "";
  return [
    row.statuses.map((declared) => {
      if (declared.held) return remark(`${name(declared.status)} declared. ${declared.held.message}.`);
      const facts = [declared.reason, ...declared.details.map(({ label, value }) => `${label}: ${answerText(value)}`)];
      const text = facts.filter(Boolean).join(" · ");
      return [text && remark(text), declared.advisement && remark(`Tell the patient: “${declared.advisement}”`)];
    }),
    row.pending.map((request) => remark(`Asks for ${name(request.status)}, awaiting approval.`)),
    row.planned.slice(0, 1).map((outage) => remark(`${name(outage.status)} planned for ${clockTime(outage.start)}.`)),
    flagsOf(row, "opened").length > 0 && el("div.remark.urgent", {}, `Opened, not acknowledged.${call}`),
    flagsOf(row, "confirm-closure").length > 0 && el("div.remark.urgent", {}, `Asked to confirm its closure.${call}`),
  ];
}

export const answerText = (value) => (typeof value === "boolean" ? (value ? "yes" : "no") : value);

function facilityRow(board, row, listedOnly) {
  const name = actsFor(row.slug) ? el("a", { href: consoleAddress(row.slug), title: row.name }, row.short_name) : row.short_name;
  const colour = row.open ? (knownOpen(row) ? null : "unknown") : gravest(board, row).colour;
  return el(
    "tr",
    { "data-key": row.slug, "data-facility": row.slug, "data-colour": colour },
    el("th", { scope: "row" }, name, listedOnly && el("small", { title: "Not counted by this sector's rules" }, "listed")),
    el("td", {}, lines(board, row), remarks(board, row)),
  );
}

const table = (title, rows) => el("table.hospitals", { "aria-label": title }, el("tbody", {}, rows));

export function sectorCard(board, sector) {
  const rows = [...sector.members, ...sector.listed].map((slug) => facilityOf(board, slug));
  const conditions = board.conditions.filter((condition) => condition.scope === sector.slug);
  const covers = (row) =>
    !flagsOf(row, "closure-lapsed").length && !row.statuses.some((s) => s.honoured && sector.statuses.includes(s.status));
  const open = sector.members.filter((slug) => covers(facilityOf(board, slug))).length;
  const count = sector.members.length > 0 && `${open} of ${sector.members.length} open`;
  return el(
    "section.card.sector",
    { "data-key": sector.slug, "data-sector": sector.slug },
    el("h2.card-head", {}, sector.name, count && el(`span.count${open ? "" : ".urgent"}`, {}, count)),
    conditions.map((condition) =>
      el("p.condition", { "data-colour": condition.colour }, el("strong", {}, condition.name), el("span", {}, conditionTerms(board, condition))),
    ),
    table(sector.name, rows.map((row) => facilityRow(board, row, sector.listed.includes(row.slug)))),
  );
}

function conditionTerms(board, condition) {
  if (condition.until) return ["until ", deadline(condition.until)];
  const rotation = board.rotations.find((row) => row.rule === condition.rule);
  const next = rotation && nextTurn(rotation);
  return next ? `${facilityOf(board, next.facility).short_name} opens next, at ${clockTime(next.start)}` : `since ${clockTime(condition.since)}`;
}

/** The forecast begins with the turns that are running. */
export const comingTurns = (rotation) => rotation.forecast.slice(rotation.on_turn.length);
const nextTurn = (rotation) => comingTurns(rotation)[0];

/** The plan's sectors, and one more for the hospitals that are in none. */
export function allSectors(board) {
  const placed = new Set(board.sectors.flatMap((sector) => [...sector.members, ...sector.listed]));
  const members = board.facilities.map((row) => row.slug).filter((slug) => !placed.has(slug));
  const statuses = board.legend.filter((key) => ["most", "all"].includes(key.turns_away)).map((key) => key.slug);
  const name = board.sectors.length ? "Other hospitals" : "Hospitals";
  return [...board.sectors, ...(members.length ? [{ slug: "", name, members, listed: [], statuses }] : [])];
}

export function neighboursCard(neighbours) {
  const title = "Neighbouring regions";
  const rows = neighbours.map((row) => {
    const chips = [row.open === null && chip("Unknown", "grey", "unknown"), row.open && openChip("Open"), ...row.statuses.map(statusChip)];
    return el("tr", { "data-neighbour": row.slug }, el("th", { scope: "row" }, row.name), el("td", {}, chips.filter(Boolean).map((badge) => line(badge))));
  });
  return rows.length > 0 && el("section.card.sector", {}, el("h2.card-head", {}, title), table(title, rows));
}
