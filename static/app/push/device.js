// The "This device" card of My notifications: what this browser can do, and subscribing it.

import { registered } from "./register.js";

/** @typedef {"on" | "off" | "failed" | "denied" | "insecure" | "install" | "unsupported"} State */

const card = /** @type {HTMLElement} */ (document.querySelector("#device"));
const field = /** @type {HTMLInputElement} */ (card.querySelector("[name=subscription]"));
const form = /** @type {HTMLFormElement} */ (field.form);
const button = /** @type {HTMLButtonElement} */ (form.querySelector("button"));

/**
 * Show the parts of the card that belong to a state.
 * @param {State} state
 */
function show(state) {
  for (const part of card.querySelectorAll("[data-state]")) {
    const states = part.getAttribute("data-state")?.split(" ");
    part.toggleAttribute("hidden", !states?.includes(state));
  }
}

/** Whether this is a browser tab on an iPhone or iPad. An iPad calls itself a Mac. */
function needsHomeScreen() {
  const isApple = /iPhone|iPad|Macintosh/.test(navigator.userAgent);
  const isInstalled = matchMedia("(display-mode: standalone)").matches;
  return isApple && navigator.maxTouchPoints > 0 && !isInstalled;
}

/**
 * Work out the state. It is on only if the browser and the server both say so.
 * @returns {Promise<State>}
 */
async function currentState() {
  if (!isSecureContext) return "insecure";
  if (!("PushManager" in window && "Notification" in window)) {
    return needsHomeScreen() ? "install" : "unsupported";
  }
  if (Notification.permission === "denied") return "denied";
  const registration = await registered;
  if (!registration) return "unsupported";
  if (card.dataset.known !== "yes") return "off";
  const subscription = await registration.pushManager.getSubscription();
  if (!subscription) return "off";
  // Not every browser tells the worker when it replaces a subscription.
  const renewal = await fetch("/push/renew/", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(subscription),
  });
  return renewal.ok ? "on" : "off";
}

/** Subscribe afresh. An old subscription may have expired, or be bound to another server's key. */
async function subscribe() {
  const { pushManager } = await navigator.serviceWorker.ready;
  const old = await pushManager.getSubscription();
  await old?.unsubscribe();
  return pushManager.subscribe({
    userVisibleOnly: true,
    applicationServerKey: card.dataset.serverKey,
  });
}

async function turnOn() {
  // Safari asks for permission only straight after a tap, so nothing may be awaited first.
  const permission = await Notification.requestPermission();
  if (permission !== "granted") {
    show(permission === "denied" ? "denied" : "off");
    return;
  }
  field.value = JSON.stringify(await subscribe());
  form.submit();
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  button.disabled = true;
  await turnOn().catch(() => show("failed"));
  button.disabled = false;
});

show(await currentState().catch(() => "failed"));
