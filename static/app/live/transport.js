// How a connection reaches the server from a browser.

import { read, request } from "../core/api.js";
import { page } from "../core/page.js";
import { readPollAnswer } from "./poll-answer.js";

/** @import { Transport } from "./connection.js" */

const POLL_TIMEOUT = 5_000;

/**
 * Return a function that polls one board, with the ETag of its last answer.
 * @param {string} root
 * @param {string[]} denials
 * @returns {Transport["fetchBoard"]}
 */
function boardPoller(root, denials) {
  /** @type {ServedBoard | null} */
  let board = null;
  /** @type {Record<string, string>} */
  let headers = {};
  return async () => {
    const options = { root, headers, timeout: POLL_TIMEOUT };
    const response = await request("board/", options).catch(() => null);
    if (!response) return { status: "failed" };
    const answer = await readPollAnswer(response, board, denials);
    if (answer.status === "ok") {
      board = answer.board;
      headers = { "If-None-Match": response.headers.get("ETag") ?? "" };
    }
    return answer;
  };
}

/**
 * @param {string} region
 * @returns {Transport}
 */
export function staffTransport(region) {
  return {
    fetchBoard: boardPoller(`/api/v1/regions/${region}/`, ["unauthenticated", "forbidden"]),
    async fetchSurroundings() {
      const options = { region, timeout: POLL_TIMEOUT };
      /** @type {[Neighbor[] | null, Schemas["Presence"] | null]} */
      const [neighbours, presence] = await Promise.all([
        read("neighbours/", options),
        read("presence/", options),
      ]);
      return { neighbours, connected: presence?.connected ?? null };
    },
    openSocket(onMessage, onClose) {
      const url = `${location.origin.replace("http", "ws")}/ws/v1/regions/${region}/board/`;
      // A browser cannot set a header on a socket, so a token goes as a protocol.
      const socket = new WebSocket(url, page.token ? ["bearer", page.token] : []);
      socket.onmessage = ({ data }) => onMessage(JSON.parse(data));
      socket.onclose = onClose;
      return socket;
    },
  };
}

/**
 * @param {string} region
 * @returns {Transport}
 */
export function publicTransport(region) {
  return { fetchBoard: boardPoller(`/api/v1/public/${region}/`, ["not-found"]) };
}
