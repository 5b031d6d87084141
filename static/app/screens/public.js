// The board for people who might walk in.

import { callButton, directionsButton } from "../components/basics.js";
import { chip, openChip } from "../components/status.js";
import { el, paint } from "../core/dom.js";
import { watchBoard } from "../live/boards.js";

const STATES = {
  open: { badge: () => openChip("Open"), advice: "" },
  diverting: {
    badge: () => chip("Open, very busy", "yellow", "nobody"),
    advice: "Some ambulances are going elsewhere. You can still walk in, but may wait longer.",
  },
  closed: {
    badge: () => chip("Closed", "black", "all"),
    advice: "Do not go here. Choose another emergency department.",
  },
  unconfirmed: {
    badge: () => chip("May be closed", "unknown", "unknown"),
    advice: "It was closed, and has not said that it is open again. Choose another if you can.",
  },
};

/** @param {Schemas["PublicFacility"]} department */
function departmentCard({ slug, name, state, address, latitude, longitude, phone }) {
  const { badge, advice } = STATES[state];
  const reachable = state === "open" || state === "diverting";
  // An address leads to the street entrance, and coordinates only to the grounds.
  const place = address ? { address } : { latitude, longitude };
  return el(
    "li.card.item.department",
    { "data-key": slug, "data-facility": slug },
    el("div.spread", {}, el("h2", {}, name), badge()),
    advice && el("p", {}, advice),
    address && el("p.muted", {}, address),
    el("div.buttons", {}, callButton(phone), reachable && directionsButton(place)),
  );
}

watchBoard((board) => {
  // This page's connection brings the public board, and not the staff's.
  const { facilities } = /** @type {PublicBoard} */ (/** @type {unknown} */ (board));
  paint("departments", facilities.map(departmentCard));
});
