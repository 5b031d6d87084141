// The board's keyboard. templates/screens/board_keys.html lists the keys for people.

import { facilityOf } from "../../core/board.js";
import { byId } from "../../core/dom.js";
import { boardOf } from "../../live/boards.js";
import { closeDrawer } from "./drawer.js";
import { clearFilters, isFoundByName } from "./view.js";

const search = /** @type {HTMLInputElement} */ (byId("search"));
const help = /** @type {HTMLDialogElement} */ (byId("keys"));

function rowButtons() {
  return /** @type {HTMLElement[]} */ ([...document.querySelectorAll("button.row-name")]);
}

/**
 * Whether the search found a row by its name, and not only by a comment that mentions it.
 * @param {HTMLElement} row
 */
function isNamedBySearch(row) {
  const board = boardOf(row.closest("[data-board]")?.getAttribute("data-board") ?? "");
  const slug = row.closest("[data-facility]")?.getAttribute("data-facility");
  const facility = board && facilityOf(board, slug);
  return Boolean(facility && isFoundByName(facility));
}

/** @param {number} step */
function moveFocus(step) {
  const rows = rowButtons();
  const current = rows.findIndex((row) => row.matches(":focus"));
  const next = current + step;
  (next < 0 ? search : rows[next])?.focus();
}

/**
 * @param {KeyboardEvent} event
 * @param {{ acknowledge: () => void, closePanel: () => boolean }} actions
 * @returns {(() => unknown) | undefined} What the key does here, if anything.
 */
function actionFor({ key, code, altKey, ctrlKey, metaKey, target }, actions) {
  if (ctrlKey || metaKey || !(target instanceof Element) || document.querySelector("dialog[open]"))
    return;
  if (altKey && code === "KeyA") return actions.acknowledge;
  if (key === "Escape" && !document.querySelector("details.menu[open]")) {
    return () => closeDrawer() || actions.closePanel() || clearFilters();
  }
  const inGrid = target === search || target === document.body || target.matches(".row-name");
  if (inGrid && key === "ArrowDown") return () => moveFocus(1);
  if (inGrid && key === "ArrowUp" && target !== document.body) return () => moveFocus(-1);
  if (target.matches("input, select, textarea") && target !== search) return;
  if (key === "/") return () => search.select();
  if (key === "?") return () => help.showModal();
}

/** @param {{ acknowledge: () => void, closePanel: () => boolean }} actions */
export function startKeys(actions) {
  /** @param {KeyboardEvent} event */
  const onKey = (event) => {
    const action = actionFor(event, actions);
    if (!action) return;
    event.preventDefault();
    action();
  };
  // Before the bar's menus see Escape, so that closing one does not also clear the filters.
  document.addEventListener("keydown", onKey, { capture: true });
  byId("show-keys").onclick = () => help.showModal();
  byId("filters").onsubmit = (event) => {
    event.preventDefault();
    const rows = rowButtons();
    (rows.find(isNamedBySearch) ?? rows[0])?.click();
  };
}
