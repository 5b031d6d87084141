// A unit's run: going en route, and each stage after it.

import { newKey } from "../core/api.js";
import { bySlug, receivingFacilities } from "../core/board.js";
import { formatTime, now } from "../core/clock.js";
import { el } from "../core/dom.js";
import { stored } from "../core/storage.js";
import { button, card } from "./basics.js";
import { openForm } from "./form-dialog.js";
import { recentIncidents, sayPatients, transportsTo } from "./incidents.js";
import { act } from "./receipt.js";
import { elapsed, etaText } from "./times.js";

/** @type {Partial<Record<Run["stage"], { stage: Run["stage"], label: string }>>} */
export const NEXT_STAGE = {
  "en-route": { stage: "arrived", label: "At the hospital" },
  arrived: { stage: "transferred", label: "Care transferred" },
  transferred: { stage: "in-service", label: "Back in service" },
};

const STATE_NOTES = {
  open: "",
  diverting: "diverting",
  closed: "closed",
  unconfirmed: "may be closed",
};

/**
 * Somewhere that a run can go: one of the region's own hospitals, or a neighbor.
 * @typedef {object} Destination
 * @property {string} slug
 * @property {string} name
 * @property {Neighbor["state"]} state
 * @property {boolean} hasStatus
 * @property {Facility} [facility]
 * @property {Neighbor} [neighbor]
 */

/** The call sign of the unit that this device is with. */
export const callSign = stored("unit", "");
/**
 * When each tap that got no answer was first made, so that trying again does not lengthen a wait.
 * @type {Map<string, string>}
 */
const unansweredTaps = new Map();

/**
 * Find the run that this device's unit is on.
 * @param {Board} board
 */
export function ownRun(board) {
  const wanted = callSign.get().toUpperCase().replace(/\s/g, "");
  return board.offloads.findLast((run) => run.unit.replaceAll(" ", "") === wanted);
}

/**
 * @param {Board} board
 * @returns {Destination[]}
 */
export function destinations(board) {
  const own = receivingFacilities(board).map((facility) => ({
    slug: facility.slug,
    name: facility.short_name,
    state: facility.availability.state,
    hasStatus: facility.statuses.some(({ honoured }) => honoured),
    facility,
  }));
  const neighbors = board.neighbours.map((neighbor) => ({
    slug: neighbor.slug,
    name: neighbor.name,
    state: neighbor.state,
    hasStatus: neighbor.statuses.length > 0,
    neighbor,
  }));
  return [...own, ...neighbors];
}

/**
 * Say where a run is going. The status of a hospital that the plan has dropped is unknown.
 * @param {Board} board
 * @param {Run} run
 * @returns {Destination}
 */
export function destinationOf(board, run) {
  const dropped = { slug: run.facility, name: run.facility_name, state: null, hasStatus: false };
  return bySlug(destinations(board), run.facility) ?? dropped;
}

/** @param {Destination} destination */
function isKnownNotOpen({ state }) {
  return Boolean(state) && state !== "open";
}

/** @param {Destination} destination */
function choiceLabel(destination) {
  const { facility, neighbor, state } = destination;
  const kind = facility && !facility.is_ed && facility.kind_name;
  const notes = [kind, neighbor && "other region", STATE_NOTES[state ?? "open"]];
  const note = notes.filter(Boolean).join(", ");
  return note ? `${destination.name} (${note})` : destination.name;
}

/**
 * @param {Board} board
 * @param {Run} run
 * @param {Run["stage"]} stage
 */
export async function reportStage(board, { number, reference, unit }, stage) {
  const tap = `${number} ${stage}`;
  const time = unansweredTaps.get(tap) ?? new Date(now()).toISOString();
  const change = {
    region: board.region.slug,
    path: "offloads/",
    body: { reference, unit, stage, time },
  };
  const verdict = await act(change, { quiet: stage !== "transferred", tap });
  if (verdict?.outcome === "unknown") unansweredTaps.set(tap, time);
  else if (verdict) unansweredTaps.delete(tap);
}

/**
 * Report a unit en route, asking only for what is not known yet.
 * @param {Board} board
 * @param {object} known
 * @param {string} [known.facility]
 * @param {string} [known.unit]
 * @param {string} [known.reference] That of a run to redirect.
 * @param {number} [known.etaMinutes]
 * @param {string[]} [known.reasons] To offer, should the hospital be diverting.
 */
export function goEnRoute(
  board,
  { facility, unit, reference = newKey(), etaMinutes, reasons = [] },
) {
  const body = { reference, unit, facility, stage: "en-route", eta_minutes: etaMinutes };
  const destination = bySlug(destinations(board), facility);
  const needsReason = !destination || isKnownNotOpen(destination) || destination.hasStatus;
  if (unit && !needsReason) return void act({ path: "offloads/", body }, { quiet: true });
  const choices = destinations(board).map((other) => [other.slug, choiceLabel(other)]);
  openForm({
    title: destination ? `En route to ${choiceLabel(destination)}` : "En route",
    fields: [
      !unit && { name: "unit", label: "Unit", required: true },
      !destination && {
        name: "facility",
        label: "Hospital",
        type: "choice",
        required: true,
        choices: [["", "Choose"], ...choices],
      },
      needsReason && {
        name: "reason",
        label: "Reason for transport, if the hospital is on diversion",
        hint: "It is kept for review. Never a patient's name.",
        suggestions: [...reasons, "Medical direction"],
      },
    ],
    confirm: "En route",
    previewed: false,
    change: (values) => ({ path: "offloads/", body: { ...body, ...values } }),
  });
}

/**
 * Say how far a run has come.
 * @param {Run} run
 * @returns {Child}
 */
export function runProgress(run) {
  if (run.transferred) return `Care transferred at ${formatTime(run.transferred)}`;
  if (run.arrived) return ["Waiting ", elapsed(run.arrived)];
  return ["En route, ", etaText(run)];
}

/** @param {Run} run */
export function alertTag(run) {
  return run.alert && el("span.alert-tag", {}, run.alert);
}

/**
 * List the patients sent to a hospital from recent incidents.
 * @param {Board} board
 * @param {Facility} facility
 */
function incidentItems(board, facility) {
  return recentIncidents(board).flatMap((incident) => {
    const sent = transportsTo(incident, facility.slug);
    return sent.map((transport) => {
      const tag = el("span.alert-tag", {}, incident.drill ? "Drill" : "MCI");
      const load = el(
        "span.progress",
        {},
        `${sayPatients(transport)}, sent at ${formatTime(transport.time)}`,
      );
      return el(
        "li",
        {},
        el("span", {}, el("strong", {}, transport.unit || "Unit not named"), " ", tag, load),
      );
    });
  });
}

/**
 * List the units at a hospital, the longest wait first, and then those en route, the soonest first.
 * @param {Board} board
 * @param {Facility} facility
 * @param {boolean} canAct
 */
export function inboundCard(board, facility, canAct) {
  const runs = board.offloads.filter((run) => run.facility === facility.slug && !run.transferred);
  /** @param {Run} run */
  const timeOf = (run) => Date.parse(run.arrived ?? run.eta ?? "9999-01-01");
  runs.sort((a, b) => Number(!a.arrived) - Number(!b.arrived) || timeOf(a) - timeOf(b));
  const items = runs.map((run) =>
    el(
      "li.spread",
      { "data-key": run.number },
      el(
        "span",
        {},
        el("strong", {}, run.unit),
        " ",
        alertTag(run),
        el("span.progress", {}, runProgress(run)),
        el("small", {}, run.reason),
      ),
      canAct &&
        run.arrived &&
        button("Care transferred", () => reportStage(board, run, "transferred"), "small"),
    ),
  );
  const all = [...incidentItems(board, facility), ...items];
  return all.length > 0 && card("Inbound units", el("ul.entries.inbound", {}, all));
}
