// The REST API, as the signed-in person or the wall screen.

import { page } from "./page.js";

const TIMEOUT = 20_000;
const UPLOAD_TIMEOUT = 120_000;
const RETRY_AFTER = 3_000;
const NO_ANSWER =
  "No answer came, so this may not have gone through. Try again, or use phone or radio.";

/**
 * @typedef {object} RequestOptions
 * @property {string} [region]
 * @property {string} [root] In place of a region's routes.
 * @property {number} [timeout]
 * @property {string} [method]
 * @property {string | FormData} [body]
 * @property {Record<string, string>} [headers]
 */

/**
 * Make one request of a region's routes.
 * @param {string} path
 * @param {RequestOptions} options
 */
export function request(path, options = {}) {
  const { region = page.region, timeout = TIMEOUT, method, body } = options;
  const root = options.root ?? `/api/v1/regions/${region}/`;
  const headers = { ...options.headers };
  if (page.token) headers.Authorization = `Bearer ${page.token}`;
  const signal = AbortSignal.timeout(timeout);
  return fetch(root + path, { method, body, headers, signal, cache: "no-store" });
}

/**
 * Read a route's JSON, or give null if that fails.
 * @template T
 * @param {string} path
 * @param {RequestOptions} [options]
 * @returns {Promise<T | null>}
 */
export async function read(path, options) {
  try {
    const response = await request(path, options);
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

/**
 * Return a function that reads a route again, retrying until it answers.
 * Calls that overlap become one more reading.
 * @template T
 * @param {string} path
 * @param {(answer: T) => void} show
 * @param {{ region?: string, wanted?: () => boolean }} options It gives up when `wanted` is false.
 */
export function loader(path, show, { region, wanted = () => true } = {}) {
  let reading = false;
  let outdated = false;
  return async function load() {
    outdated = true;
    if (reading) return;
    reading = true;
    try {
      while (outdated && wanted() && document.body.dataset.connection !== "ended") {
        outdated = false;
        const answer = await read(path, { region });
        if (answer) show(answer);
        else outdated = await new Promise((resolve) => setTimeout(resolve, RETRY_AFTER, true));
      }
    } finally {
      reading = false;
    }
  };
}

/** Make a random key. `crypto.randomUUID` needs HTTPS, which closed networks often lack. */
export function newKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/**
 * Put a change's fields and its file in a form. A list becomes a field that is repeated.
 * @param {object} body
 * @param {Upload} upload
 */
function formOf(body, { field, file, name }) {
  const form = new FormData();
  for (const [key, value] of Object.entries(body)) {
    for (const item of [value].flat()) form.append(key, item);
  }
  form.append(field, file, name);
  return form;
}

/**
 * Send a change, and give the answer, or else a verdict that says why there is none.
 * A preview goes without the change's file.
 * @template [T=Verdict]
 * @param {Change} change
 * @param {{ key?: string, query?: string }} options `key` makes a repeat harmless.
 * @returns {Promise<T | Verdict>}
 */
export async function send(change, { key = newKey(), query = "" } = {}) {
  const { path, region, method = "POST", body = {} } = change;
  // Signing in again in another tab renews the cookie, but not a copy in the page.
  const csrfToken = document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
  const headers = { "X-CSRFToken": csrfToken, "Idempotency-Key": key };
  const upload = !query.includes("preview=true") && change.upload;
  const content = upload
    ? { headers, body: formOf(body, upload), timeout: UPLOAD_TIMEOUT }
    : { headers: { ...headers, "Content-Type": "application/json" }, body: JSON.stringify(body) };
  try {
    const options = { region, method, ...content };
    const response = await request(path + query, options);
    const answer = await response.json();
    if (answer.outcome || response.ok) return answer;
    if (response.status === 401) {
      return { outcome: "invalid", message: "You are signed out, so nothing changed. Sign in." };
    }
    if (response.status < 500 || answer.errors?.database) return describeError(answer);
  } catch {
    // The request may or may not have arrived.
  }
  return { outcome: "unknown", message: NO_ANSWER };
}

/**
 * Turn the API's error into a verdict. A fault within an object goes by its own name and its path.
 * @param {Schemas["Error"]} error
 * @returns {Verdict}
 */
function describeError({ detail, errors }) {
  /** @type {Record<string, string>} */
  const faults = {};
  for (const [path, sentences] of Object.entries(errors)) {
    const name = path.split(".").findLast((part) => !/^\d+$/.test(part)) ?? path;
    faults[name] = sentences.join(" ");
    faults[path] = faults[name];
  }
  const message = [...new Set(Object.values(faults))].join(" ") || detail;
  return { outcome: "invalid", message, faults };
}
