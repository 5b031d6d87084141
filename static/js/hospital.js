// One hospital: its status, why it is so, and its recent past.

import { follow, page } from "./api.js";
import { statusChip } from "./chips.js";
import { clockTime, length } from "./clock.js";
import { card, el, paint } from "./dom.js";
import { watchBoard } from "./live.js";
import { facilityOf, statusOf } from "./names.js";
import { headline, retiredBanner } from "./panels.js";
import { contactText, standingLines } from "./sectors.js";
import { strip } from "./strip.js";

const ENDINGS = { cleared: "cleared", replaced: "replaced", expired: "ran out", ended: "ended by a rule" };
let board = null;
let file = null;
let stretches = [];

function cause({ event, rules }) {
  const who = event.actor ? `It followed a request by ${[event.actor, event.on_behalf_of].filter(Boolean).join(", for ")}.` : "By the clock.";
  return el("li", {}, el("time", {}, clockTime(event.time)), el("span", {}, event.message, el("small", {}, who), rules.map((rule) => el("small", {}, `Rule: ${rule}`))));
}

function episode({ status, start, end, honoured_minutes: minutes, took_effect: tookEffect, reason, authorized_by: authoriser, ended_as: ending }) {
  const ran = end ? `${clockTime(start)} to ${clockTime(end)}, ${ENDINGS[ending]}` : `since ${clockTime(start)}`;
  const span = tookEffect ? ran : `requested ${clockTime(start)}, overridden`;
  const facts = [tookEffect ? `In force for ${length(minutes)}` : "Did not take effect", reason, authoriser && `authorised by ${authoriser}`].filter(Boolean).join(" · ");
  return el("li.item.compact", {}, el("div.line", {}, statusChip(statusOf(board, status)), el("span.when", {}, span)), el("small", {}, facts));
}

function render() {
  const row = facilityOf(board, page.facility);
  if (!row) return paint("standing", retiredBanner());
  const day = el("div.item", {}, strip(board, stretches, row.slug), el("small.spread", {}, el("span", {}, "24 hours ago"), el("span", {}, "now")));
  const lines = el("div.item", {}, el("div", {}, standingLines(board, row)), el("p.muted", {}, contactText(board, row)));
  paint("standing", el("section.card", { "aria-label": "Status" }, headline(board, row, "Dispatch sees it as"), lines));
  if (!file) return;
  const nothing = (text) => el("p.footnote", {}, text);
  paint("causes", card("Why", file.causes.length ? el("ul.entries", {}, file.causes.map(cause)) : nothing("It has never declared a status, so it counts as open.")));
  paint("history", card("History", day, file.episodes.length ? el("ul.items", {}, file.episodes.map(episode)) : nothing("Its episodes will be listed here.")));
}

const loaders = [
  follow(`facilities/${page.facility}/`, (loaded) => {
    file = loaded;
    render();
  }),
  follow("last-day/", (loaded) => {
    stretches = loaded.stretches;
    render();
  }),
];

watchBoard((next) => {
  board = next;
  render();
  if (facilityOf(board, page.facility)) for (const load of loaders) load();
});
