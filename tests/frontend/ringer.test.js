import assert from "node:assert/strict";
import { test } from "node:test";
import { Ringer } from "../../static/app/alarms/ringer.js";

const MCI = { key: "incident", level: "critical" };
const DENIAL = { key: "denial", level: "warning" };
const ROLL_CALL = { key: "roll call", level: "notice" };
const ANSWERED = { key: "answered", level: "standing" };

/** List the seconds, from one to another, at which some alarms sound. */
function ringings(ringer, alarms, from, to) {
  const seconds = Array.from({ length: to - from + 1 }, (_, index) => from + index);
  return seconds.filter((second) => ringer.toneDue(alarms, second * 1000));
}

test("an alarm sounds at once and repeats, the more often the more urgent it is", () => {
  assert.deepEqual(ringings(new Ringer(), [MCI], 0, 24), [0, 8, 16, 24]);
  assert.deepEqual(ringings(new Ringer(), [DENIAL], 0, 45), [0, 20, 40]);
  assert.deepEqual(ringings(new Ringer(), [ROLL_CALL], 0, 125), [0, 60, 120]);
});

test("the most urgent alarm gives the tone", () => {
  assert.equal(new Ringer().toneDue([ROLL_CALL, MCI, DENIAL], 0), "critical");
  assert.equal(new Ringer().toneDue([ROLL_CALL, DENIAL], 0), "warning");
});

test("nothing sounds for a standing note, or once an alarm is answered", () => {
  const ringer = new Ringer();
  ringer.toneDue([MCI], 0);
  assert.deepEqual(ringings(ringer, [ANSWERED], 1, 200), []);
});

test("a new alarm, or one that comes back, does not wait for the next repeat", () => {
  const ringer = new Ringer();
  ringer.toneDue([DENIAL], 0);
  assert.equal(ringer.toneDue([DENIAL, ROLL_CALL], 1000), "warning");
  assert.equal(ringer.toneDue([ROLL_CALL], 2000), null);
  assert.equal(ringer.toneDue([DENIAL, ROLL_CALL], 3000), "warning");
});

test("a silence lasts two minutes", () => {
  const ringer = new Ringer();
  ringer.toneDue([MCI], 0);
  ringer.silence(1000);
  assert.deepEqual(ringings(ringer, [MCI], 1, 130), [121, 129]);
});

test("a new alarm ends a silence, but a standing note does not", () => {
  const ringer = new Ringer();
  ringer.toneDue([MCI], 0);
  ringer.silence(0);
  assert.deepEqual(ringings(ringer, [MCI, ANSWERED], 1, 29), []);
  assert.deepEqual(ringings(ringer, [MCI, DENIAL], 30, 40), [30, 38]);
});
