// Telling this server's answer to a poll from that of a proxy or a captive portal in front of it.

/**
 * Read the answer to a poll. Only our own error says that the right to the board has ended:
 * a proxy gives 403 or 404 while the server restarts, and that is a failure like any other.
 * @param {Response} response
 * @param {ServedBoard | null} lastBoard What a 304 stands for.
 * @param {string[]} denials The API's error codes that end the right.
 * @returns {Promise<import("./connection.js").Poll>}
 */
export async function readPollAnswer(response, lastBoard, denials) {
  const body = response.status === 304 ? lastBoard : await response.json().catch(() => null);
  const time = Date.parse(response.headers.get("Server-Time") ?? "");
  if (response.status < 400 && Number.isInteger(body?.revision) && Number.isFinite(time)) {
    return { status: "ok", board: body, time };
  }
  const isOurError = typeof body?.detail === "string" && denials.includes(body.code);
  return { status: isOurError ? "denied" : "failed" };
}
