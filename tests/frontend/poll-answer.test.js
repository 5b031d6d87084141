import assert from "node:assert/strict";
import { test } from "node:test";
import { readPollAnswer } from "../../static/app/live/poll-answer.js";

const TIME = "2026-01-05T14:00:00+00:00";
const OURS = { "Server-Time": TIME };
const DENIALS = ["unauthenticated", "forbidden"];
const BOARD = { revision: 7 };

function read(status, body, headers = {}, lastBoard = null) {
  const text = body && typeof body === "object" ? JSON.stringify(body) : body;
  return readPollAnswer(new Response(text, { status, headers }), lastBoard, DENIALS);
}

test("a board comes with the server's time, and a 304 stands for the last one", async () => {
  const expected = { status: "ok", board: BOARD, time: Date.parse(TIME) };
  assert.deepEqual(await read(200, BOARD, OURS), expected);
  assert.deepEqual(await read(304, null, OURS, BOARD), expected);
});

test("only the server's own word that the right has ended is a denial", async () => {
  const statusFor = async (status, code) => (await read(status, { code, detail: "No." })).status;
  assert.equal(await statusFor(401, "unauthenticated"), "denied");
  assert.equal(await statusFor(403, "forbidden"), "denied");
  assert.equal(await statusFor(404, "not-found"), "failed");
  assert.equal(await statusFor(429, "throttled"), "failed");
});

test("a proxy's error, in HTML or in its own JSON, is a failure and no denial", async () => {
  const bodies = [
    "<html><h1>Forbidden</h1></html>",
    "",
    "null",
    { message: "Forbidden" },
    { detail: "Not authenticated" },
    { code: "forbidden", message: "Blocked by policy" },
  ];
  for (const status of [401, 403, 404, 502]) {
    for (const body of bodies) assert.deepEqual(await read(status, body), { status: "failed" });
  }
});

test("a captive portal's 200, or a cache's 304, is not taken for a board", async () => {
  const answers = await Promise.all([
    read(200, "<html>Accept the terms of the guest network</html>"),
    read(200, { ok: true }, OURS),
    read(200, BOARD),
    read(304, null, {}, BOARD),
    read(304, null, OURS),
    read(502, BOARD, OURS),
  ]);
  for (const answer of answers) assert.deepEqual(answer, { status: "failed" });
});
