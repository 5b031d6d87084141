// Keeping the second half of a double tap from landing on whatever has taken the first one's place.

import { el } from "./dom.js";

const COVERED_FOR = 800;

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
    if (byPointer && currentTarget instanceof Element) cover(currentTarget.getBoundingClientRect());
    action();
  };
}

/** @param {DOMRect} box */
function cover({ left, top, width, height }) {
  const node = el("div.tap-cover");
  for (const [name, pixels] of Object.entries({ left, top, width, height })) {
    node.style.setProperty(name, `${pixels}px`);
  }
  document.body.append(node);
  setTimeout(() => node.remove(), COVERED_FOR);
}
