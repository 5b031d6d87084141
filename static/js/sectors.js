// The table of hospitals, sector by sector.

import { badges, neighbourChips } from "./chips.js";
import { age, clockTime, deadline, elapsed } from "./clock.js";
import { el } from "./dom.js";
import { colourOf, comingTurns, facilityOf, flagsOf, hospitalAddress, specialtyName, statusOf } from "./names.js";
import { strip } from "./strip.js";

const line = ({ badge, when, expiring }) =>
  el("div.line", {}, badge, when && el("span.when", { "data-expiring": expiring }, when));

export const answerText = (value) => (typeof value === "boolean" ? (value ? "yes" : "no") : value);
export const detailTexts = (details) => details.map(({ label, value }) => `${label}: ${answerText(value)}`);

export function ambulanceCounts({ ambulances: { en_route: coming, waiting, waiting_since: since } }) {
  const queue = waiting > 0 && el("strong", {}, `${waiting} waiting, longest `, elapsed(since));
  return (coming > 0 || queue) && el("span.ambulances", {}, coming > 0 && `${coming} on the way`, coming > 0 && queue && " · ", queue);
}

function bedFigures(board, row) {
  const figures = board.beds.facilities.find(({ slug }) => slug === row.slug)?.figures ?? {};
  const shown = board.beds.categories.filter(({ slug, shown_on_board: onBoard }) => onBoard && figures[slug]);
  return shown.map(({ slug, name }) => `${name}: ${figures[slug].count} (${age(figures[slug].time)} ago)`).join(" · ");
}

function remarks(board, row) {
  const name = (slug) => statusOf(board, slug).name;
  const remark = (text) => text && el("div.remark", {}, text);
  const call = row.phone && [" ", el("span.tight", {}, `Call ${row.phone}.`)];
  return [
    row.statuses.map((declared) => {
      if (declared.held) return remark(`${name(declared.status)} declared. ${declared.held.message}.`);
      const facts = [declared.reason, ...detailTexts(declared.details)].filter(Boolean).join(" · ");
      return [remark(facts), remark(declared.advisement && `Tell the patient: “${declared.advisement}”`)];
    }),
    remark(ambulanceCounts(row)),
    remark(bedFigures(board, row)),
    row.pending.map((request) => remark(`Asks for ${name(request.status)}, awaiting approval.`)),
    row.planned.slice(0, 1).map((outage) => remark(`${name(outage.status)} planned for ${clockTime(outage.start)}${outage.deferred ? ", waiting for the closure to end" : ""}.`)),
    flagsOf(row, "opened").length > 0 && el("div.remark.urgent", {}, `${row.open ? "Opened" : "A status was lifted"}, not acknowledged.`, call),
    flagsOf(row, "confirm-closure").length > 0 && el("div.remark.urgent", {}, "Asked to confirm its closure.", call),
  ];
}

export const standingLines = (board, row, sector) => [badges(board, row, sector).map(line), remarks(board, row)];

export function contactText(board, row) {
  const confirmed = row.confirmed ? `Last confirmed ${clockTime(row.confirmed)}.` : "Never confirmed.";
  if (!board.connected) return confirmed;
  return `${confirmed} ${board.connected.includes(row.slug) ? "Someone there is connected." : "Nobody there is connected."}`;
}

/** How long ago the hospital confirmed its status, and whether anyone there is connected. */
export const contact = (board, row) =>
  el(
    "span.contact",
    { role: "img", "aria-label": contactText(board, row), title: contactText(board, row) },
    el("span.presence", { "data-connected": Boolean(board.connected?.includes(row.slug)) }),
    row.confirmed ? `${age(row.confirmed)} ago` : "no word",
  );

function facilityRow(board, row, sector, { stretches, unseen }) {
  return el(
    "tr",
    { "data-key": row.slug, "data-facility": row.slug, "data-colour": colourOf(board, row, sector), "data-unseen": Boolean(unseen?.has(row.slug)) },
    el(
      "th",
      { scope: "row" },
      el("a.plain", { href: hospitalAddress(board, row.slug), title: row.name }, row.short_name),
      el("div.under-name", {}, contact(board, row), stretches && strip(board, stretches, row.slug)),
    ),
    el("td", {}, standingLines(board, row, sector)),
  );
}

const table = (title, rows) => el("table.hospitals", { "aria-label": title }, el("tbody", {}, rows));

export const openCount = (board, sector) =>
  sector.members.length > 0 && el(`span.count${sector.open ? "" : ".urgent"}`, {}, `${sector.open} of ${sector.members.length} open`, sector.specialty && ` for ${specialtyName(board, sector)}`);

/** Options: `shows(row, sector)` filters, `stretches` adds the last day, `unseen` marks rows by slug. */
export function sectorCard(board, sector, { shows = () => true, ...options } = {}) {
  const rows = (slugs) => slugs.map((slug) => facilityOf(board, slug)).filter((row) => shows(row, sector)).map((row) => facilityRow(board, row, sector, options));
  const listed = rows(sector.listed);
  const divider = el("tr.divider", {}, el("td", { colspan: 2 }, "Listed here, but not counted"));
  return el(
    "section.card.sector",
    { "data-key": sector.slug, "data-sector": sector.slug },
    el("h2.card-head", {}, sector.name, openCount(board, sector)),
    board.conditions
      .filter((condition) => condition.scope === sector.slug)
      .map((c) => el("p.condition", { "data-colour": c.colour }, el("strong", {}, c.name), el("span", {}, conditionTerms(board, c)))),
    table(sector.name, [rows(sector.members), listed.length > 0 && divider, listed]),
  );
}

export function conditionTerms(board, condition) {
  if (condition.until) return ["until ", deadline(condition.until)];
  const rotation = board.rotations.find((row) => row.rule === condition.rule);
  const [next] = rotation ? comingTurns(rotation) : [];
  return next ? `${facilityOf(board, next.facility).short_name} opens next, at ${clockTime(next.start)}` : `since ${clockTime(condition.since)}`;
}

export function neighboursCard(board) {
  const title = "Neighbouring regions";
  const rows = board.neighbours.map((row) =>
    el("tr", { "data-neighbour": row.slug }, el("th", { scope: "row" }, row.name), el("td", {}, neighbourChips(row).map((badge) => line({ badge })))),
  );
  return rows.length > 0 && el("section.card.sector", {}, el("h2.card-head", {}, title), table(title, rows));
}
