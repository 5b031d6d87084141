// Keeping a tap from landing on whatever has just taken the place of the thing that it was meant for.

import { el } from "./dom.js";

const GUARDED_FOR = 800;

/**
 * Wrap an action as a click handler that a double tap or double click runs once.
 * For a moment afterward, an invisible cover takes any tap on the same spot.
 * @param {() => unknown} action
 */
export function oncePerTap(action) {
  /** @param {MouseEvent} event */
  return ({ currentTarget, detail: clicks }) => {
    // No cover reaches over an open dialog, but the browser counts fast clicks there too.
    if (clicks > 1) return;
    const byPointer = clicks === 1;
    if (byPointer && currentTarget instanceof Element) cover(currentTarget);
    action();
  };
}

/**
 * For a moment, take any tap on the spot where an element is now.
 * @param {Element} target
 */
export function cover(target) {
  const { left, top, width, height } = target.getBoundingClientRect();
  const node = el("div.tap-cover");
  for (const [name, pixels] of Object.entries({ left, top, width, height })) {
    node.style.setProperty(name, `${pixels}px`);
  }
  document.body.append(node);
  setTimeout(() => node.remove(), GUARDED_FOR);
}

/** Note how far down the screen each button and each hospital's row is. */
function targetPlaces() {
  const targets = [...document.querySelectorAll("button, a.button, main [data-facility]")];
  return new Map(targets.map((node) => [node, Math.round(node.getBoundingClientRect().top)]));
}

/**
 * Draw something that shifts the page. For a moment, whatever it adds or moves takes no tap.
 * @param {() => void} draw
 */
export function guardWhatMoves(draw) {
  const before = targetPlaces();
  draw();
  for (const [node, top] of targetPlaces()) {
    // Unlike an attribute, an animation outlasts the next painting, and ends by itself.
    if (before.get(node) !== top) node.animate({ pointerEvents: ["none", "none"] }, GUARDED_FOR);
  }
}
