// What a page about one hospital loads beside the board.

import { loader } from "../core/api.js";
import { facilityOf } from "../core/board.js";
import { MINUTE } from "../core/clock.js";
import { viewerOf, worksOnlyAt } from "../core/page.js";

// Allowances, reports on file and the shift's totals change as time passes.
const RELOAD_EVERY = 5 * MINUTE;

export class FacilityRecord {
  /** @type {FacilityFile | null} */
  file = null;
  /** @type {StatusForm[]} */
  forms = [];
  /** @type {Schemas["DutyRow"][] | null} */
  duties = null;

  #facility;
  #onLoad;
  #loaders;
  #loadedFor = "";
  #loadedAt = 0;
  #closed = false;

  /**
   * @param {string} region
   * @param {string} facility
   * @param {("file" | "forms" | "duties")[]} parts
   * @param {() => void} onLoad
   */
  constructor(region, facility, parts, onLoad) {
    // A nurse's own list has her sector's forms too, and is what the bar counts.
    const scope = worksOnlyAt(viewerOf(region), facility) ? "" : `&scope=${facility}`;
    const paths = {
      file: `facilities/${facility}/`,
      forms: `facilities/${facility}/forms/`,
      duties: `duties/?only=owed${scope}`,
    };
    this.#facility = facility;
    this.#onLoad = onLoad;
    this.#loaders = parts.map((part) => {
      /** @param {unknown} loaded */
      const keep = (loaded) => {
        Object.assign(this, { [part]: loaded });
        if (!this.#closed) this.#onLoad();
      };
      return loader(paths[part], keep, { region, wanted: () => !this.#closed });
    });
  }

  /**
   * Load again if this hospital has changed. A change to any other costs the server nothing.
   * @param {Board} board
   * @param {LogEvent[]} events Those that have just happened.
   */
  follow(board, events) {
    const row = facilityOf(board, this.#facility);
    if (!row) return;
    // A hospital's system may post its measures every minute, which is no reason to load.
    const state = JSON.stringify([board.region.plan_version, { ...row, measures: null }]);
    const concerned = events.some(({ scope }) => scope === this.#facility);
    if (concerned || state !== this.#loadedFor) this.load();
    this.#loadedFor = state;
  }

  /** Load again if it has been a while. Call it on a timer, and never in reply to a push. */
  refreshIfOld() {
    if (this.#loadedFor && performance.now() - this.#loadedAt > RELOAD_EVERY) this.load();
  }

  load() {
    this.#loadedAt = performance.now();
    for (const load of this.#loaders) load();
  }

  close() {
    this.#closed = true;
  }
}
