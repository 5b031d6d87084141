// The region's facilities by name, those with no row on the board among them.

import { bySlug, scopeName } from "../../core/board.js";
import { byId } from "../../core/dom.js";

/** @type {Schemas["Named"][]} */
const inPlan = JSON.parse(byId("facilities").textContent ?? "");

/**
 * @param {Board} board
 * @param {string} slug
 * @returns {Schemas["Named"]}
 */
export function named(board, slug) {
  return bySlug(inPlan, slug) ?? { slug, name: scopeName(board, slug) };
}

/**
 * List the facilities that an announcement can be for, the board's first.
 * @param {Board} board
 */
export function allFacilities(board) {
  const slugs = new Set([...board.facilities, ...inPlan].map(({ slug }) => slug));
  return [...slugs].map((slug) => named(board, slug));
}
