// The alarm of hospital staff. It rings on whichever live page they have open, until it is answered.

import { ownSlugs, page } from "./api.js";
import { el, paint } from "./dom.js";
import { hospitalAddress } from "./names.js";
import { banner } from "./panels.js";
import { questionsFor } from "./polls/questions.js";
import { chime } from "./sound.js";

const RINGS_EVERY = 10_000;
const NEEDS_AN_ANSWER = ["opened", "closure-lapsed", "confirm-closure"];
let timer = null;
let lastRollCall = null;

export const ringing = () => timer !== null;

export function watchOwnHospitals(board) {
  const own = board.facilities.filter((row) => ownSlugs.includes(row.slug));
  const alarmed = own.filter((row) => row.flags.some(({ kind }) => NEEDS_AN_ANSWER.includes(kind)));
  const shownHere = (row) => document.getElementById("alarms") && row.slug === page.facility;
  const call = (row) =>
    banner("red", `${row.short_name} must answer`, "Its status has changed, or needs confirming.", el("a.button", { href: `${hospitalAddress(board, row.slug)}console/` }, "Answer"));
  const asked = questionsFor(board, ownSlugs);
  paint("own-alarms", alarmed.filter((row) => !shownHere(row)).map(call), asked.banners);
  const urgent = alarmed.length > 0 || asked.urgent;
  if (asked.rollCall && asked.rollCall !== lastRollCall && !urgent) chime();
  lastRollCall = asked.rollCall;
  if (urgent && !ringing()) {
    chime({ urgent: true });
    timer = setInterval(chime, RINGS_EVERY, { urgent: true });
    scrollTo(0, 0);
  } else if (!urgent) {
    clearInterval(timer);
    timer = null;
  }
}
