// What the dispatch centres have yet to confirm: a recap, and changes since they last did.

import { ownSlugs, page } from "../api.js";
import { clockTime } from "../clock.js";
import { button, card, el } from "../dom.js";
import { act } from "../requests.js";

export const confirmFor = (board, centre) => () => act({ path: `confirmations/${centre}/`, body: { through: board.revision } }, { quiet: true });

export function confirmationCard(board) {
  if (!page.oversees && !ownSlugs.includes(board.host)) return null;
  const call = board.roll_call;
  const awaitsRecap = (slug) => call?.state === "open" && call.recapped && call.centres.some((centre) => centre.slug === slug && !centre.confirmed);
  const centres = board.unconfirmed.filter(({ slug, changes }) => changes.length || awaitsRecap(slug));
  if (!centres.length) return null;
  const [longest] = centres.toSorted((a, b) => b.changes.length - a.changes.length);
  return card(
    "To be confirmed",
    centres.some(({ slug }) => awaitsRecap(slug)) && el("p.item", {}, call.recap),
    el("ol.entries", {}, longest.changes.map((event) => el("li", {}, el("time", {}, clockTime(event.time)), el("span", {}, event.message)))),
    longest.more && el("p.footnote", {}, "Earlier ones are in the roll call's log."),
    el("div.item", {}, centres.map(({ slug, name }) => button(`${name} confirms`, confirmFor(board, slug), "small"))),
  );
}
