// The runs, for following them, correcting their times and reviewing those to a diverting hospital.
// Runs under way come with the board. The rest are read when the page opens, and on request.

import { button, emptyNote } from "../components/basics.js";
import { openForm } from "../components/form-dialog.js";
import { NEXT_STAGE, reportStage } from "../components/runs.js";
import { chip } from "../components/status.js";
import { elapsed } from "../components/times.js";
import { read } from "../core/api.js";
import { formatDuration, formatTime } from "../core/clock.js";
import { byId, el, paint } from "../core/dom.js";
import { oversees, page, viewer } from "../core/page.js";
import { boardOf, watchBoard } from "../live/boards.js";

const PAGE_SIZE = 100;
const STAGES = /** @type {const} */ ([
  { stage: "en-route", key: "en_route", label: "En route" },
  { stage: "arrived", key: "arrived", label: "Arrived" },
  { stage: "transferred", key: "transferred", label: "Transferred" },
  { stage: "in-service", key: "in_service", label: "In service" },
]);
/** @type {Record<string, string>} */
const FLAGS = {
  "never-cleared": "Never cleared",
  "time-missing": "A time is missing",
  "out-of-order": "Times out of order",
  "too-long": "Implausibly long",
  duplicate: "Reported twice",
};
const filters = /** @type {HTMLFormElement} */ (byId("filters"));
const reportsAnyStage = oversees() || viewer.role === "crew";
/**
 * The runs on show, by number. Null until they are read, or if that fails.
 * @type {Map<number, Run> | null}
 */
let runs = null;
/**
 * The runs that have been seen under way since the list was read.
 * @type {Set<number>}
 */
const followed = new Set();
let before = "";
let isFullPage = false;
let lastAsked = 0;

/** @param {Run} run */
function correct(run) {
  const stages = STAGES.filter(({ stage }) => reportsAnyStage || stage === "transferred");
  const choices = stages.map(({ stage, key, label }) => {
    const time = run[key];
    return [stage, `${label}: ${time ? formatTime(time) : "no time"}`];
  });
  openForm({
    title: `Correct a time of ${run.unit}`,
    fields: [
      { name: "stage", label: "Stage", type: "choice", choices },
      {
        name: "time",
        label: "The right time",
        type: "time",
        hint: "On the region's clock. Leave it blank if it has not happened.",
      },
      { name: "reason", label: "Reason", suggestions: ["Tapped late", "Tapped by mistake"] },
    ],
    confirm: "Correct it",
    previewed: false,
    change: (values) => ({
      path: `offloads/${run.number}/corrections/`,
      body: { ...values, time: values.time || null },
    }),
  });
}

/**
 * @param {Run} run
 * @param {boolean} underWay
 * @returns {Child}
 */
function waitText(run, underWay) {
  if (run.stage === "cancelled") return "canceled";
  if (run.minutes !== null) return `offload ${formatDuration(Math.round(run.minutes))}`;
  return underWay && run.arrived && run.stage === "arrived" && ["waiting ", elapsed(run.arrived)];
}

/** @param {Run} run */
function reviewLine({ diverting, reason }) {
  const given = reason && `Reason: ${reason}`;
  if (!diverting.length) return given && el("p", {}, given);
  return el(
    "p",
    {},
    `It was on ${diverting.join(" and ")}. `,
    given || el("span.urgent", {}, "No reason was given."),
  );
}

/**
 * @param {Board} board
 * @param {Run} run
 */
function runItem(board, run) {
  const underWay = board.offloads.some(({ number }) => number === run.number);
  const justEnded = followed.has(run.number) && !underWay;
  const times = STAGES.flatMap(({ key, label }) => {
    const time = run[key];
    return time ? `${label} ${formatTime(time)}` : [];
  });
  const next = underWay && reportsAnyStage && NEXT_STAGE[run.stage];
  const mayCorrect = reportsAnyStage || viewer.facilities.includes(run.facility);
  const actions = [
    justEnded && button("Ended. Show its final times", load, "quiet.small"),
    next && button(next.label, () => reportStage(board, run, next.stage), "small"),
    mayCorrect && !justEnded && button("Correct", () => correct(run), "quiet.small"),
  ];
  return el(
    "li.item.compact",
    { "data-key": run.number },
    el(
      "div.line",
      {},
      el("strong", {}, `${run.unit} to ${run.facility_name}`),
      run.flag && chip(FLAGS[run.flag], "yellow", "unknown"),
      el("span.when", {}, waitText(run, underWay)),
    ),
    reviewLine(run),
    el("div.spread", {}, el("small", {}, times.join(" · ")), el("div.buttons", {}, actions)),
  );
}

/** @param {Run} run */
function passesFilters(run) {
  const { only, facility } = filters;
  if (facility.value && facility.value !== run.facility) return false;
  if (only.value === "diverting") return run.diverting.length > 0;
  return only.value !== "flagged" || run.flag !== null;
}

/** @param {string} number */
function turnTo(number) {
  before = number;
  load();
}

function render() {
  const board = boardOf(page.region);
  if (!board || !runs) return;
  for (const run of board.offloads) {
    if (!runs.has(run.number) && (before || !passesFilters(run))) continue;
    runs.set(run.number, run);
    followed.add(run.number);
  }
  const shown = [...runs.values()].sort((a, b) => b.number - a.number);
  const none =
    "There are none. Crews report runs on their phones, or a dispatch system posts them.";
  paint(
    "runs",
    el(
      "div.card",
      {},
      shown.length
        ? el(
            "ul.items",
            {},
            shown.map((run) => runItem(board, run)),
          )
        : emptyNote(none),
    ),
    el(
      "div.buttons",
      {},
      before && button("Newest", () => turnTo("")),
      isFullPage && button("Older", () => turnTo(String(shown.at(-1)?.number))),
    ),
  );
}

async function load() {
  const asked = ++lastAsked;
  const query = { only: filters.only.value, facility: filters.facility.value, before };
  const given = Object.entries(query).filter(([, value]) => value);
  /** @type {Run[] | null} */
  const loaded = await read(`offloads/?${new URLSearchParams(given)}`);
  if (asked !== lastAsked) return;
  runs = loaded && new Map(loaded.map((run) => [run.number, run]));
  isFullPage = loaded?.length === PAGE_SIZE;
  followed.clear();
  if (runs) return render();
  paint(
    "runs",
    el(
      "p.outcome.refused.spread",
      {},
      "The runs could not be read.",
      button("Try again", load, "small"),
    ),
  );
}

/** @param {Board} board */
function offerNeighbors(board) {
  /** @type {HTMLSelectElement} */
  const select = filters.facility;
  const offered = new Set([...select.options].map(({ value }) => value));
  for (const { slug, name } of board.neighbours) {
    if (!offered.has(slug)) select.append(el("option", { value: slug }, name));
  }
}

filters.onchange = () => turnTo("");
document.addEventListener("change-sent", load);
load();
watchBoard((board) => {
  offerNeighbors(board);
  render();
});
