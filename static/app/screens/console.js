// The charge nurse's page, which dispatch also uses for a hospital that calls in.

import { questionsFor } from "../alarms/hospital.js";
import { banner, card, emptyNote, linkButton } from "../components/basics.js";
import { commentCard, measuresCard, staleReminder } from "../components/facility-cards.js";
import { dayStrip } from "../components/facility-history.js";
import { FacilityRecord } from "../components/facility-record.js";
import { showCount } from "../components/menus.js";
import { actorOf, regionBanners, rotationCard, timelineItem } from "../components/panels.js";
import { inboundCard } from "../components/runs.js";
import { neighborsCard, sectorCard } from "../components/sectors.js";
import { headline } from "../components/status.js";
import {
  confirmationItem,
  currentItems,
  schedulingButtons,
  statusChoices,
} from "../components/status-controls.js";
import { deadline } from "../components/times.js";
import { allSectors, comingTurns, facilityOf, flagsOf, placesIn, statusOf } from "../core/board.js";
import { formatDuration, formatTime } from "../core/clock.js";
import { el, paint } from "../core/dom.js";
import { oversees, page, pageUrl, viewer, worksOnlyAt } from "../core/page.js";
import { boardOf, watchBoard } from "../live/boards.js";
import { onTick } from "../live/ticker.js";

const FORMS_URL = pageUrl(page.region, "paperwork/");
const FORMS_SHOWN = 4;
const OWN_PARTS = [
  "questions",
  "main-choice",
  "choices",
  "incoming",
  "due",
  "measures",
  "comment",
  "shift",
];
const record = new FacilityRecord(page.region, page.facility, ["forms", "file", "duties"], render);

/**
 * @param {Board} board
 * @param {Facility} facility
 */
function statusCard(board, facility) {
  const orders = flagsOf(facility, "forced-open").map(({ until, reason }) =>
    el("span", {}, "Forced open", until && [" until ", deadline(until)], `: ${reason}`),
  );
  const turns = board.rotations.map((rotation) => {
    const turn = comingTurns(rotation).find((entry) => entry.facility === facility.slug);
    const status = statusOf(board, rotation.status);
    const duty = status.turns_away === "most" ? "open" : `come off ${status.name}`;
    const again = rotation.on_turn.includes(facility.slug) ? " again" : "";
    return turn && el("span", {}, `You must ${duty}${again} at `, deadline(turn.start));
  });
  return el(
    "section.card",
    { "aria-label": "Your status" },
    headline(board, facility, "Dispatch sees you as", [orders, turns]),
    el("ul.items", {}, currentItems(board, facility, record), confirmationItem(board, facility)),
  );
}

/**
 * Order times, with what has none last.
 * @param {{ due: string | null }} a
 * @param {{ due: string | null }} b
 */
function soonestFirst(a, b) {
  return Date.parse(a.due ?? "9999-01-01") - Date.parse(b.due ?? "9999-01-01");
}

/**
 * @param {Board} board
 * @param {Facility} facility
 */
function dueCard(board, facility) {
  /** @type {{ due: string | null, what: Child, overdue?: boolean }[]} */
  const entries = [];
  for (const { status, update_due: update, expires, overdue } of facility.statuses) {
    const { name } = statusOf(board, status);
    if (update) entries.push({ due: update, what: `Update on ${name}`, overdue });
    if (expires && expires !== update) entries.push({ due: expires, what: `${name} expires` });
  }
  const turn = board.rotations
    .flatMap(comingTurns)
    .find((entry) => entry.facility === facility.slug);
  if (turn) entries.push({ due: turn.start, what: "Your turn in the rotation" });
  const duties = record.duties ?? [];
  for (const duty of duties.toSorted(soonestFirst).slice(0, FORMS_SHOWN)) {
    const title = duty.state === "returned" ? `${duty.title} (returned)` : duty.title;
    const link = el("a", { href: `${FORMS_URL}${duty.number}/` }, title);
    const what = el("span", {}, link, el("small", {}, duty.about));
    entries.push({ due: duty.due, what, overdue: duty.overdue });
  }
  const items = entries.sort(soonestFirst).map(({ due, what, overdue }) => {
    const late = due && overdue && el("strong.urgent", {}, `overdue since ${formatTime(due)}`);
    return el("li.spread", {}, what, late || el("span", {}, due ? deadline(due) : "owed"));
  });
  const reminder = staleReminder(board, facility);
  if (reminder) items.unshift(reminder);
  const more =
    duties.length > FORMS_SHOWN &&
    el("p.footnote", {}, el("a", { href: FORMS_URL }, "More forms are owed"));
  return items.length > 0 && card("Due", el("ul.entries", {}, items), more);
}

function formsReminder() {
  const late = (record.duties ?? []).filter((duty) => duty.overdue || duty.due_soon);
  if (!late.length) return null;
  const [first] = late;
  const one = `${first.title} is ${first.overdue ? "overdue" : "due soon"}`;
  const href = late.length > 1 ? FORMS_URL : `${FORMS_URL}${first.number}/`;
  const words = late.length > 1 ? `${late.length} forms need you` : one;
  return el("p.outcome.pending.spread", {}, words, linkButton("Fill out", href, "small"));
}

/**
 * @param {Board} board
 * @param {FacilityFile} file
 */
function shiftCard(board, { shift, last_day: lastDay }) {
  const median = shift.median_offload_minutes;
  const figures = [
    ["Units arrived", String(shift.arrivals)],
    ["Median offload", median === null ? "none" : formatDuration(median)],
    ...shift.statuses.map(({ status, minutes }) => [
      statusOf(board, status).name,
      formatDuration(minutes),
    ]),
  ];
  const events = shift.events.map((event) =>
    timelineItem(event.time, event.message, actorOf(event)),
  );
  return card(
    ["This shift", el("span.count", {}, "last 12 hours")],
    el(
      "dl.figures-row",
      {},
      figures.map(([label, value]) => el("div", {}, el("dt", {}, label), el("dd", {}, value))),
    ),
    dayStrip(board, lastDay),
    events.length ? el("ol.entries", {}, events) : emptyNote("No status has changed."),
  );
}

/** @param {Board} board */
function renderSurroundings(board) {
  const sectors = allSectors(board).filter((sector) => placesIn(sector).includes(page.facility));
  const scopes = [page.facility, ...sectors.map(({ slug }) => slug)];
  const notices = board.notices.filter(
    ({ roles, scope }) => roles.includes(viewer.role) && scopes.includes(scope),
  );
  const rotations = board.rotations.filter(
    ({ forecast, sector }) => forecast.length && scopes.includes(sector),
  );
  paint("banners", regionBanners(board, { notices }));
  paint(
    "sectors",
    sectors.map((sector) => sectorCard(board, sector)),
    neighborsCard(board),
  );
  paint(
    "rotations",
    rotations.map((rotation) => rotationCard(board, rotation)),
  );
}

function render() {
  const board = boardOf(page.region);
  if (!board) return;
  renderSurroundings(board);
  const facility = facilityOf(board, page.facility);
  if (!facility) {
    for (const part of OWN_PARTS) paint(part);
    return paint(
      "standing",
      banner("red", "This hospital is no longer on the board.", "Ask your region's EMS admin."),
    );
  }
  // A nurse has these in her alarm strip. Dispatch answers them here, for a hospital on the phone.
  const questions = oversees() ? questionsFor(board, facility, viewer) : [];
  paint(
    "questions",
    questions.map(({ title, text, actions }) => banner("yellow", title, text, actions)),
  );
  paint("standing", statusCard(board, facility));
  paint(
    "choices",
    statusChoices(board, facility, record, "others"),
    schedulingButtons(board, facility, record),
  );
  paint("main-choice", statusChoices(board, facility, record, "main"));
  paint("incoming", inboundCard(board, facility, true));
  paint("due", formsReminder(), dueCard(board, facility));
  paint("measures", measuresCard(board, facility));
  paint("comment", commentCard(board, facility));
  paint("shift", record.file && shiftCard(board, record.file));
  if (record.duties && worksOnlyAt(viewer, facility.slug)) {
    showCount("paperwork", record.duties.length);
  }
}

watchBoard((board, events) => {
  record.follow(board, events);
  render();
});
onTick(() => record.refreshIfOld());
