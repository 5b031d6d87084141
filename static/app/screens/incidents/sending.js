// Sending patients from a hospital's row: count them up with the steppers, then Send.

import { button, stepper } from "../../components/basics.js";
import { isUnacknowledged, offerCells } from "../../components/incident-table.js";
import { askForCapacity, countPatients, TRIAGE } from "../../components/incidents.js";
import { showReceipt, succeeded } from "../../components/receipt.js";
import { newKey, send } from "../../core/api.js";
import { el } from "../../core/dom.js";
import { oncePerTap } from "../../core/stray-taps.js";

/**
 * The patients counted up for one hospital. `key` makes a second Send of the same load harmless.
 * @typedef {{ patients: Patients, unit: string, key: string, sending: boolean }} Load
 */

/** @type {Map<string, Load>} */
const loads = new Map();

/**
 * Whether any patients are counted up and not yet sent.
 * @param {Incident} incident
 */
export function hasUnsentLoads(incident) {
  return incident.facilities.some((offer) => countPatients(loadFor(incident, offer).patients) > 0);
}

/**
 * @param {Incident} incident
 * @param {Offer} offer
 */
function loadFor(incident, offer) {
  const name = `${incident.number} ${offer.slug}`;
  const load = loads.get(name) ?? emptyLoad();
  loads.set(name, load);
  return load;
}

/** @returns {Load} */
function emptyLoad() {
  return {
    patients: { immediate: 0, delayed: 0, minor: 0 },
    unit: "",
    key: newKey(),
    sending: false,
  };
}

/**
 * Make the cells of a hospital's row, with the controls of incident command.
 * @param {Board} board
 * @param {Incident} incident
 * @param {Offer} offer
 * @param {() => void} render Draws the page again.
 */
export function commandCells(board, incident, offer, render) {
  const load = loadFor(incident, offer);
  const count = countPatients(load.patients);

  /** @param {keyof Patients} kind */
  const control = (kind) => {
    const triage = TRIAGE.find((entry) => entry.kind === kind);
    /** @param {number} step */
    const onStep = (step) => {
      if (load.sending) return;
      load.patients[kind] = Math.max(load.patients[kind] + step, 0);
      load.key = newKey();
      render();
    };
    const value = el("output", { "data-none": load.patients[kind] === 0 }, load.patients[kind]);
    return stepper({
      label: `${triage?.label} to ${offer.name}`,
      color: triage?.color,
      value,
      onStep,
    });
  };

  const submit = async () => {
    const change = {
      path: `incidents/${incident.number}/sent/${offer.slug}/`,
      body: { ...load.patients, unit: load.unit.trim() },
    };
    load.sending = true;
    render();
    /** @type {Verdict} */
    const verdict = await send(change, { key: load.key });
    Object.assign(load, succeeded(verdict) ? emptyLoad() : { sending: false });
    const path = `incidents/${incident.number}/transports/${verdict.number}/`;
    showReceipt(change, verdict, { undo: { method: "DELETE", path } });
    render();
  };
  /** @param {Event} event */
  const oninput = ({ target }) => {
    load.unit = /** @type {HTMLInputElement} */ (target).value;
    load.key = newKey();
  };

  const unitField = {
    "aria-label": `Unit to ${offer.name}`,
    placeholder: "Unit",
    maxlength: 40,
    autocomplete: "off",
  };
  const sendButton = {
    type: "button",
    "data-key": "send",
    disabled: load.sending,
    onclick: oncePerTap(submit),
  };
  const actions = count
    ? [
        el("input", { ...unitField, "data-key": "unit", value: load.unit, oninput }),
        el("button.button.primary.small", sendButton, `Send ${count}`),
      ]
    : button(
        offer.answered ? "Edit capacity" : "Enter capacity",
        () => askForCapacity(board, incident, offer),
        "quiet.small",
      );
  const unheard = isUnacknowledged(board, incident, offer.slug) && "Transport not acknowledged";
  const warning = el("small.urgent", {}, count > 0 ? offer.unavailable?.message : unheard);
  return [
    offerCells(board, offer, { staged: load.patients, control }),
    el("td.offer-actions", {}, el("div", {}, actions), warning),
  ];
}
