// One beat each second for the whole page, in a background tab too.

/** @type {(() => void)[]} */
const listeners = [];

function tick() {
  for (const listener of listeners) listener();
}

/** @param {() => void} listener It may be called more often, and must not mind that. */
export function onTick(listener) {
  listeners.push(listener);
}

setInterval(tick, 1000);
document.addEventListener("visibilitychange", tick);
new Worker(new URL("tick-worker.js", import.meta.url)).onmessage = () => document.hidden && tick();
