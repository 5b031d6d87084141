// Banners and cards about a whole region, which several pages show.

import { comingTurns, flagsOf, scopeName, statusOf } from "../core/board.js";
import { formatTime } from "../core/clock.js";
import { el } from "../core/dom.js";
import { oversees, page, pageUrl, viewer, viewerOf } from "../core/page.js";
import { banner, button, card, linkButton, phoneLink } from "./basics.js";
import { incidentSummary, incidentTitle } from "./incidents.js";
import { act } from "./receipt.js";
import { UNCONFIRMED } from "./status.js";
import { deadline } from "./times.js";

const TURNS_SHOWN = 6;

/**
 * Show a region's incidents, conditions and notices.
 * @param {Board} board
 * @param {{ notices?: Board["notices"], conditions?: Condition[] }} shown By default every notice,
 *   and the conditions of the whole region.
 */
export function regionBanners(board, shown = {}) {
  const { notices = board.notices } = shown;
  const { conditions = board.conditions.filter(({ scope }) => scope === "region") } = shown;
  const own = viewerOf(board.region.slug).facilities;
  // A hospital that has been asked has the incident in its alarm strip.
  const incidents = board.incidents.filter(
    (incident) => !incident.facilities.some(({ slug }) => own.includes(slug)),
  );
  const incidentsLink = () => linkButton("Open", pageUrl(board.region.slug, "incidents/"), "small");
  return [
    incidents.map((incident) =>
      banner(
        incident.drill ? "teal" : "red",
        `${incidentTitle(incident)}.`,
        incidentSummary(incident),
        incidentsLink(),
      ),
    ),
    conditions.map(({ scope, name, colour, until, since, description, reason }) => {
      const title = scope === "region" ? name : `${scopeName(board, scope)}: ${name}`;
      const span = until ? `Until ${formatTime(until)}.` : `Since ${formatTime(since)}.`;
      return banner(colour, `${title}.`, `${span} ${description} ${reason}`);
    }),
    notices.map(({ kind, message, since, groups }) => {
      const passOn = groups.length ? ` Pass it on to: ${groups.join(", ")}.` : "";
      return banner(
        kind === "sector-uncovered" ? "red" : "yellow",
        message,
        `Since ${formatTime(since)}.${passOn}`,
      );
    }),
  ];
}

/**
 * Show one line of a timeline.
 * @param {string} time
 * @param {Child} words
 * @param {Child} footnote
 */
export function timelineItem(time, words, footnote = null) {
  return el(
    "li",
    {},
    el("time", {}, formatTime(time)),
    el("span", {}, words, footnote && el("small", {}, footnote)),
  );
}

/**
 * Name whoever caused an event.
 * @param {LogEvent} event
 */
export function actorOf(event) {
  return [event.actor, event.on_behalf_of].filter(Boolean).join(", for ");
}

/**
 * @param {Board} board
 * @param {Rotation} rotation
 */
export function rotationCard(board, rotation) {
  /** @type {(turn: Schemas["ForecastTurn"], when: string, end: Child) => HTMLElement} */
  const item = (turn, when, end) =>
    el(
      "li",
      {},
      el("time", {}, when),
      el("span", {}, el("strong", {}, scopeName(board, turn.facility)), " open until ", end),
    );
  const running = rotation.forecast.slice(0, rotation.on_turn.length);
  const coming = comingTurns(rotation).slice(0, TURNS_SHOWN);
  return card(
    `${scopeName(board, rotation.sector)}: who opens when`,
    el(
      "ol.entries",
      { "data-rotation": rotation.rule },
      running.map((turn) => item(turn, "Now", deadline(turn.end))),
      coming.map((turn) => item(turn, formatTime(turn.start), formatTime(turn.end))),
    ),
    el("p.footnote", {}, "If nobody renews, clears or joins."),
  );
}

/**
 * List the hospitals that someone should call, with why and since when.
 * @param {Board} board
 */
export function callsDue(board) {
  return board.facilities.flatMap((facility) => {
    /** @type {(since: string, why: string) => { facility: Facility, since: string, why: string }} */
    const call = (since, why) => ({ facility, since, why });
    /** @param {{ status: string | null }} entry */
    const nameOf = ({ status }) => statusOf(board, status).name;
    const overdue = facility.statuses.filter((declared) => declared.overdue);
    return [
      ...flagsOf(facility, "closure-lapsed").map((flag) => call(flag.since, `${UNCONFIRMED}.`)),
      ...flagsOf(facility, "confirm-closure").map((flag) =>
        call(flag.since, "Has not confirmed its closure."),
      ),
      ...flagsOf(facility, "opened").map((flag) =>
        call(flag.since, `Forced off ${nameOf(flag)}, and has not acknowledged it.`),
      ),
      ...overdue.map((declared) =>
        call(declared.update_due ?? declared.since, `Update on ${nameOf(declared)} overdue.`),
      ),
    ];
  });
}

/** @param {Board} board */
export function callsCard(board) {
  const consolePath = oversees(viewerOf(board.region.slug)) ? "console/" : "";
  const items = callsDue(board).map(({ facility, since, why }) => {
    const href = pageUrl(board.region.slug, `facilities/${facility.slug}/${consolePath}`);
    const name = el("a.plain", { href }, el("strong", {}, facility.short_name));
    return timelineItem(since, [name, " ", phoneLink(facility.phone)], why);
  });
  return items.length > 0 && card("To call", el("ul.entries", {}, items));
}

/**
 * Make the button by which a dispatch center confirms everything up to this board.
 * @param {Board} board
 * @param {{ slug: string, name: string }} center
 * @param {string} [kind]
 */
export function centerConfirmsButton(board, { slug, name }, kind) {
  const change = { path: `confirmations/${slug}/`, body: { through: board.revision } };
  return button(`${name} confirms`, () => act(change, { quiet: true }), kind);
}

/**
 * Show what the dispatch centers have yet to confirm: a recap, and changes since they last did.
 * @param {Board} board
 */
export function confirmationsCard(board) {
  const mayConfirm = oversees() || viewer.facilities.includes(board.host ?? "");
  if (board.region.slug !== page.region || !mayConfirm) return null;
  const call = board.roll_call;
  const recapped = call?.state === "open" && call.recapped ? call.centres : [];
  const awaitingRecap = recapped.filter(({ confirmed }) => !confirmed).map(({ slug }) => slug);
  const centers = board.unconfirmed.filter(
    ({ slug, changes }) => changes.length || awaitingRecap.includes(slug),
  );
  if (!centers.length) return null;
  const [furthestBehind] = centers.toSorted((a, b) => b.changes.length - a.changes.length);
  return card(
    "To be confirmed",
    awaitingRecap.length > 0 && el("p.item", {}, call?.recap),
    el(
      "ol.entries",
      {},
      furthestBehind.changes.map((event) => timelineItem(event.time, event.message)),
    ),
    furthestBehind.more && el("p.footnote", {}, "Earlier ones are in the roll call's log."),
    el(
      "div.item",
      {},
      el(
        "div.buttons",
        {},
        centers.map((center) => centerConfirmsButton(board, center, "small")),
      ),
    ),
  );
}
