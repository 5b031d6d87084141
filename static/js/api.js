// The REST API, as the signed-in person or the wall screen.

export const page = document.body.dataset;
export const ownSlugs = (page.own ?? "").split(" ").filter(Boolean);
const LONGEST_WAIT = 20_000;
const RETRY_AFTER = 3_000;

export const routesOf = (region) => `/api/v1/regions/${region}/`;

export function call(path, { root = routesOf(page.region), timeout = LONGEST_WAIT, headers = {}, ...options } = {}) {
  if (page.token) headers.Authorization = `Bearer ${page.token}`;
  return fetch(root + path, { cache: "no-store", signal: AbortSignal.timeout(timeout), headers, ...options });
}

export async function read(path, options) {
  const response = await call(path, options);
  if (!response.ok) throw new Error(`${path} answered ${response.status}`);
  return response.json();
}

/** Returns a function that reads a route again. Calls that overlap become one more reading. */
export function follow(path, show, options) {
  let reading = false;
  let wanted = false;
  return async function load() {
    wanted = true;
    if (reading) return;
    reading = true;
    try {
      while (wanted && page.connection !== "ended") {
        wanted = false;
        const answer = await read(path, options).catch(() => null);
        if (answer) show(answer);
        else wanted = await new Promise((resolve) => setTimeout(resolve, RETRY_AFTER, true));
      }
    } finally {
      reading = false;
    }
  };
}

// crypto.randomUUID needs HTTPS, which closed networks often lack.
export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

// The cookie is renewed by signing in again in another tab; the form's copy is not.
const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

/**
 * Make a change: {path, method, body}. Always resolves to a verdict. Beside the API's outcomes
 * there are "invalid", with `faults` by field, and "unknown" when no answer came.
 */
export async function send({ path, method = "POST", body = {} }, { key = newKey(), query = "" } = {}) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": csrfToken(), "Idempotency-Key": key };
  try {
    const response = await call(path + query, { method, headers, body: JSON.stringify(body) });
    const answer = await response.json();
    if (answer.outcome || response.ok) return answer;
    if (response.status === 401) return failure("You are signed out, so nothing changed. Sign in again.");
    if (response.status < 500) return invalid(answer);
  } catch {
    // Handled below: the request may or may not have arrived.
  }
  const message = "No answer came, so this may not have gone through. Try again, or phone dispatch.";
  return { outcome: "unknown", message };
}

const failure = (message, faults = {}) => ({ outcome: "invalid", message, faults });

/** Faults within an object, such as `answers`, go by their own names. */
function invalid({ detail, errors }) {
  const faults = Object.fromEntries(Object.entries(errors).map(([name, words]) => [name.replace(/\.\d+$/, "").split(".").at(-1), words.join(" ")]));
  return failure([...new Set(Object.values(faults))].join(" ") || detail, faults);
}
