// Keeping a page's copy of the board true, and saying loudly when it cannot be.

import { call, page, read } from "./api.js";
import { exactTime, learnTime, now, tick, useZone } from "./clock.js";
import { el, paint } from "./dom.js";

const STALE_AFTER = 10_000;
const POLL_EVERY = 3_000;
const POLL_AFTER_SILENCE = 5_000;
const LABELS = { starting: "Connecting", live: "Live", polling: "Live, polling", stale: "Not live", ended: "Signed out" };

let board = null;
let neighbours = [];
let render = () => {};
let socket = null;
let lastHeard = 0; // From the socket, on the page's own monotonic clock.
let good = null; // When the board was last known to be right, on the server's clock and the page's.
let ended = false;
let polling = false;
let etag = "";

/** Calls back with the board and the neighbouring regions' hospitals whenever either changes. */
export function watchBoard(callback) {
  render = callback;
  connect();
  loadNeighbours();
  setInterval(showConnection, 1000);
  setInterval(() => socketIsQuiet() && refresh(), POLL_EVERY);
  // Words such as "today" and "tomorrow" go out of date with no change to the board.
  setInterval(() => board && render(board, neighbours), 60_000);
  document.addEventListener("visibilitychange", showConnection);
}

const socketIsQuiet = () => !socket?.hasBoard || performance.now() - lastHeard > POLL_AFTER_SILENCE;

function connect() {
  if (ended) return;
  const scheme = location.protocol === "https:" ? "wss" : "ws";
  socket = new WebSocket(`${scheme}://${location.host}/ws/v1/regions/${page.region}/board/`);
  lastHeard = performance.now();
  socket.onmessage = ({ data }) => receive(JSON.parse(data));
  socket.onclose = reconnect;
}

// A half-open socket never reports its close, so it is abandoned and not waited for.
function reconnect() {
  if (!socket) return;
  socket.onmessage = socket.onclose = null;
  socket.close();
  socket = null;
  refresh();
  setTimeout(connect, 1000 + Math.random() * 3000);
}

function receive({ type, time, ...content }) {
  lastHeard = performance.now();
  learnTime(time, { reply: !socket.hasBoard });
  if (type === "snapshot") {
    socket.hasBoard = true;
    socket.board = content;
  } else if (type === "change" && content.after === socket.board.revision) {
    socket.board = merge(socket.board, content);
  } else if (type === "heartbeat" && content.revision === socket.board.revision) {
    showNeighbours(content.neighbours);
  } else {
    return reconnect();
  }
  accept(socket.board, time);
}

function merge(old, { after, facilities, recent, ...parts }) {
  const changed = new Map(facilities.map((row) => [row.slug, row]));
  return {
    ...old,
    ...parts,
    facilities: old.facilities.map((row) => changed.get(row.slug) ?? row),
    recent: [...recent, ...old.recent].slice(0, 25),
  };
}

// The socket and a poll can overtake each other. An older revision wins only if it was read
// clearly later, as it is after the database has been restored.
function accept(next, time) {
  const readAt = Date.parse(time);
  if (board && next.revision < board.revision && readAt < good.server + STALE_AFTER / 2) return;
  if (next !== board) {
    board = next;
    useZone(board.region.time_zone);
    render(board, neighbours);
  }
  // Only now, so that a page that fails to draw the board goes stale.
  good = { server: readAt, page: performance.now() };
  showConnection();
}

/** Ask for the board over HTTP. It also finds out whether the right to see it has ended. */
export async function refresh() {
  if (polling || ended) return;
  polling = true;
  try {
    const held = etag && board?.etag === etag ? board : null;
    const response = await call("board/", { headers: held ? { "If-None-Match": etag } : {}, timeout: 5000 });
    ended = [401, 403, 404].includes(response.status);
    if (response.ok || response.status === 304) {
      const time = response.headers.get("Server-Time");
      etag = response.headers.get("ETag");
      const next = response.ok ? { ...(await response.json()), etag } : held;
      learnTime(time, { reply: true });
      accept(next, time);
      if (neighbours.length) await loadNeighbours();
    }
  } catch {
    // The board goes stale by itself if this keeps failing.
  } finally {
    polling = false;
    showConnection();
  }
}

async function loadNeighbours() {
  const unknown = neighbours.map((row) => ({ ...row, open: null, statuses: [] }));
  showNeighbours(await read("neighbours/").catch(() => unknown));
}

function showNeighbours(rows) {
  if (JSON.stringify(rows) === JSON.stringify(neighbours)) return;
  neighbours = rows;
  if (board) render(board, neighbours);
}

function connectionState() {
  if (ended) return "ended";
  if (!good) return performance.now() > STALE_AFTER ? "stale" : "starting";
  // The time inside a message catches a waking tab that replays old ones.
  const age = Math.max(now() - good.server, performance.now() - good.page);
  if (age > STALE_AFTER) return "stale";
  return socket?.hasBoard ? "live" : "polling";
}

function showConnection() {
  const state = connectionState();
  const silent = performance.now() - lastHeard > STALE_AFTER;
  if (socket && (silent || (state === "stale" && socket.hasBoard))) reconnect();
  if (good) tick();
  page.connection = state;
  paint("connection", LABELS[state]);
  const since = good ? `What you see is from ${exactTime(good.server)} and may be wrong.` : "No status has arrived.";
  if (state === "stale") {
    paint("stale", el("strong", {}, "Not live"), el("span", {}, `${since} Use phone or radio. This page keeps trying.`));
  } else if (state === "ended") {
    const link = el("a", { href: location.href }, "Sign in again");
    paint("stale", el("strong", {}, "Signed out"), el("span", {}, since, " ", link));
  }
}

/** Keeps an answer of the API as fresh as the board. Returns the function that asks again. */
export function follow(path, show) {
  let latest = 0;
  return async function load() {
    const mine = ++latest;
    const answer = await read(path).catch(() => null);
    if (mine !== latest) return;
    if (answer) show(answer);
    else if (!ended) setTimeout(() => mine === latest && load(), POLL_EVERY);
  };
}
