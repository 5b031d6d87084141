import assert from "node:assert/strict";
import { test } from "node:test";
import { boardAt, Rig, SECOND, settle } from "./rig.js";

test("a snapshot makes the board live, and its past events are not news", () => {
  const rig = new Rig();
  assert.equal(rig.state, "starting");
  rig.revision = 3;
  rig.snapshot();
  assert.equal(rig.state, "live");
  assert.deepEqual(rig.connection.board.facilities, boardAt(3).facilities);
  assert.deepEqual(rig.drawings, [[]]);
});

test("a change replaces its own rows, keeps the others, and hands over its events", () => {
  const rig = Rig.live();
  rig.change();
  const { revision, facilities, recent } = rig.connection.board;
  assert.deepEqual({ revision, facilities, recent }, boardAt(2));
  assert.deepEqual(rig.drawings, [[], [2]]);
});

test("only the 25 latest events are kept", () => {
  const rig = Rig.live();
  while (rig.revision < 40) rig.change();
  assert.deepEqual(rig.connection.board.recent, boardAt(40).recent.slice(0, 25));
});

test("no snapshot, change or heartbeat is answered with a request", async () => {
  const rig = Rig.live({ reportsPresence: true });
  await rig.pass(60, () => {
    rig.change();
    rig.surroundings = { neighbours: [], connected: [String(rig.revision)] };
    rig.heartbeat();
    rig.snapshot();
  });
  assert.equal(rig.shownRevision, 61);
  assert.deepEqual(rig.requests, []);
  assert.equal(rig.sockets.length, 1);
});

test("a heartbeat redraws only when it brings something new", () => {
  const rig = Rig.live();
  rig.surroundings = { neighbours: [], connected: ["ash"] };
  rig.heartbeat();
  rig.heartbeat();
  assert.equal(rig.drawings.length, 2);
  assert.deepEqual(rig.connection.surroundings.connected, ["ash"]);
});

test("a change after a gap is not applied, and the whole board is fetched", async () => {
  const rig = Rig.live();
  rig.revision++;
  rig.change();
  assert.equal(rig.shownRevision, 1);
  assert.ok(rig.socket.closed);
  await settle();
  assert.deepEqual(rig.connection.board, boardAt(3));
});

test("a heartbeat with another revision reveals a lost change", async () => {
  const rig = Rig.live();
  rig.revision++;
  rig.heartbeat();
  await settle();
  assert.equal(rig.shownRevision, 2);
  assert.deepEqual(rig.drawings[1], [2]);
  await rig.pass(4);
  assert.equal(rig.sockets.length, 2);
});

test("a half-open socket goes stale after ten seconds, and is abandoned", async () => {
  const rig = Rig.live();
  const first = rig.socket;
  rig.pollStatus = "failed";
  await rig.pass(10);
  assert.equal(rig.state, "live");
  await rig.pass(1);
  assert.equal(rig.state, "stale");
  assert.ok(first.closed);
  await rig.pass(4);
  rig.snapshot();
  assert.equal(rig.state, "live");
});

test("polls keep the board true while its socket is silent", async () => {
  const rig = Rig.live();
  rig.revision++;
  await rig.pass(30, () => assert.ok(rig.connection.isTrusted));
  assert.equal(rig.shownRevision, 2);
});

test("an abandoned socket is not listened to", async () => {
  const rig = Rig.live();
  const first = rig.socket;
  first.hangUp();
  await rig.pass(4);
  rig.snapshot();
  first.deliver({ type: "snapshot", time: new Date(rig.now).toISOString(), ...boardAt(9) });
  first.hangUp();
  assert.equal(rig.shownRevision, 1);
  assert.equal(rig.state, "live");
});

test("old messages that a waking tab replays do not make it live", async () => {
  const rig = Rig.live();
  const fellAsleep = rig.now;
  rig.elapsed += 600 * SECOND;
  rig.heartbeat(fellAsleep + 3 * SECOND);
  assert.equal(rig.state, "stale");
  assert.equal(rig.learned.at(-1).isReply, false);
  rig.connection.tick();
  assert.ok(rig.sockets[0].closed);
  await settle();
  assert.equal(rig.state, "polling");
});

test("what happened while the board was stale is not handed over as just happening", async () => {
  const rig = Rig.live();
  rig.pollStatus = "failed";
  await rig.pass(20);
  rig.revision = 5;
  rig.pollStatus = "ok";
  await rig.pass(3);
  assert.equal(rig.shownRevision, 5);
  assert.deepEqual(rig.drawings.flat(), []);
});

test("where sockets are blocked it polls, and stops once one works", async () => {
  const rig = new Rig();
  rig.refusesSockets = true;
  rig.surroundings = { neighbours: [], connected: ["ash"] };
  rig.socket.hangUp();
  await rig.pass(30);
  assert.equal(rig.state, "polling");
  assert.deepEqual(rig.connection.surroundings.connected, ["ash"]);
  rig.revision++;
  await rig.pass(3);
  assert.deepEqual(rig.drawings.flat(), [2]);

  rig.refusesSockets = false;
  await rig.pass(4);
  rig.snapshot();
  rig.requests = [];
  await rig.passWithHeartbeats(30);
  assert.equal(rig.state, "live");
  assert.deepEqual(rig.requests, []);
});

test("a board that has no socket polls at once, and every three seconds", async () => {
  const rig = new Rig({ hasSocket: false });
  await settle();
  assert.equal(rig.state, "live");
  await rig.pass(9);
  assert.equal(rig.polls, 4);
});

test("neighbors that cannot be read become unknown, and never stay open", async () => {
  const rig = Rig.live();
  const fir = { slug: "fir", open: true, state: "open", statuses: [{ name: "Caution" }] };
  rig.surroundings = { neighbours: [fir], connected: [] };
  rig.heartbeat();
  rig.surroundings = { neighbours: null, connected: null };
  await rig.connection.loadSurroundings();
  const unknown = { slug: "fir", open: null, state: null, statuses: [] };
  assert.deepEqual(rig.connection.surroundings, { neighbours: [unknown], connected: null });
});

test("a slow poll does not undo a change that overtook it, and no second poll joins it", async () => {
  const rig = Rig.live();
  const delay = Promise.withResolvers();
  rig.pollDelay = delay.promise;
  rig.connection.poll();
  rig.connection.poll();
  rig.change();
  delay.resolve();
  await settle();
  assert.equal(rig.shownRevision, 2);
  assert.equal(rig.polls, 1);
});

test("changes that a poll overtook neither undo it nor come twice", async () => {
  const rig = Rig.live();
  rig.revision = 3;
  await rig.connection.poll();
  rig.change(2);
  assert.equal(rig.shownRevision, 3);
  rig.change(3);
  rig.change();
  assert.deepEqual(rig.drawings.flat(), [3, 2, 4]);
  assert.equal(rig.socket.closed, false);
});

test("a database restored to an earlier revision is shown before the board goes stale", async () => {
  const rig = Rig.live();
  while (rig.revision < 9) rig.change();
  rig.revision = 4;
  rig.snapshot();
  await rig.passWithHeartbeats(6);
  assert.equal(rig.shownRevision, 4);
  assert.equal(rig.state, "live");
  rig.change();
  assert.deepEqual(rig.drawings.at(-1), [5]);
});

test("a denial ends the board, which comes back by itself when the right does", async () => {
  const rig = Rig.live();
  rig.pollStatus = "denied";
  rig.socket.hangUp();
  await settle();
  assert.equal(rig.state, "ended");
  await rig.pass(60);
  assert.equal(rig.sockets.length, 1);
  assert.equal(rig.polls, 5);

  rig.pollStatus = "failed";
  await rig.pass(15);
  assert.equal(rig.state, "ended");
  rig.pollStatus = "ok";
  await rig.pass(16);
  rig.snapshot();
  assert.equal(rig.state, "live");
});

test("it is still trying after an hour without a server, and catches up", async () => {
  const rig = Rig.live();
  rig.pollStatus = "failed";
  rig.refusesSockets = true;
  rig.socket.hangUp();
  await rig.pass(3600);
  assert.equal(rig.state, "stale");
  rig.revision = 7;
  rig.pollStatus = "ok";
  rig.refusesSockets = false;
  await rig.pass(4);
  assert.equal(rig.shownRevision, 7);
  rig.snapshot();
  assert.equal(rig.state, "live");
});

test("a page that never gets a board says so after ten seconds", async () => {
  const rig = new Rig();
  rig.pollStatus = "failed";
  await rig.pass(10);
  assert.equal(rig.state, "starting");
  await rig.pass(1);
  assert.equal(rig.state, "stale");
});

test("a healthy socket makes one request an hour, which renews the session", async () => {
  const rig = Rig.live();
  await rig.passWithHeartbeats(3590);
  assert.deepEqual(rig.requests, []);
  await rig.passWithHeartbeats(3620);
  assert.deepEqual(rig.requests, ["board", "board"]);
});

test("only a hospital's page answers, and only snapshots and heartbeats", () => {
  const answers = [true, false].map((reportsPresence) => {
    const rig = Rig.live({ reportsPresence });
    rig.change();
    rig.heartbeat();
    return rig.socket.sent;
  });
  assert.deepEqual(answers, [["present", "present"], []]);
});

test("a board that cannot be drawn is not called live or present, and is drawn again", () => {
  const rig = Rig.live({ reportsPresence: true });
  rig.heartbeat();
  rig.socket.sent.length = 0;
  rig.drawFails = true;
  assert.throws(() => rig.change());
  rig.elapsed += 11 * SECOND;
  assert.throws(() => rig.heartbeat());
  assert.equal(rig.state, "stale");
  assert.deepEqual(rig.socket.sent, []);

  rig.drawFails = false;
  rig.heartbeat();
  assert.equal(rig.shownRevision, 2);
  assert.equal(rig.state, "live");
});
