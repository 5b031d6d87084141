// One region's board, kept true over a WebSocket, or by polling where there is none.

import { call, page, read, routesOf } from "./api.js";
import { learnTime, now } from "./clock.js";

const STALE_AFTER = 10_000;
const POLL_EVERY = 3_000;
const POLL_AFTER_SILENCE = 5_000;
const RECENT_KEPT = 25;

function merge(old, { after, facilities, recent, ...parts }) {
  const changed = new Map(facilities.map((row) => [row.slug, row]));
  return {
    ...old,
    ...parts,
    facilities: old.facilities.map((row) => changed.get(row.slug) ?? row),
    recent: [...recent, ...old.recent].slice(0, RECENT_KEPT),
  };
}

export class Feed {
  board = null;
  /** What changes with no new revision. `connected` is null while it is not known. */
  surroundings = { neighbours: [], connected: null };
  /** When the board was last known to be right, on the server's clock and on the page's. */
  good = null;
  #socket = null;
  #lastHeard = 0;
  #polled = null;
  #polling = false;
  #ended = false;

  /**
   * `show` gets the events that came as they happened: none on a first load or after a gap.
   * A feed with `publicRoot` only polls that address.
   */
  constructor(region, show, publicRoot) {
    Object.assign(this, { region, show, isPublic: Boolean(publicRoot), root: publicRoot ?? routesOf(region) });
    this.#connect();
    this.refresh();
    setInterval(() => this.#socketIsQuiet() && this.refresh(), POLL_EVERY);
  }

  get state() {
    if (this.#ended) return "ended";
    if (!this.good) return performance.now() > STALE_AFTER ? "stale" : "starting";
    // The time inside a message catches a waking tab that replays old ones.
    const age = Math.max(now() - this.good.server, performance.now() - this.good.page);
    if (age > STALE_AFTER) return "stale";
    return this.#socket?.board || this.isPublic ? "live" : "polling";
  }

  /** A half-open socket never reports its close, so it is abandoned and not waited for. */
  checkSocket() {
    const silent = performance.now() - this.#lastHeard > STALE_AFTER;
    if (this.#socket && (silent || (this.#socket.board && this.state === "stale"))) this.#reconnect();
  }

  #socketIsQuiet = () => !this.#socket?.board || performance.now() - this.#lastHeard > POLL_AFTER_SILENCE;

  #connect() {
    if (this.#ended || this.isPublic) return;
    const address = `${location.origin.replace("http", "ws")}/ws/v1/regions/${this.region}/board/`;
    this.#socket = new WebSocket(address, page.token ? ["bearer", page.token] : []);
    this.#lastHeard = performance.now();
    this.#socket.onmessage = ({ data }) => this.#receive(JSON.parse(data));
    this.#socket.onclose = () => this.#reconnect();
  }

  #reconnect() {
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = null;
    this.refresh();
    setTimeout(() => this.#connect(), 1000 + Math.random() * 3000);
  }

  #receive({ type, time, ...content }) {
    const socket = this.#socket;
    const wasLive = this.#isLive();
    this.#lastHeard = performance.now();
    learnTime(time, { reply: !socket.board });
    if (type === "snapshot") {
      socket.board = content;
    } else if (type === "change" && content.after === socket.board.revision) {
      socket.board = merge(socket.board, content);
    } else if (type === "heartbeat" && content.revision === socket.board.revision) {
      this.#surround({ neighbours: content.neighbours, connected: content.connected });
    } else {
      return this.#reconnect();
    }
    this.#accept(socket.board, time, wasLive);
  }

  #isLive = () => ["live", "polling"].includes(this.state);

  #accept(next, time, wasLive) {
    const readAt = Date.parse(time);
    const old = this.board;
    // The socket and a poll can overtake each other. An older revision wins only if it was read
    // clearly later, as it is after the database has been restored.
    if (old && this.good && next.revision < old.revision && readAt < this.good.server + STALE_AFTER / 2) return;
    if (next !== old) {
      this.board = next;
      try {
        this.show(wasLive ? (next.recent ?? []).filter((event) => event.revision > old.revision) : []);
      } catch (error) {
        // A board that could not be drawn is drawn again, and goes stale if that keeps failing.
        this.board = old;
        throw error;
      }
    }
    this.good = { server: readAt, page: performance.now() };
  }

  #surround(surroundings) {
    if (JSON.stringify(surroundings) === JSON.stringify(this.surroundings)) return;
    this.surroundings = surroundings;
    if (this.board) this.show([]);
  }

  /** Ask for the board over HTTP. This also finds out whether the right to see it has ended. */
  async refresh() {
    if (this.#polling || this.#ended) return;
    this.#polling = true;
    try {
      const answer = await this.#fetchBoard().catch(() => null);
      if (!answer) return;
      const wasLive = this.#isLive();
      learnTime(answer.time, { reply: true });
      this.#accept(answer.board, answer.time, wasLive);
      if (!this.isPublic) await this.#fetchSurroundings();
    } finally {
      this.#polling = false;
    }
  }

  async #fetchBoard() {
    const headers = this.#polled ? { "If-None-Match": this.#polled.tag } : {};
    const response = await call("board/", { root: this.root, headers, timeout: 5000 });
    this.#ended = [401, 403, 404].includes(response.status);
    if (response.ok) this.#polled = { tag: response.headers.get("ETag"), board: await response.json() };
    else if (response.status !== 304) return null;
    return { board: this.#polled.board, time: response.headers.get("Server-Time") };
  }

  async #fetchSurroundings() {
    const get = (path) => read(path, { root: this.root, timeout: 3000 }).catch(() => null);
    const [neighbours, presence] = await Promise.all([get("neighbours/"), get("presence/")]);
    const unknown = this.surroundings.neighbours.map((row) => ({ ...row, open: null, state: null, statuses: [] }));
    this.#surround({ neighbours: neighbours ?? unknown, connected: presence?.connected ?? null });
  }
}
