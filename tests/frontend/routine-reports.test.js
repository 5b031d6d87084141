import assert from "node:assert/strict";
import { test } from "node:test";
import { isRoutineReport, throttled } from "../../static/app/core/routine-reports.js";

const BOARD = { revision: 7, legend: [], facilities: [], connected: [], neighbours: [] };

test("new rows under the same revision are a routine report", () => {
  assert.equal(isRoutineReport(BOARD, { ...BOARD, facilities: [] }), true);
});

test("a first board, a tick, a new revision, a snapshot and new surroundings are not", () => {
  assert.equal(isRoutineReport(undefined, BOARD), false);
  assert.equal(isRoutineReport(BOARD, { ...BOARD }), false);
  for (const change of [{ revision: 8 }, { legend: [] }, { connected: [] }, { neighbours: [] }]) {
    assert.equal(isRoutineReport(BOARD, { ...BOARD, facilities: [], ...change }), false);
  }
});

test("a burst is drawn at once, and once more after the pause", ({ mock }) => {
  mock.timers.enable({ apis: ["setTimeout"] });
  const draw = mock.fn();
  const request = throttled(draw);
  for (let count = 0; count < 5; count++) request();
  assert.equal(draw.mock.callCount(), 1);
  mock.timers.tick(1_000);
  assert.equal(draw.mock.callCount(), 2);
  mock.timers.tick(1_000);
  assert.equal(draw.mock.callCount(), 2);
  request();
  assert.equal(draw.mock.callCount(), 3);
});
