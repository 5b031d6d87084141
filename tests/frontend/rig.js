// A board connection with a server, a network and a clock that a test moves by hand.

import { BoardConnection } from "../../static/app/live/connection.js";

export const SECOND = 1000;
const START = Date.parse("2026-01-05T14:00:00Z");

/** Make a board whose every revision is one event about Ash. */
export function boardAt(revision) {
  return {
    revision,
    facilities: [
      { slug: "ash", changed: revision },
      { slug: "birch", changed: 0 },
    ],
    recent: Array.from({ length: revision }, (_, index) => ({ revision: revision - index })),
  };
}

/** Let every promise that can settle do so. */
export function settle() {
  return new Promise((resolve) => setImmediate(resolve));
}

export class Rig {
  elapsed = 0;
  /** The server's revision. */
  revision = 1;
  /** How the server answers a poll: "ok", "denied" or "failed". */
  pollStatus = "ok";
  /** Set it to a promise to hold polls' answers on their way back. */
  pollDelay = null;
  surroundings = { neighbours: [], connected: [] };
  refusesSockets = false;
  drawFails = false;
  sockets = [];
  requests = [];
  /** For each drawing, the revisions of the events that it was given. */
  drawings = [];
  learned = [];

  constructor({ reportsPresence = false, hasSocket = true } = {}) {
    const transport = {
      fetchBoard: () => this.#fetchBoard(),
      fetchSurroundings: async () => {
        this.requests.push("surroundings");
        return this.surroundings;
      },
      openSocket: hasSocket ? (...listeners) => this.#openSocket(...listeners) : undefined,
    };
    const clock = {
      elapsed: () => this.elapsed,
      now: () => this.now,
      learn: (time, isReply) => this.learned.push({ time, isReply }),
    };
    const onChange = (events) => {
      if (this.drawFails) throw new Error("It cannot be drawn.");
      this.drawings.push(events.map(({ revision }) => revision));
    };
    this.connection = new BoardConnection({ transport, clock, onChange, reportsPresence });
    this.connection.tick();
  }

  /** Make one whose socket has brought the first board. */
  static live(options) {
    const rig = new Rig(options);
    rig.snapshot();
    return rig;
  }

  get now() {
    return START + this.elapsed;
  }

  get socket() {
    return this.sockets.at(-1);
  }

  get state() {
    return this.connection.state;
  }

  get shownRevision() {
    return this.connection.board?.revision;
  }

  get polls() {
    return this.requests.filter((request) => request === "board").length;
  }

  async #fetchBoard() {
    this.requests.push("board");
    const answer = { status: this.pollStatus, board: boardAt(this.revision), time: this.now };
    await this.pollDelay;
    return answer.status === "ok" ? answer : { status: answer.status };
  }

  #openSocket(deliver, hangUp) {
    const socket = { deliver, hangUp, sent: [], closed: false };
    socket.send = (text) => socket.sent.push(text);
    socket.close = () => {
      socket.closed = true;
    };
    this.sockets.push(socket);
    if (this.refusesSockets) queueMicrotask(hangUp);
    return socket;
  }

  #push(message, time = this.now) {
    this.socket.deliver({ ...message, time: new Date(time).toISOString() });
  }

  snapshot() {
    this.#push({ type: "snapshot", ...boardAt(this.revision) });
  }

  heartbeat(time) {
    this.#push({ type: "heartbeat", revision: this.revision, ...this.surroundings }, time);
  }

  /** Push the change that led to a revision. By default it is a new one. */
  change(revision = ++this.revision) {
    const { facilities, recent } = boardAt(revision);
    const parts = { facilities: facilities.slice(0, 1), recent: recent.slice(0, 1) };
    this.#push({ type: "change", after: revision - 1, revision, ...parts });
  }

  /** Let time pass, with a tick each second. `eachSecond` runs before the tick. */
  async pass(seconds, eachSecond = () => {}) {
    for (let second = 0; second < seconds; second++) {
      this.elapsed += SECOND;
      eachSecond();
      this.connection.tick();
      await settle();
    }
  }

  /** Let time pass on a healthy socket. */
  passWithHeartbeats(seconds) {
    return this.pass(seconds, () => this.heartbeat());
  }
}
