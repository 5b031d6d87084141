// Sending a change, and the receipt that says what came of it.

import { send } from "../core/api.js";
import { formatTime, now } from "../core/clock.js";
import { el, paint } from "../core/dom.js";
import { page } from "../core/page.js";
import { boardOf, connections, onAnyChange } from "../live/boards.js";
import { button, iconButton } from "./basics.js";

const TITLES = {
  accepted: "Accepted",
  overridden: "Recorded, but overridden",
  pending: "Waiting for approval",
  refused: "Not allowed",
  invalid: "Not sent",
  unknown: "No answer",
};
const SHOWN_FOR = 20_000;
// Less than the minute in which the server takes an undo.
const UNDO_SHOWN_FOR = 45_000;

/**
 * @typedef {object} ReceiptOptions
 * @property {boolean} [quiet] Whether to say nothing of success, which the page shows anyway.
 * @property {Change} [undo] What takes it back.
 */

/** @type {{ region: string, facility: string | undefined, revision: number } | null} */
let subject = null;
let timer = 0;
/** @type {Set<string>} */
const tapsInFlight = new Set();

/** @param {Verdict} verdict */
export function succeeded({ outcome }) {
  return outcome === "accepted" || outcome === "overridden" || outcome === "pending";
}

/**
 * @param {Verdict} verdict
 * @param {string} title
 */
export function verdictNote(verdict, title = TITLES[verdict.outcome]) {
  return el(`p.outcome.${verdict.outcome}`, {}, el("strong", {}, title), verdict.message);
}

function clearReceipt() {
  subject = null;
  clearTimeout(timer);
  paint("outcome");
}

/** Take the receipt down once anything newer has happened to its hospital, lest they disagree. */
function clearIfOutdated() {
  if (!subject) return;
  const { region, facility, revision } = subject;
  const later = boardOf(region)?.recent.filter((event) => event.revision > revision) ?? [];
  if (later.some((event) => !facility || event.scope === facility)) clearReceipt();
}

/**
 * Say what came of a change. A failure stays until it is dismissed or overtaken.
 * @param {Change} change
 * @param {Verdict} verdict
 * @param {ReceiptOptions} options
 */
export function showReceipt(change, verdict, { quiet, undo } = {}) {
  const region = change.region ?? page.region;
  const connection = connections.get(region);
  // A socket brings the result at once. Without one, it is asked for.
  if (connection?.state !== "live") connection?.poll();
  document.dispatchEvent(new Event("change-sent"));
  clearReceipt();
  if (quiet && verdict.outcome === "accepted") return;

  const title = `${TITLES[verdict.outcome]} at ${formatTime(now())}`;
  const undoButton = undo && verdict.outcome === "accepted" && button("Undo", () => act(undo));
  const dismiss = iconButton("x", "Dismiss", clearReceipt);
  paint("outcome", el("div.receipt", {}, verdictNote(verdict, title), undoButton, dismiss));
  if (succeeded(verdict)) timer = setTimeout(clearReceipt, undoButton ? UNDO_SHOWN_FOR : SHOWN_FOR);
  const facility = change.path.match(/^facilities\/([^/]+)/)?.[1];
  if (verdict.revision) subject = { region, facility, revision: verdict.revision };
  // With no answer, the board's next word on this hospital settles the doubt.
  else if (facility) subject = { region, facility, revision: boardOf(region)?.revision ?? 0 };
  clearIfOutdated();
}

/**
 * Make a change at one tap. The same tap is ignored until it is answered, but no other is.
 * @param {Change} change
 * @param {ReceiptOptions & { tap?: string }} [options] `tap` tells apart the changes of one route.
 */
export async function act(change, options) {
  const tap = [change.region ?? page.region, change.path, options?.tap].join(" ");
  if (tapsInFlight.has(tap)) return null;
  tapsInFlight.add(tap);
  /** @type {Verdict} */
  const verdict = await send(change);
  tapsInFlight.delete(tap);
  showReceipt(change, verdict, options);
  return verdict;
}

onAnyChange(clearIfOutdated);
