// Destination advice. It is asked for again at each change to the board, so it is never behind it.

import { page, send } from "../api.js";
import { badges } from "../chips.js";
import { button, el, paint } from "../dom.js";
import { facilityOf } from "../names.js";
import { readPosition } from "../positions.js";
import { askToSetOut } from "./runs.js";

const HERE = "_here";
const TYPED = "_typed";
const KM_PER_MILE = 1.609344;

export class AdvicePanel {
  #flags = new Set();
  #board = null;
  #asked = 0;
  #here = null;

  /** `run()` gives the `unit`, and the `reference` of a run to redirect, where the page knows them. */
  constructor(form, run = () => ({})) {
    Object.assign(this, { form, run });
    form.onsubmit = (event) => event.preventDefault();
    form.onchange = ({ target }) => (target.value === HERE ? this.#locate() : this.#ask(true));
  }

  #part = (name) => this.form.querySelector(`[data-part=${name}]`);
  #show = (...content) => paint(this.#part("result"), content);

  follow(board) {
    const changed = board.revision !== this.#board?.revision || JSON.stringify(board.neighbours) !== JSON.stringify(this.#board.neighbours);
    this.#board = board;
    if (!changed) return;
    this.#drawChoices();
    this.#ask(false);
  }

  /** For the next patient. */
  reset() {
    this.#flags.clear();
    this.form.reset();
    this.#drawChoices();
    this.#ask(true);
  }

  #drawChoices() {
    const { patient_flags: flags, facilities, neighbours } = this.#board;
    const toggle = ({ slug, group }) => () => {
      const chosen = this.#flags.delete(slug);
      for (const other of flags) if (group && other.group === group) this.#flags.delete(other.slug);
      if (!chosen) this.#flags.add(slug);
      this.#drawChoices();
      this.#ask(true);
    };
    const flag = (entry) => el("button.button.small", { type: "button", onclick: toggle(entry), title: entry.description || null, "aria-pressed": String(this.#flags.has(entry.slug)) }, entry.name);
    paint(this.#part("flags"), flags.map(flag));
    const hospitals = (prefix) => facilities.map((row) => [row.slug, prefix + row.short_name]);
    const own = [["", "Choose"], isSecureContext && [HERE, "At this device's position"], [TYPED, "At a position that I type"]].filter(Boolean);
    for (const [name, choices] of [["near", [...own, ...hospitals("Near ")]], ["requested", [["", "No hospital in particular"], ...hospitals(""), ...neighbours.map(({ slug, name }) => [slug, `${name} (other region)`])]]]) {
      const [select, value] = [this.#part(name), this.#part(name).value];
      paint(select, choices.map(([key, text]) => el("option", { value: key }, text)));
      select.value = choices.some(([key]) => key === value) ? value : "";
    }
  }

  #locate() {
    this.#here = null;
    this.#ask(true);
    navigator.geolocation.getCurrentPosition(
      ({ coords: { latitude, longitude } }) => {
        this.#here = { latitude, longitude };
        this.#ask(true);
      },
      () => this.#show(el("p.outcome.refused", {}, "This device did not give its position. Choose the nearest hospital instead.")),
      { timeout: 15_000, maximumAge: 30_000 },
    );
  }

  #whereabouts() {
    const { near, position } = this.form.elements;
    const row = facilityOf(this.#board, near.value);
    this.#part("typed").hidden = near.value !== TYPED;
    if (row) return row.latitude === null ? { nearest: [row.slug] } : { location: { latitude: row.latitude, longitude: row.longitude } };
    const location = near.value === HERE ? this.#here : near.value === TYPED && readPosition(position.value);
    return location ? { location } : null;
  }

  /** Advice for another question must not stay up while this one is on its way. */
  async #ask(newQuestion) {
    const mine = ++this.#asked;
    const where = this.#whereabouts();
    if (!where) return this.#show(el("p.muted", {}, this.form.elements.near.value === HERE ? "Finding this device…" : "Mark what applies to the patient, and say where you are."));
    if (newQuestion) this.#show(el("p.muted", {}, "Asking…"));
    const patient = this.#board.patient_flags.map(({ slug }) => slug).filter((slug) => this.#flags.has(slug));
    const advice = await send({ path: "advice/", body: { patient, requested: this.form.elements.requested.value || null, ...where } });
    if (mine !== this.#asked) return;
    const failure = advice.outcome === "unknown" ? "No advice came. Use the board, or the radio." : advice.message;
    this.#show(advice.outcome ? el("div.outcome.refused.spread", {}, failure, button("Try again", () => this.#ask(true), "small")) : this.#result(advice));
  }

  #result(advice) {
    const { destination, hospitals } = advice;
    const distance = (slug) => {
      const { kilometres, minutes } = hospitals[slug];
      return kilometres === null ? "" : `${(kilometres / KM_PER_MILE).toFixed(1)} mi in a straight line, estimated ${Math.max(minutes, 1)} min`;
    };
    const doubtful = !destination || advice.call_medical_control;
    const list = (title, items) => items.length > 0 && el("div", {}, el("h3", {}, title), el("ul.points", {}, items.map((item) => el("li", {}, item))));
    const row = facilityOf(this.#board, destination);
    const reports = page.oversees || page.role === "crew";
    const flagNames = this.#board.patient_flags.filter(({ slug }) => this.#flags.has(slug)).map(({ name }) => name);
    const setOut = (slug) => () => askToSetOut(this.#board, { facility: slug, ...this.run(), reasons: flagNames });
    return [
      el(
        "div.headline.destination",
        { "data-colour": doubtful ? "yellow" : "open", "data-destination": destination ?? "" },
        el("span", {}, destination ? (doubtful ? "Advised, but call medical control" : "Advised") : "No destination is advised"),
        el("strong", {}, destination ? hospitals[destination].name : "Ask for direction"),
        destination && el("span", {}, distance(destination)),
      ),
      row && el("div.line", {}, badges(this.#board, row).map(({ badge }) => badge), row.ambulances.waiting > 0 && `${row.ambulances.waiting} waiting`),
      advice.instructions.map((text) => el("p.outcome.pending", {}, text)),
      reports && el("div.buttons", {}, destination && button(`En route to ${hospitals[destination].name}`, setOut(destination), "primary"), button(destination ? "Somewhere else" : "Set out", setOut(""))),
      list("Why", advice.reasons),
      list("Passed over", advice.passed_over.map(({ facility, reason }) => [el("strong", {}, `${hospitals[facility].name}: `), reason])),
      list("Also possible", advice.alternatives.map((slug) => [hospitals[slug].name, distance(slug)].filter(Boolean).join(", "))),
      list("No location on file", advice.unranked.map((slug) => hospitals[slug].name)),
      el("small", {}, advice.caution),
    ];
  }
}
