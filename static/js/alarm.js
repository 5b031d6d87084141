// The alarm of hospital staff. It rings on whichever live page they have open, until it is answered.

import { page } from "./api.js";
import { el, paint } from "./dom.js";
import { hospitalAddress } from "./names.js";
import { banner } from "./panels.js";
import { chime } from "./sound.js";

const RINGS_EVERY = 10_000;
const NEEDS_AN_ANSWER = ["opened", "closure-lapsed", "confirm-closure"];
let timer = null;

export const ringing = () => timer !== null;

export function watchOwnHospitals(board) {
  const own = board.facilities.filter((row) => page.own.split(" ").includes(row.slug));
  const alarmed = own.filter((row) => row.flags.some(({ kind }) => NEEDS_AN_ANSWER.includes(kind)));
  const shownHere = (row) => document.getElementById("alarms") && row.slug === page.facility;
  const call = (row) =>
    banner("red", `${row.short_name} must answer`, "Its status has changed, or needs confirming.", el("a.button", { href: `${hospitalAddress(board, row.slug)}console/` }, "Answer"));
  paint("own-alarms", alarmed.filter((row) => !shownHere(row)).map(call));
  if (alarmed.length && !ringing()) {
    chime({ urgent: true });
    timer = setInterval(chime, RINGS_EVERY, { urgent: true });
    scrollTo(0, 0);
  } else if (!alarmed.length) {
    clearInterval(timer);
    timer = null;
  }
}
