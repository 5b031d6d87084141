// The roll call. Everyone can follow it, and its host is led through it step by step.

import { button, card, emptyNote } from "../../components/basics.js";
import { confirmationsCard, regionBanners } from "../../components/panels.js";
import { answerButtons } from "../../components/roll-call-answers.js";
import { chip, openChip, stateName, statusChip, UNCONFIRMED } from "../../components/status.js";
import { deadline } from "../../components/times.js";
import { loader } from "../../core/api.js";
import { facilityOf, isUnconfirmed, statusOf } from "../../core/board.js";
import { formatTime, MINUTE } from "../../core/clock.js";
import { el, paint } from "../../core/dom.js";
import { oversees, page, viewer } from "../../core/page.js";
import { boardOf, watchBoard } from "../../live/boards.js";
import { arrangementsCard } from "./arrangements.js";
import { heldStep, promptCard } from "./prompt.js";

const mayArrange = Boolean(document.getElementById("arrangements"));
/** @type {Schemas["ArrangementRow"][]} */
let arrangements = [];
/**
 * The facility whose answer the host is recording out of turn.
 * @type {string | null}
 */
let chosen = null;
/** @type {number | undefined} */
let promptedCall;

/** @param {RollCall} call */
function conducts(call) {
  return call.state === "open" && (oversees() || viewer.facilities.includes(call.host?.slug ?? ""));
}

/**
 * @param {Board} board
 * @param {RollCall} call
 * @param {RollCallEntry} entry
 */
function answerChip(board, call, entry) {
  if (!entry.answered)
    return chip(entry.answer, call.state === "open" ? "grey" : "unknown", "unknown");
  if (entry.ed_state === "unconfirmed") return chip(entry.answer, "unknown", "unknown");
  const said = (entry.statuses ?? []).map((slug) => statusOf(board, slug));
  const status = entry.shut_by
    ? statusOf(board, entry.shut_by)
    : said.find(({ name }) => entry.answer.startsWith(name));
  return status ? statusChip(board, status, entry.answer) : openChip(entry.answer);
}

/**
 * Say how the board shows a hospital now, if that is not how its answer left it.
 * @param {Board} board
 * @param {RollCallEntry} entry
 */
function changeSince(board, entry) {
  const facility = facilityOf(board, entry.slug);
  if (!facility || facility.availability.state === (entry.ed_state ?? "open")) return null;
  const name = isUnconfirmed(facility) ? UNCONFIRMED : stateName(board, facility);
  return el("small", {}, el("strong", {}, `Now: ${name}`));
}

/**
 * @param {Board} board
 * @param {RollCall} call
 * @param {RollCallEntry} entry
 */
function entryFacts(board, call, entry) {
  const beds = board.beds.categories.filter(({ slug }) => slug in entry.beds);
  const facts = [
    entry.answered &&
      `${formatTime(entry.answered)}, ${entry.by === "console" ? "on its own screen" : `by ${entry.by}`}`,
    entry.calls > 0 && `${entry.calls} unanswered call${entry.calls > 1 ? "s" : ""}`,
    entry.phoned && !entry.answered && "called by phone",
    entry.note,
    ...beds.map(({ slug, name }) => `${name} ${entry.beds[slug]}`),
    call.augmented && entry.answered && entry.has_beds && !beds.length && "beds not reported",
  ];
  return facts.filter(Boolean).join(" · ");
}

/**
 * @param {Board} board
 * @param {RollCall} call
 * @param {RollCallEntry} entry
 */
function entryItem(board, call, entry) {
  const choose = () => {
    chosen = chosen === entry.slug ? null : entry.slug;
    render();
  };
  const hosting = conducts(call);
  const step = hosting ? heldStep(call) : call.next;
  const name = hosting ? button(entry.name, choose, "quiet.small") : el("strong", {}, entry.name);
  return el(
    "li.spread",
    {
      "data-key": entry.slug,
      "data-facility": entry.slug,
      "aria-current": step?.facility === entry.slug && "step",
    },
    el(
      "span",
      {},
      name,
      el("small", {}, entryFacts(board, call, entry)),
      changeSince(board, entry),
    ),
    answerChip(board, call, entry),
    hosting &&
      chosen === entry.slug &&
      el("div.buttons.whole", {}, answerButtons(board, call, entry, { quiet: true })),
  );
}

/**
 * @param {Board} board
 * @param {RollCall} call
 */
function answersCard(board, call) {
  const title = `The ${call.title}`;
  if (call.state === "missed")
    return card(title, emptyNote("It was missed, because the board was not running."));
  const answered = call.entries.filter((entry) => entry.answered).length;
  const centers = call.centres.map(({ name, confirmed }) => {
    const state = confirmed
      ? openChip(`Confirmed ${formatTime(confirmed)}`)
      : chip("Not confirmed", "grey", "unknown");
    return el("li.spread", {}, name, state);
  });
  return card(
    [title, el("span.count", {}, `${answered} of ${call.entries.length} answered`)],
    el(
      "ol.entries",
      {},
      call.entries.map((entry) => entryItem(board, call, entry)),
      centers,
    ),
    conducts(call) &&
      el("p.footnote", {}, "Press a name to record or correct its answer out of turn."),
  );
}

/**
 * Say whether a roll call is open, or when the next one is.
 * @param {Board} board
 * @returns {Child}
 */
function timetable(board) {
  const { roll_call: call, next_roll_call: next } = board;
  /** @param {string | undefined} name */
  const hostedBy = (name) => (name ? `, hosted by ${name}` : "");
  if (call?.state === "open") {
    return [
      `Open since ${formatTime(call.time)}${hostedBy(call.host?.name)}. It closes by itself at `,
      deadline(call.closes),
    ];
  }
  if (!next)
    return "This region has no scheduled roll calls. An admin can add their times to the plan.";
  const beds = next.augmented ? ", with bed counts" : "";
  return [
    "The next is at ",
    deadline(next.time),
    `${hostedBy(facilityOf(board, next.host)?.short_name)}${beds}.`,
  ];
}

function render() {
  const board = boardOf(page.region);
  if (!board) return;
  const call = board.roll_call;
  const recap = call?.recapped && call.recap && card("Recap", el("p.item", {}, call.recap));
  paint("standing", timetable(board));
  paint("step", call && conducts(call) ? promptCard(board, call, render) : recap);
  // The button that starts a roll call can be a screen below its prompt.
  if (call && conducts(call) && call.number !== promptedCall) {
    promptedCall = call.number;
    scrollTo(0, 0);
  }
  paint("banners", regionBanners(board, { conditions: board.conditions }));
  paint("confirmations", call?.state !== "open" && confirmationsCard(board));
  paint("list", call && answersCard(board, call));
  if (mayArrange) paint("arrangements", arrangementsCard(board, arrangements));
}

if (mayArrange) {
  const loadArrangements = loader(
    "roll-calls/arrangements/",
    (/** @type {typeof arrangements} */ loaded) => {
      arrangements = loaded;
      render();
    },
  );
  loadArrangements();
  document.addEventListener("change-sent", loadArrangements);
  setInterval(loadArrangements, 5 * MINUTE);
}
watchBoard(render);
