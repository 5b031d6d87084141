// The page's connections, one to each region that it watches, shared by its screen and its alarms.

import { learnTime, learnZone, MINUTE, now, useZone } from "../core/clock.js";
import { page } from "../core/page.js";
import { BoardConnection } from "./connection.js";
import { onTick } from "./ticker.js";
import { publicTransport, staffTransport } from "./transport.js";

/** @typedef {(region: string | null, events: LogEvent[]) => void} Listener */

const clock = { elapsed: () => performance.now(), now, learn: learnTime };
/** @type {Listener[]} */
const listeners = [];
/** @type {Map<string, BoardConnection>} */
export const connections = new Map();
/**
 * The regions whose status the page shows. It only takes alarms from the others.
 * @type {Set<string>}
 */
export const shownRegions = new Set();

/**
 * @param {string} region
 * @param {import("./connection.js").Transport} transport
 * @param {boolean} reportsPresence
 */
function connect(region, transport, reportsPresence) {
  /** @param {LogEvent[]} events */
  const onChange = (events) => {
    const board = connections.get(region)?.board;
    if (board) learnZone(board.region);
    notify(region, events);
  };
  const connection = new BoardConnection({ transport, clock, onChange, reportsPresence });
  connections.set(region, connection);
  connection.tick();
  onTick(() => connection.tick());
}

/** @type {Listener} */
function notify(region, events) {
  const main = connections.get(page.region || (page.watched[0]?.region ?? ""))?.board;
  if (main) useZone(main.region.time_zone);
  for (const listener of listeners) listener(region, events);
}

/**
 * Give a region's latest board, with its neighbors and who is connected.
 * @param {string} region
 * @returns {Board | null}
 */
export function boardOf(region) {
  const connection = connections.get(region);
  return connection?.board ? { ...connection.board, ...connection.surroundings } : null;
}

/**
 * Listen to every watched region. The region is null when only time has passed.
 * @param {Listener} listener
 */
export function onAnyChange(listener) {
  listeners.push(listener);
}

/**
 * Show some regions' boards: call `show` now if they are known, and on every change.
 * @param {string[]} regions
 * @param {(boards: Board[], events: LogEvent[]) => void} show `events` have just happened.
 */
export function watchBoards(regions, show) {
  /** @type {Listener} */
  const listener = (region, events) => {
    const boards = regions.flatMap((slug) => boardOf(slug) ?? []);
    if (boards.length && (region === null || regions.includes(region))) show(boards, events);
  };
  onAnyChange(listener);
  for (const region of regions) {
    shownRegions.add(region);
    connections.get(region)?.loadSurroundings();
  }
  // The board may have come before this script, and the page stays hidden until the shell is told.
  notify(null, []);
}

/**
 * Show the board of the page's own region.
 * @param {(board: Board, events: LogEvent[]) => void} show
 */
export function watchBoard(show) {
  watchBoards([page.region], ([board], events) => show(board, events));
}

/**
 * Show every watched region, each as far as it can be trusted: call `show` now, on every change,
 * and whenever a connection's state changes.
 * @param {() => void} show
 */
export function watchConnections(show) {
  const states = () => [...connections.values()].map(({ state }) => state).join();
  let shownStates = "";
  const listener = () => {
    shownStates = states();
    show();
  };
  const followStates = () => states() !== shownStates && listener();
  onAnyChange(() => {
    listener();
    // A board counts as live only once it has been drawn.
    queueMicrotask(followStates);
  });
  onTick(followStates);
  for (const region of connections.keys()) shownRegions.add(region);
  notify(null, []);
}

if (page.screen === "public") connect(page.region, publicTransport(page.region), false);
for (const { region, facilities } of page.watched) {
  connect(region, staffTransport(region), facilities.length > 0);
}
// Ages, and words that depend on the day, go out of date with no change to the board.
setInterval(() => notify(null, []), MINUTE / 2);
