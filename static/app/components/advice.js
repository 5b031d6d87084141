// Destination advice. While it is on show it is asked for again at each change, so it never lags.

import { send } from "../core/api.js";
import { bySlug, facilityOf, nameWithKind, receivingFacilities } from "../core/board.js";
import { formatDuration } from "../core/clock.js";
import { formatDistance, positionOf, splitPosition } from "../core/distance.js";
import { el, paint } from "../core/dom.js";
import { oversees, viewer } from "../core/page.js";
import { button, callButton, directionsButton } from "./basics.js";
import { unitCounts } from "./facility-notes.js";
import { destinationComment } from "./measure-values.js";
import { goEnRoute } from "./runs.js";
import { chipsOf } from "./status.js";

/** @typedef {Schemas["DestinationAdvice"]} Advice */

const HERE = "_here";
const TYPED = "_typed";

/**
 * @param {string} title
 * @param {Child[]} items
 */
function points(title, items) {
  const list = el(
    "ul.points",
    {},
    items.map((item) => el("li", {}, item)),
  );
  return items.length > 0 && el("div", {}, el("h3", {}, title), list);
}

/**
 * Give a list its options, keeping the choice if it is still among them.
 * @param {HTMLSelectElement} select
 * @param {string[][]} choices
 */
function offer(select, choices) {
  const chosen = select.value;
  paint(
    select,
    choices.map(([value, text]) => el("option", { value }, text)),
  );
  select.value = choices.some(([value]) => value === chosen) ? chosen : "";
}

/** Runs the form of templates/screens/advice.html. */
export class AdvicePanel {
  #form;
  #currentRun;
  /** @type {Set<string>} */
  #flags = new Set();
  /** @type {Board | null} */
  #board = null;
  /** @type {import("../core/distance.js").Position | null} */
  #devicePosition = null;
  #lastAsked = 0;
  #outdated = true;

  /**
   * @param {HTMLElement} form
   * @param {() => { unit?: string, reference?: string }} currentRun The unit, and the run to
   *   redirect, where the page knows them.
   */
  constructor(form, currentRun = () => ({})) {
    this.#form = /** @type {HTMLFormElement} */ (form);
    this.#currentRun = currentRun;
    form.onsubmit = (event) => event.preventDefault();
    form.onchange = ({ target }) => {
      if (target === this.#form.near && this.#form.near.value === HERE) this.#locate();
      else this.#ask(true);
    };
  }

  /**
   * Keep up with the board. Call it again when the panel comes on show.
   * @param {Board} board
   */
  follow(board) {
    const old = this.#board;
    this.#board = board;
    const sameNeighbors = JSON.stringify(board.neighbours) === JSON.stringify(old?.neighbours);
    if (board.revision !== old?.revision || !sameNeighbors) this.#outdated = true;
    if (!this.#outdated) return;
    this.#drawChoices(board);
    if (this.#form.offsetParent) return void this.#ask(false);
    this.#lastAsked++;
    this.#show();
  }

  /** Start over, for the next patient. */
  reset() {
    this.#flags.clear();
    this.#form.reset();
    if (this.#board) this.#drawChoices(this.#board);
    this.#ask(true);
  }

  /** @param {string} name */
  #part(name) {
    return /** @type {HTMLElement} */ (this.#form.querySelector(`[data-part=${name}]`));
  }

  /** @param {Child} [content] */
  #show(content) {
    paint(this.#part("result"), content);
  }

  /** @param {Board} board */
  #drawChoices(board) {
    const toggles = board.patient_flags.map((flag) => {
      const state = {
        "aria-pressed": String(this.#flags.has(flag.slug)),
        title: flag.description || null,
      };
      return el(
        "button.button.small",
        { type: "button", onclick: () => this.#toggle(board, flag), ...state },
        flag.name,
      );
    });
    paint(this.#part("flags"), toggles);
    // With no position, "near" means the nearest ED.
    const landmarks = board.facilities.filter((facility) => facility.is_ed || positionOf(facility));
    offer(this.#form.near, [
      ["", "Choose"],
      ...(isSecureContext ? [[HERE, "At this device's location"]] : []),
      [TYPED, "Enter coordinates"],
      ...landmarks.map(({ slug, short_name: name }) => [slug, `Near ${name}`]),
    ]);
    offer(this.#form.requested, [
      ["", "No hospital in particular"],
      ...receivingFacilities(board).map((facility) => [facility.slug, nameWithKind(facility)]),
      ...board.neighbours.map(({ slug, name }) => [slug, `${name} (other region)`]),
    ]);
  }

  /**
   * @param {Board} board
   * @param {Schemas["PatientFlagKey"]} flag
   */
  #toggle(board, { slug, group }) {
    const wasChosen = this.#flags.delete(slug);
    for (const other of board.patient_flags) {
      if (group && other.group === group) this.#flags.delete(other.slug);
    }
    if (!wasChosen) this.#flags.add(slug);
    this.#drawChoices(board);
    this.#ask(true);
  }

  #locate() {
    const failure = "This device did not give its location. Choose the nearest hospital instead.";
    this.#devicePosition = null;
    this.#ask(true);
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => {
        this.#devicePosition = positionOf(coords);
        this.#ask(true);
      },
      () => this.#show(el("p.outcome.refused", {}, failure)),
      { timeout: 15_000, maximumAge: 30_000 },
    );
  }

  /** @param {Board} board */
  #whereabouts(board) {
    const near = this.#form.near.value;
    const facility = facilityOf(board, near);
    if (facility) {
      const location = positionOf(facility);
      return location ? { location } : { nearest: [facility.slug] };
    }
    if (near === HERE && this.#devicePosition) return { location: this.#devicePosition };
    const typed = near === TYPED && splitPosition(this.#form.position.value);
    return typed ? { location: typed } : null;
  }

  /** @param {boolean} isNewQuestion Advice for another question must not stay up meanwhile. */
  async #ask(isNewQuestion) {
    const board = this.#board;
    if (!board) return;
    const asked = ++this.#lastAsked;
    const where = this.#whereabouts(board);
    this.#outdated = false;
    this.#part("typed").hidden = this.#form.near.value !== TYPED;
    if (!where) {
      const locating = this.#form.near.value === HERE;
      const prompt = locating
        ? "Finding this device…"
        : "Mark what applies to the patient, and say where you are.";
      return this.#show(el("p.muted", {}, prompt));
    }
    if (isNewQuestion) this.#show(el("p.muted", {}, "Asking…"));
    const patient = this.#chosenFlags(board).map(({ slug }) => slug);
    const body = { patient, requested: this.#form.requested.value || null, ...where };
    /** @type {Advice | Verdict} */
    const answer = await send({ path: "advice/", body });
    if (asked !== this.#lastAsked) return;
    if (!("outcome" in answer)) return this.#show(this.#result(board, answer));
    const failure =
      answer.outcome === "unknown"
        ? "No advice came. Use the board, or the radio."
        : answer.message;
    this.#show(
      el(
        "div.outcome.refused.spread",
        {},
        failure,
        button("Try again", () => this.#ask(true), "small"),
      ),
    );
  }

  /** @param {Board} board */
  #chosenFlags(board) {
    return board.patient_flags.filter(({ slug }) => this.#flags.has(slug));
  }

  /**
   * @param {Board} board
   * @param {Advice} advice
   */
  #enRouteButtons(board, { destination, hospitals }) {
    if (!oversees() && viewer.role !== "crew") return null;
    const reasons = this.#chosenFlags(board).map(({ name }) => name);
    const elsewhere = () => goEnRoute(board, { ...this.#currentRun(), reasons });
    if (!destination) return button("Choose a destination", elsewhere);
    const { name, minutes } = hospitals[destination];
    // "Near a hospital" is too rough a position for an ETA. The crew can give its own.
    const precise =
      [HERE, TYPED].includes(this.#form.near.value) && minutes !== null && minutes <= 240;
    const etaMinutes = precise ? Math.max(Math.round(minutes), 1) : undefined;
    const go = () =>
      goEnRoute(board, { ...this.#currentRun(), reasons, facility: destination, etaMinutes });
    return [button(`En route to ${name}`, go, "primary"), button("Somewhere else", elsewhere)];
  }

  /**
   * @param {Board} board
   * @param {Advice} advice
   */
  #result(board, advice) {
    const { destination, hospitals } = advice;
    /** @param {string} slug */
    const distanceTo = (slug) => {
      const { kilometres, minutes } = hospitals[slug];
      if (kilometres === null) return "";
      return `${formatDistance(board, kilometres)} in a straight line, estimated ${formatDuration(Math.max(Math.round(minutes ?? 0), 1))}`;
    };
    const facility = facilityOf(board, destination);
    const place = facility ?? bySlug(board.neighbours, destination);
    const caption = advice.call_medical_control ? "Advised, but call medical control" : "Advised";
    const doubtful = !destination || advice.call_medical_control;
    return [
      el(
        "div.headline.destination",
        { "data-colour": doubtful ? "yellow" : "open", "data-destination": destination ?? "" },
        el("span", {}, destination ? caption : "No destination is advised"),
        el("strong", {}, destination ? hospitals[destination].name : "Ask for direction"),
        el("span", {}, place?.address),
        destination && el("span", {}, distanceTo(destination)),
      ),
      facility && el("div.line", {}, chipsOf(board, facility), unitCounts(board, facility)),
      destinationComment(facility),
      advice.instructions.map((text) => el("p.outcome.pending", {}, text)),
      el("div.buttons.fill", {}, this.#enRouteButtons(board, advice)),
      el("div.buttons.fill", {}, place && directionsButton(place), callButton(facility?.phone)),
      points("Why", advice.reasons),
      points(
        "Passed over",
        advice.passed_over.map((entry) => [
          el("strong", {}, `${hospitals[entry.facility].name}: `),
          entry.reason,
        ]),
      ),
      points(
        "Also possible",
        advice.alternatives.map((slug) =>
          [hospitals[slug].name, distanceTo(slug)].filter(Boolean).join(", "),
        ),
      ),
      points(
        "No location on file",
        advice.unranked.map((slug) => hospitals[slug].name),
      ),
      el("small", {}, advice.caution),
    ];
  }
}
