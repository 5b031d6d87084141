// The board for people who might walk in.

import { page } from "./api.js";
import { chip, openChip } from "./chips.js";
import { el, paint } from "./dom.js";
import { watchBoard } from "./live.js";

const STATES = {
  open: () => [openChip("Open"), ""],
  diverting: () => [chip("Open, very busy", "yellow", "nobody"), "Some ambulances are going elsewhere. You can still walk in, but may wait longer."],
  closed: () => [chip("Closed", "black", "all"), "Do not go here. Choose another emergency department."],
  unconfirmed: () => [chip("May be closed", "unknown", "unknown"), "It was closed, and has not said that it is open again. Choose another if you can."],
};

function department({ slug, name, state }) {
  const [badge, advice] = STATES[state]();
  return el("li.item", { "data-key": slug, "data-facility": slug }, el("div.spread", {}, el("h2", {}, name), badge), advice && el("p.muted", {}, advice));
}

watchBoard((board) => paint("departments", board.facilities.map(department)), {
  publicRoot: `/api/v1/public/${page.region}/`,
  advice: "Phone the hospital before you go.",
});
