// Keeping the browser from freezing this tab, and the device from turning its screen off.
// Both need HTTPS. Without them the page still works, and dispatch sees when it stops answering.

/** @type {WakeLockSentinel | undefined} */
let wakeLock;

async function holdWakeLock() {
  if (document.hidden || (wakeLock && !wakeLock.released)) return;
  wakeLock = await navigator.wakeLock?.request().catch(() => undefined);
}

export function stayAwake() {
  // Chromium does not freeze a tab that holds a lock. It is shared, so that every tab can hold it.
  const untilClosed = () => new Promise(() => {});
  navigator.locks?.request("statusboard-alarms", { mode: "shared" }, untilClosed).catch(() => {});
  // A wake lock ends whenever the page is hidden, and Safari grants one only after a touch.
  document.addEventListener("visibilitychange", holdWakeLock);
  document.addEventListener("click", holdWakeLock);
  holdWakeLock();
}
