// Shows pushed notifications, and says "Not live" when a page cannot be loaded.
// It stores nothing: an old board must never pass for a live one.

/**
 * @typedef {object} Push What statusboard/push/sending.py sends.
 * @property {string} id The same in every attempt.
 * @property {string} title
 * @property {string} body
 * @property {string} path The page that a tap opens.
 * @property {boolean} urgent
 * @property {number} time When it should have arrived, in Unix milliseconds.
 */

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

const LATE_MINUTES = 2;
const PROXY_ERRORS = [404, 502, 503, 504];
const OUR_HEADER = "X-Statusboard";
const RETRY_MILLISECONDS = 2000;

/** @type {Omit<Push, "time">} */
const UNREADABLE = {
  id: "unreadable",
  title: "Statusboard",
  body: "A notification could not be read. Open Statusboard to see what changed.",
  path: "/",
  urgent: true,
};

/**
 * Read a push. Browsers end a subscription whose pushes show nothing, so this always gives one.
 * @param {PushMessageData | null} data
 * @returns {Push}
 */
function readPush(data) {
  const fallback = { ...UNREADABLE, time: Date.now() };
  try {
    return { ...fallback, ...data?.json() };
  } catch {
    return fallback;
  }
}

/**
 * Give a push's title, which starts with its age if it was held up on the way.
 * @param {Push} push
 */
function titleOf(push) {
  const minutes = Math.floor((Date.now() - push.time) / 60_000);
  if (minutes < LATE_MINUTES) return push.title;
  const hours = Math.floor(minutes / 60);
  const age = hours ? `${hours}h ${minutes % 60}m` : `${minutes}m`;
  return `${age} ago: ${push.title}`;
}

/** @param {Push} push */
function showNotification(push) {
  const options = {
    body: push.body,
    tag: push.id,
    timestamp: push.time,
    requireInteraction: push.urgent,
    icon: "/static/icons/icon-192.png",
    badge: "/static/icons/badge-96.png",
    data: { path: push.path },
  };
  return worker.registration.showNotification(titleOf(push), options);
}

/**
 * Focus a window that shows a page, or open one. Other windows may hold unsent work, and stay.
 * @param {string} path
 */
async function openPage(path) {
  const windows = await worker.clients.matchAll({ type: "window", includeUncontrolled: true });
  const showing = windows.find((client) => new URL(client.url).pathname === path);
  await (showing ? showing.focus() : worker.clients.openWindow(path));
}

/**
 * Tell the server the subscription that replaces an old one.
 * @param {PushSubscriptionChangeEvent} change
 */
async function renewSubscription(change) {
  const { pushManager } = worker.registration;
  let subscription = change.newSubscription ?? (await pushManager.getSubscription());
  if (!subscription && change.oldSubscription) {
    subscription = await pushManager.subscribe(change.oldSubscription.options);
  }
  if (!subscription) return;
  await fetch("/push/renew/", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(subscription),
  });
}

const NOT_LIVE_STYLE = `
  body {
    display: grid;
    place-content: center;
    min-height: 100vh;
    margin: 0;
    background: #a8121a;
    color: #fff;
    font: clamp(1.125rem, 2vw, 2rem) / 1.4 system-ui, sans-serif;
    text-align: center;
  }
  main { padding: 1.5rem; }
  h1 { margin: 0; font-size: clamp(1.75rem, 6vw, 6rem); line-height: 1.15; }
  h1 span { display: block; font-size: 2.2em; }`;

/**
 * Write the script of the Not live page, which asks for the server until it answers.
 * @param {boolean} wasForm A form is not sent again. The page that it came from is shown.
 */
function retryScript(wasForm) {
  const goBack = 'history.length > 1 ? history.back() : location.replace("/")';
  return `
    async function retry() {
      const options = { cache: "no-store", signal: AbortSignal.timeout(5000) };
      const answer = await fetch("/manifest.webmanifest", options).catch(() => null);
      if (answer?.ok && answer.headers.has("${OUR_HEADER}")) {
        ${wasForm ? goBack : "location.reload()"};
      }
      // Another try would interrupt a page that is slow to load.
      setTimeout(retry, answer?.ok ? 10 * ${RETRY_MILLISECONDS} : ${RETRY_MILLISECONDS});
    }
    setTimeout(retry, ${RETRY_MILLISECONDS});`;
}

/**
 * Build the Not live page. It needs no other file, since none could be fetched.
 * @param {Request} request The navigation that failed.
 */
function notLivePage(request) {
  const wasForm = request.method !== "GET";
  const nonce = crypto.randomUUID();
  const html = `<!doctype html>
    <html lang="en-US">
      <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>Not live · Statusboard</title>
        <style nonce="${nonce}">${NOT_LIVE_STYLE}</style>
      </head>
      <body>
        <main>
          <h1><span>Not live.</span> Use phone or radio.</h1>
          ${wasForm ? "<p><strong>What you just sent may not have been saved.</strong></p>" : ""}
          <p>Statusboard cannot be reached. This page keeps trying, and will come back by itself.</p>
        </main>
        <script nonce="${nonce}">${retryScript(wasForm)}</script>
      </body>
    </html>`;
  const headers = {
    "Content-Type": "text/html; charset=utf-8",
    "Content-Security-Policy": `default-src 'self' 'nonce-${nonce}'; frame-ancestors 'none'`,
    "Cache-Control": "no-store",
  };
  return new Response(html, { status: 503, headers });
}

/**
 * Load a page from the network, or say that Statusboard cannot be reached.
 * @param {Request} request
 */
async function loadPage(request) {
  const response = await fetch(request).catch(() => null);
  if (!response) return notLivePage(request);
  const isProxyError = PROXY_ERRORS.includes(response.status) && !response.headers.has(OUR_HEADER);
  return isProxyError ? notLivePage(request) : response;
}

worker.addEventListener("install", () => worker.skipWaiting());

worker.addEventListener("fetch", (event) => {
  if (event.request.mode === "navigate") event.respondWith(loadPage(event.request));
});

worker.addEventListener("push", (event) => {
  event.waitUntil(showNotification(readPush(event.data)));
});

worker.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(openPage(event.notification.data.path));
});

worker.addEventListener("pushsubscriptionchange", (event) => {
  event.waitUntil(renewSubscription(event));
});
