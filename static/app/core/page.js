// What this page shows, and to whom.

import { byId } from "./dom.js";

const OVERSEERS = ["dispatcher", "duty-officer", "admin"];

/** @type {PageConfig} */
export const page = JSON.parse(byId("page-config").textContent ?? "");

/**
 * Say who the person at this screen is to a region.
 * @param {string} region
 * @returns {Viewer}
 */
export function viewerOf(region) {
  const stranger = { region, name: "", role: "", facilities: [] };
  return page.watched.find((watched) => watched.region === region) ?? stranger;
}

/** Who the person is to the page's own region. */
export const viewer = viewerOf(page.region);

/**
 * Whether someone's role acts for every hospital.
 * @param {Viewer} person
 */
export function oversees(person = viewer) {
  return OVERSEERS.includes(person.role);
}

/**
 * Whether someone may change a hospital's status.
 * @param {Viewer} person
 * @param {string} facility
 */
export function actsFor(person, facility) {
  return oversees(person) || person.facilities.includes(facility);
}

/**
 * Give the address of one of a region's pages.
 * @param {string} region
 * @param {string} path
 */
export function pageUrl(region, path) {
  return `/regions/${region}/${path}`;
}

/**
 * Whether someone is on the staff of this hospital, and of no other in the region.
 * @param {Viewer} who
 * @param {string} facility
 */
export function worksOnlyAt(who, facility) {
  return who.facilities.length === 1 && who.facilities[0] === facility;
}
