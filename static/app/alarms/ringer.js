// Deciding when the alarms sound. It touches no browser API.

const REPEAT_EVERY = { critical: 8_000, warning: 20_000, notice: 60_000 };
const TONE_LASTS = 1_500;
export const SILENCE_LASTS = 120_000;

/** @typedef {keyof typeof REPEAT_EVERY} Tone */

export class Ringer {
  /** @type {Set<string>} */
  #heard = new Set();
  #rangAt = Number.NEGATIVE_INFINITY;
  #silentUntil = 0;

  /**
   * Give the tone to play now, if any. A new alarm sounds at once, even during a silence.
   * @param {Pick<Alarm, "key" | "level">[]} alarms
   * @param {number} time
   * @returns {Tone | null}
   */
  toneDue(alarms, time) {
    const sounding = alarms.filter((alarm) => alarm.level !== "standing");
    const anyNew = sounding.some((alarm) => !this.#heard.has(alarm.key));
    this.#heard = new Set(sounding.map((alarm) => alarm.key));
    if (anyNew) this.#silentUntil = 0;
    const tones = /** @type {Tone[]} */ (Object.keys(REPEAT_EVERY));
    const tone = tones.find((level) => sounding.some((alarm) => alarm.level === level));
    if (!tone || this.isSilenced(time)) return null;
    if (!anyNew && time - this.#rangAt < REPEAT_EVERY[tone]) return null;
    this.#rangAt = time;
    return tone;
  }

  /**
   * Keep the present alarms quiet for a while, such as while a nurse counts her beds.
   * @param {number} time
   */
  silence(time) {
    this.#silentUntil = time + SILENCE_LASTS;
  }

  /** @param {number} time */
  isRinging(time) {
    return time - this.#rangAt < TONE_LASTS;
  }

  /** @param {number} time */
  isSilenced(time) {
    return time < this.#silentUntil;
  }
}
