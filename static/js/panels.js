// Parts that several pages share.

import { ownSlugs, page } from "./api.js";
import { clockTime, deadline } from "./clock.js";
import { card, el } from "./dom.js";
import { colourOf, comingTurns, flagsOf, hospitalAddress, isUnconfirmed, scopeName, shutBy, statusOf } from "./names.js";
import { incidentStanding, incidentTitle } from "./polls/words.js";

export const banner = (colour, title, text, ...actions) =>
  el("div.banner", { "data-colour": colour }, el("div", {}, el("strong", {}, title), el("span", {}, text)), actions);

export const retiredBanner = () => banner("red", "This hospital is no longer on the board", "Ask your region's EMS admin.");

export const headline = (board, row, caption, ...lines) =>
  el(
    "div.headline",
    { "data-colour": colourOf(board, row) ?? "open" },
    el("span", {}, caption),
    el("strong", {}, isUnconfirmed(row) ? "Not confirmed" : (shutBy(board, row)?.name ?? board.region.open_name)),
    lines,
  );

/** The notices that `wanted` lets through, and conditions: by default those of the whole region. */
export function banners(board, wanted = () => true, conditions = board.conditions.filter((c) => c.scope === "region")) {
  // Hospitals that are polled have the incident in front of them already.
  const incidents = board.incidents.filter((incident) => page.page !== "incidents" && !incident.facilities.some(({ slug }) => ownSlugs.includes(slug)));
  return [
    incidents.map((incident) =>
      banner(incident.drill ? "teal" : "red", incidentTitle(incident), incidentStanding(incident), el("a.button", { href: `/regions/${board.region.slug}/incidents/` }, "Open")),
    ),
    conditions.map((c) => {
      const title = c.scope === "region" ? c.name : `${scopeName(board, c.scope)}: ${c.name}`;
      const span = c.until ? `Until ${clockTime(c.until)}.` : `Since ${clockTime(c.since)}.`;
      return banner(c.colour, title, `${span} ${c.description} ${c.reason}`);
    }),
    board.notices.filter(wanted).map((notice) => {
      const groups = notice.groups.length ? ` To be passed on to: ${notice.groups.join(", ")}.` : "";
      const colour = notice.kind === "sector-uncovered" ? "red" : "yellow";
      return banner(colour, notice.message, `Raised at ${clockTime(notice.since)}.${groups}`);
    }),
  ];
}

export function rotationCard(board, rotation) {
  const turn = (row, running) =>
    el(
      "li",
      {},
      el("time", {}, running ? "Now" : clockTime(row.start)),
      el("span", {}, el("strong", {}, scopeName(board, row.facility)), " open until ", running ? deadline(row.end) : clockTime(row.end)),
    );
  return card(
    `${scopeName(board, rotation.sector)}: who opens when`,
    el(
      "ol.entries",
      { "data-rotation": rotation.rule },
      rotation.forecast.slice(0, rotation.on_turn.length).map((row) => turn(row, true)),
      comingTurns(rotation).slice(0, 6).map((row) => turn(row, false)),
    ),
    el("p.footnote", {}, "If nobody renews, clears or joins."),
  );
}

/** The hospitals that someone should phone, and why. */
export function callsCard(board) {
  const name = (slug) => statusOf(board, slug).name;
  const calls = board.facilities.flatMap((row) =>
    [
      ...flagsOf(row, "closure-lapsed").map((flag) => [flag.since, "Closure lapsed, not confirmed."]),
      ...flagsOf(row, "confirm-closure").map((flag) => [flag.since, "Has not confirmed its closure."]),
      ...flagsOf(row, "opened").map((flag) => [flag.since, `${name(flag.status)} was lifted, not acknowledged.`]),
      ...row.statuses.filter((s) => s.overdue).map((s) => [s.update_due, `Update on ${name(s.status)} overdue.`]),
    ].map(([since, why]) => {
      const acts = page.oversees && board.region.slug === page.region;
      const who = el("a", { href: hospitalAddress(board, row.slug) + (acts ? "console/" : "") }, row.short_name);
      const phone = el("span.tight", {}, row.phone ?? "");
      return el("li", {}, el("time", {}, clockTime(since)), el("span", {}, el("strong", {}, who), " ", phone, el("small", {}, why)));
    }),
  );
  return calls.length > 0 && card("To call", el("ul.entries", {}, calls));
}
