// Making the browser's Back, or a phone's swipe, close what covers the page before it leaves it.
// One extra history entry serves them all. It is left in place when they close in any other way,
// since taking it back would race with whatever the person does next.

/**
 * What closes each thing that is open, the topmost last.
 * @type {Set<() => void>}
 */
const closers = new Set();

function addEntry() {
  if (history.state === "covered") return;
  history.replaceState("uncovered", "");
  history.pushState("covered", "");
}

/**
 * Have Back call `close`. Return the function to call once it has closed, by whatever means.
 * @param {() => void} close
 */
export function closeOnBack(close) {
  addEntry();
  closers.add(close);
  return () => void closers.delete(close);
}

window.addEventListener("popstate", ({ state }) => {
  if (state !== "uncovered") return;
  const close = [...closers].at(-1);
  if (!close) return history.back();
  closers.delete(close);
  close();
  if (closers.size) addEntry();
});
