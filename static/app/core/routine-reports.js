// Keeping up with hospitals' systems, which can report measures several times a second in all.
// It touches no browser API.

const PAUSE = 1_000;

/**
 * Whether a board differs from an earlier one only by a system's routine report of measures.
 * Such a report keeps the revision, and leaves every other part of the board as it was.
 * @param {Board | undefined} before
 * @param {Board} after
 */
export function isRoutineReport(before, after) {
  return (
    before !== undefined &&
    before.facilities !== after.facilities &&
    before.revision === after.revision &&
    before.legend === after.legend &&
    before.connected === after.connected &&
    before.neighbours === after.neighbours
  );
}

/**
 * Make a function that draws at once, and then at most once a second. No call is lost: those that
 * come during the pause are drawn together at its end.
 * @param {() => void} draw
 */
export function throttled(draw) {
  let isPaused = false;
  let isWanted = false;
  function request() {
    isWanted = isPaused;
    if (isPaused) return;
    isPaused = true;
    setTimeout(() => {
      isPaused = false;
      if (isWanted) request();
    }, PAUSE);
    draw();
  }
  return request;
}

/**
 * Make a listener to a board that draws each change at once, but routine reports once a second.
 * @param {() => void} draw It draws the latest board.
 */
export function paced(draw) {
  const drawSoon = throttled(draw);
  /** @type {Board | undefined} */
  let last;
  return (/** @type {Board} */ board) => {
    const isRoutine = isRoutineReport(last, board);
    last = board;
    if (isRoutine) drawSoon();
    else draw();
  };
}
