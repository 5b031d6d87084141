// What this browser remembers between visits, for each person who signs in to it.

import { page } from "./page.js";

/**
 * Keep one value. Where storage is forbidden, it lasts as long as the page.
 * @template T
 * @param {string} name
 * @param {T} fallback
 * @returns {{ get(): T, set(value: T): void }}
 */
export function stored(name, fallback) {
  const key = `statusboard ${page.user ?? "screen"} ${name}`;
  let latest = fallback;
  return {
    get() {
      try {
        return JSON.parse(localStorage.getItem(key) ?? "null") ?? latest;
      } catch {
        return latest;
      }
    },
    set(value) {
      latest = value;
      try {
        localStorage.setItem(key, JSON.stringify(value));
      } catch {
        // It is still held in `latest`.
      }
    },
  };
}
