// A unit's run: setting out, and each stage after it.

import { newKey } from "../api.js";
import { clockTime, elapsed, now } from "../clock.js";
import { button, card, el } from "../dom.js";
import { act, ask } from "../requests.js";

export const NEXT = {
  "en-route": { stage: "arrived", label: "At the hospital" },
  arrived: { stage: "transferred", label: "Care transferred" },
  transferred: { stage: "in-service", label: "Back in service" },
};
const firstTaps = new Map();

/** The hospitals that a run can go to. The region's own have their `row`, and the others their `neighbor`. */
function destinations(board) {
  const own = board.facilities.map((row) => ({ slug: row.slug, name: row.short_name, state: row.availability.state, hasStatus: row.statuses.some(({ honoured }) => honoured), row }));
  const neighbors = board.neighbours.map((neighbor) => ({ slug: neighbor.slug, name: neighbor.name, state: neighbor.state, hasStatus: neighbor.statuses.length > 0, neighbor }));
  return [...own, ...neighbors];
}

/** Where a run is going. A hospital that the plan has dropped is like a neighbor of unknown status. */
export const destinationOf = (board, run) =>
  destinations(board).find(({ slug }) => slug === run.facility) ?? { name: run.facility_name, state: null, neighbor: { open: null, state: null, statuses: [] } };

const knownNotOpen = ({ state }) => Boolean(state) && state !== "open";

function choiceLabel(hospital) {
  const notes = [hospital.neighbor && "other region", knownNotOpen(hospital) && "not open"].filter(Boolean);
  return notes.length ? `${hospital.name} (${notes.join(", ")})` : hospital.name;
}

/** A tap that got no answer keeps its time, so trying again does not lengthen the wait. */
export const reportStage = ({ number, reference, unit }, stage) => async () => {
  const tap = `${number} ${stage}`;
  const time = firstTaps.get(tap) ?? new Date(now()).toISOString();
  const verdict = await act({ path: "offloads/", body: { reference, unit, stage, time } }, { quiet: stage !== "transferred" });
  if (verdict?.outcome === "unknown") firstTaps.set(tap, time);
  else if (verdict) firstTaps.delete(tap);
};

/** With a `reference` it redirects that run. It asks only for what is not known yet. */
export function askToSetOut(board, { facility, unit, reasons = [], reference = newKey() }) {
  const body = { reference, unit, facility, stage: "en-route" };
  const row = destinations(board).find(({ slug }) => slug === facility);
  const concerning = !row || knownNotOpen(row) || row.hasStatus;
  if (unit && !concerning) return act({ path: "offloads/", body }, { quiet: true });
  const choices = [["", "Choose"], ...destinations(board).map((other) => [other.slug, choiceLabel(other)])];
  ask({
    title: row ? `En route to ${choiceLabel(row)}` : "Set out",
    fields: [
      !unit && { name: "unit", label: "Unit" },
      !row && { name: "facility", label: "Hospital", type: "choice", choices },
      concerning && { name: "reason", label: "If it diverts this patient, why go there", hint: "It is kept for review. Never a patient's name.", suggestions: [...reasons, "Medical direction"] },
    ],
    confirm: "En route",
    previewed: false,
    change: (values) => ({ path: "offloads/", body: { ...body, ...values } }),
  });
}

export function standing(run) {
  if (run.stage === "arrived") return el("strong", {}, "waiting ", elapsed(run.arrived));
  return run.stage === "en-route" ? `on the way since ${clockTime(run.en_route)}` : `care transferred at ${clockTime(run.transferred)}`;
}

/** What is coming to one hospital, the longest wait first. */
export function incomingCard(board, row) {
  const runs = board.offloads.filter((run) => run.facility === row.slug && run.stage !== "transferred");
  const order = (run) => (run.arrived ? Date.parse(run.arrived) : Infinity);
  const entry = (run) =>
    el("li.spread", { "data-key": run.number }, el("span", {}, `${run.unit}, `, standing(run), el("small", {}, run.reason)), run.arrived && button("Care transferred", reportStage(run, "transferred"), "small"));
  return runs.length > 0 && card("Ambulances", el("ul.entries", {}, runs.toSorted((a, b) => order(a) - order(b)).map(entry)));
}
