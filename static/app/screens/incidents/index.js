// Incident command: who can take how many, who has not answered, and what has been sent where.

import { banner, button, card, emptyNote, linkButton } from "../../components/basics.js";
import {
  isUnacknowledged,
  offerCells,
  offerHeadings,
  roomTallies,
  sortedOffers,
} from "../../components/incident-table.js";
import { incidentTitle, sayPatients } from "../../components/incidents.js";
import { act } from "../../components/receipt.js";
import { loader } from "../../core/api.js";
import { bySlug, facilityOf } from "../../core/board.js";
import { formatTime } from "../../core/clock.js";
import { el, paint } from "../../core/dom.js";
import { oversees, page, pageUrl } from "../../core/page.js";
import { stored } from "../../core/storage.js";
import { guardWhatMoves } from "../../core/stray-taps.js";
import { boardOf, watchBoard } from "../../live/boards.js";
import { incidentButtons, newIncidentButton } from "./forms.js";
import { commandCells, hasUnsentLoads } from "./sending.js";

const sortBy = stored("incident order", /** @type {"distance" | "room"} */ ("distance"));
/**
 * Every incident that this page has read or seen open, by number.
 * @type {Map<number, Incident>}
 */
const known = new Map();
/**
 * The order in which each incident's hospitals were last shown.
 * @type {Map<number, string[]>}
 */
const shownOrder = new Map();

/** @param {Incident} incident */
function timelineUrl(incident) {
  return pageUrl(page.region, `incidents/${incident.number}/`);
}

/**
 * Order the hospitals. While patients are being counted up, no row moves from under a finger.
 * @param {Incident} incident
 */
function orderedOffers(incident) {
  const sorted = sortedOffers(incident, sortBy.get()).map(({ slug }) => slug);
  const kept = hasUnsentLoads(incident) ? (shownOrder.get(incident.number) ?? []) : [];
  const order = [...new Set([...kept, ...sorted])];
  shownOrder.set(incident.number, order);
  return order.flatMap((slug) => bySlug(incident.facilities, slug) ?? []);
}

function sortButtons() {
  const choices = /** @type {const} */ ([
    ["distance", "Nearest first"],
    ["room", "Most room first"],
  ]);
  const buttons = choices.map(([key, label]) => {
    const onclick = () => {
      sortBy.set(key);
      shownOrder.clear();
      render();
    };
    return el(
      "button.button.small",
      { type: "button", "aria-pressed": String(sortBy.get() === key), onclick },
      label,
    );
  });
  return el("div.segments", { role: "group", "aria-label": "Order of hospitals" }, buttons);
}

/**
 * @param {Board} board
 * @param {Incident} incident
 */
function offersTable(board, incident) {
  const rows = orderedOffers(incident).map((offer) => {
    const commands = oversees() && facilityOf(board, offer.slug);
    const cells = commands
      ? commandCells(board, incident, offer, render)
      : offerCells(board, offer);
    return el("tr", { "data-key": offer.slug, "data-facility": offer.slug }, cells);
  });
  const actions = oversees() && el("th.offer-actions", { scope: "col" }, "Send patients");
  return el(
    "table.offers",
    { "aria-label": `Hospitals for incident ${incident.number}` },
    el("thead", {}, el("tr", {}, offerHeadings(), actions)),
    el("tbody", {}, rows),
  );
}

/**
 * @param {Board} board
 * @param {Incident} incident
 */
function transportList(board, incident) {
  const items = incident.transports.toReversed().map((sent) => {
    const name = bySlug(incident.facilities, sent.facility)?.name;
    const undo = () =>
      act({ method: "DELETE", path: `incidents/${incident.number}/transports/${sent.number}/` });
    const unheard = isUnacknowledged(board, incident, sent.facility, sent.number);
    return el(
      "li",
      { "data-key": sent.number },
      el("time", {}, formatTime(sent.time)),
      el(
        "span.grows",
        {},
        `${sent.unit || "Sent"} to ${name}: ${sayPatients(sent)}. `,
        unheard && el("span.urgent", {}, "Not acknowledged"),
      ),
      oversees() && button("Undo", undo, "quiet.small"),
    );
  });
  return items.length > 0 && [el("h3.card-head", {}, "Transports"), el("ol.entries", {}, items)];
}

/**
 * @param {Board} board
 * @param {Incident} incident
 */
function incidentCard(board, incident) {
  const { silent, facilities } = incident;
  const answers = silent.length
    ? `Awaiting ${silent.length} of ${facilities.length}.`
    : "All have answered.";
  const about = `Since ${formatTime(incident.opened)}. ${answers} ${incident.description}`;
  const actions = [
    oversees() && incidentButtons(board, incident),
    linkButton("Timeline", timelineUrl(incident), "small"),
  ];
  return el(
    "section.card.incident",
    { "data-key": incident.number, "data-incident": incident.number },
    banner(
      incident.drill ? "teal" : "red",
      el("h2", {}, incidentTitle(incident)),
      about,
      el("div.buttons", {}, actions),
    ),
    el("div.incident-summary", {}, roomTallies(incident), sortButtons()),
    offersTable(board, incident),
    transportList(board, incident),
  );
}

/** @param {Board} board */
function closedCard(board) {
  const closed = [...known.values()].filter(
    ({ number }) => !board.incidents.some((open) => open.number === number),
  );
  const items = closed
    .sort((a, b) => b.number - a.number)
    .map((incident) =>
      el(
        "li.spread",
        {},
        linkButton(incidentTitle(incident), timelineUrl(incident), "quiet.small"),
        el("span.muted", {}, formatTime(incident.opened)),
      ),
    );
  return items.length > 0 && card("Closed", el("ul.entries", {}, items));
}

function render() {
  const board = boardOf(page.region);
  if (!board) return;
  for (const incident of board.incidents) known.set(incident.number, incident);
  const howToBegin = oversees()
    ? " Open one to ask hospitals how many patients they can take."
    : "";
  const none = el("div.card", {}, emptyNote(`No incident is open.${howToBegin}`));
  paint("start", oversees() && newIncidentButton(board, board.incidents.length ? "" : "primary"));
  paint(
    "incidents",
    board.incidents.length
      ? board.incidents.map((incident) => incidentCard(board, incident))
      : none,
  );
  paint("past", closedCard(board));
}

const loadClosed = loader("incidents/?drills=true", (/** @type {Incident[]} */ incidents) => {
  for (const incident of incidents) if (incident.closed) known.set(incident.number, incident);
  render();
});
loadClosed();
watchBoard(() => guardWhatMoves(render));
window.addEventListener("beforeunload", (event) => {
  if (boardOf(page.region)?.incidents.some(hasUnsentLoads)) event.preventDefault();
});
