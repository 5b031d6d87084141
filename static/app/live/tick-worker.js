// Ticks each second. A hidden tab's own timers run only once a minute, but a worker's keep time.

setInterval(() => postMessage(null), 1000);
