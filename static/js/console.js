// The charge nurse's page, which dispatch also uses for a hospital that phones in.

import { incomingCard } from "./ambulances/runs.js";
import { ringing } from "./alarm.js";
import { follow, page } from "./api.js";
import { chip, statusChip, timing } from "./chips.js";
import { clockTime, deadline } from "./clock.js";
import { button, card, el, paint } from "./dom.js";
import { watchBoard } from "./live.js";
import { allSectors, bareOutages, comingTurns, facilityOf, flagsOf, placesIn, statusOf } from "./names.js";
import { banner, banners, headline, retiredBanner, rotationCard } from "./panels.js";
import { act, ask, refreshPreview } from "./requests.js";
import { neighboursCard, sectorCard } from "./sectors.js";
import { chime } from "./sound.js";
import { allowanceText, askForStatus, askToPlan } from "./status-form.js";

const SOUNDED = ["warned", "overdue", "approved", "denied", "lapsed", "expired"];
const here = `facilities/${page.facility}`;
const FORMS = `/regions/${page.region}/paperwork/`;
const FORMS_SHOWN = 4;
let board = null;
let forms = [];
let file = { authorisers: [] };
let paperwork = [];

const formFor = (status) => forms.find((form) => form.slug === status);
const open = (form, known) => () => askForStatus(form, { authorisers: file.authorisers, ...known });
// What has no time comes last.
const sooner = (a, b) => Date.parse(a ?? "9999") - Date.parse(b ?? "9999");
const nameOf = (status) => statusOf(board, status).name;
const clear = (status) => () => act({ method: "DELETE", path: `${here}/statuses/${status}/` });
const post = (route, body) => () => act({ path: `${here}/${route}/`, body });

function alarms(row) {
  const opened = flagsOf(row, "opened");
  const again = (status) => formFor(status) && button(`Still ${nameOf(status)}`, open(formFor(status)));
  return [
    opened.length > 0 &&
      banner(
        "red",
        row.open ? "You have been opened" : "A status of yours has been lifted",
        [opened.map((flag) => `${nameOf(flag.status)} stopped counting at ${clockTime(flag.since)}. `), row.open && "Ambulances may be on their way."],
        button("Acknowledge", post("acknowledge")),
      ),
    flagsOf(row, "closure-lapsed").map((flag) =>
      banner("red", "Your closure has lapsed", `It ran out at ${clockTime(flag.since)}. Dispatch does not know if you are open.`, button("We are open", post("confirm")), again(flag.status)),
    ),
    flagsOf(row, "confirm-closure").map((flag) =>
      banner("yellow", `Are you still ${nameOf(flag.status)}?`, "The region needs every ED that can open.", button("Yes, still", post("confirm")), button("No, reopen", clear(flag.status))),
    ),
    row.statuses
      .filter((declared) => declared.expiring || declared.overdue)
      .map((declared) => banner("yellow", `${nameOf(declared.status)} needs you`, `${declared.overdue ? "Its update is overdue" : "Its time is nearly up"}. Renew it or end it.`)),
    paperworkReminder(),
  ];
}

function paperworkReminder() {
  const late = paperwork.filter((duty) => duty.overdue || duty.due_soon);
  if (!late.length) return null;
  const what = late.length > 1 ? `${late.length} forms need you` : `${late[0].title} is ${late[0].overdue ? "overdue" : "due soon"}`;
  return el("p.outcome.pending.spread", {}, what, el("a.button.small", { href: late.length > 1 ? FORMS : `${FORMS}${late[0].number}/` }, "Fill in"));
}

function ownHeadline(row) {
  const [forced] = flagsOf(row, "forced-open");
  const nextTurn = (rotation) => {
    const turn = comingTurns(rotation).find(({ facility }) => facility === row.slug);
    const { name, turns_away: whom } = statusOf(board, rotation.status);
    const again = rotation.on_turn.includes(row.slug) ? " again" : "";
    return turn && el("span", {}, `You must ${whom === "most" ? "open" : `come off ${name}`}${again} at `, deadline(turn.start));
  };
  return headline(
    board,
    row,
    "Dispatch sees you as",
    forced && el("span", {}, "Forced open until ", deadline(forced.until), `: ${forced.reason}`),
    board.rotations.map(nextTurn),
  );
}

/** A hospital with a status confirms it by renewing. */
function confirmation(row) {
  const last = row.confirmed ? `Last confirmed at ${clockTime(row.confirmed)}.` : "Not confirmed yet.";
  const idle = row.open && !row.statuses.length;
  return el("li.item", {}, el("div.spread.muted", {}, last, idle && button(`Still ${board.region.open_name.toLowerCase()}`, post("confirm"))));
}

const item = (key, badge, when, text, ...actions) =>
  el("li.item", { "data-key": key }, el("div.line", {}, badge, el("span.when", {}, when)), text && el("p.muted", {}, text), el("div.buttons", {}, actions));

function declaredItem(declared) {
  const status = statusOf(board, declared.status);
  const form = !declared.implied && formFor(declared.status);
  const text = [
    declared.held && `${declared.held.message}.`,
    declared.held && declared.expires && `The declaration runs out at ${clockTime(declared.expires)}.`,
    declared.implied ? "It comes with another status." : !form && "Someone else sets and clears this.",
    declared.reason && `Reason: ${declared.reason}.`,
    ...(form ? form.allowances.map(allowanceText) : []),
  ];
  const badge = declared.held ? chip(`${status.name}, not in force`, "grey", "held") : statusChip(status);
  return item(
    declared.status,
    badge,
    timing(declared),
    text.filter(Boolean).join(" "),
    form && [
      button(`End ${status.name}`, clear(status.slug), "primary"),
      (declared.expires || declared.update_due) && button("Renew", post("statuses", { status: status.slug })),
      button("Update details", open(form, { declared }), "quiet"),
    ],
  );
}

function standing(row) {
  const items = [
    ...row.statuses.map(declaredItem),
    ...row.pending.map(({ status, lapses }) =>
      item(`pending ${status}`, chip(`${nameOf(status)}, asked for`, "grey", "unknown"), ["lapses ", deadline(lapses)], "Waiting for approval. Until then you stay as you are.",
        button("Withdraw", clear(status))),
    ),
    ...bareOutages(row).map(({ status, since }) =>
      item(`outage ${status}`, statusChip(statusOf(board, status)), `out since ${clockTime(since)}`, "The outage stays on the board until you say that it is over.",
        button("It works again", clear(status))),
    ),
    ...row.planned.map(({ number, status, start, end, deferred }) =>
      item(`planned ${number}`, chip(`${nameOf(status)}, ${deferred ? "waiting" : "planned"}`, "grey", "unknown"), `${clockTime(start)}${end ? ` to ${clockTime(end)}` : ""}`,
        deferred ? "It is due, but it cannot replace your closure. It begins when you end the closure." : "",
        button("Cancel it", () => ask({ title: "Cancel the planned outage", confirm: "Cancel the outage", change: () => ({ method: "DELETE", path: `${here}/planned-outages/${number}/` }) }))),
    ),
  ];
  return el("section.card", { "aria-label": "Your status" }, ownHeadline(row), el("ul.items", {}, items, confirmation(row)));
}

function choices(row) {
  const free = forms.filter((form) => !row.statuses.some((s) => s.status === form.slug && !s.implied));
  const choice = (form) =>
    el(
      "li.item",
      { "data-key": form.slug, "data-choice": form.slug },
      el("button.choice", { type: "button", onclick: open(form) }, statusChip(form), el("small", {}, form.description)),
      el("div.buttons", { role: "group", "aria-label": `${form.name}, with a reason` }, form.reasons.map((reason) => button(reason, open(form, { reason }), "small"))),
    );
  const plannable = forms.filter((form) => form.can_be_planned);
  return [
    free.length > 0 && card("Ask for", el("ul.items", {}, free.map(choice))),
    el("div.buttons", {}, plannable.map((form) => button(`Plan ${form.name} ahead`, () => askToPlan(form, { authorisers: file.authorisers }), "quiet"))),
  ];
}

function due(row) {
  const pressing = paperwork.toSorted((a, b) => sooner(a.due, b.due));
  const entries = [
    ...row.statuses.filter((s) => s.update_due).map((s) => [s.update_due, `Update on ${nameOf(s.status)}`, s.overdue]),
    ...row.statuses.filter((s) => s.expires && s.expires !== s.update_due).map((s) => [s.expires, `${nameOf(s.status)} runs out`]),
    ...pressing.slice(0, FORMS_SHOWN).map((duty) => [duty.due, el("a", { href: `${FORMS}${duty.number}/` }, duty.title, duty.state === "returned" && " (returned)"), duty.overdue]),
  ].sort(([a], [b]) => sooner(a, b));
  const entry = ([time, what, overdue]) =>
    el("li.spread", {}, what, overdue ? el("strong.urgent", {}, `overdue since ${clockTime(time)}`) : el("span", {}, time ? deadline(time) : "owed"));
  const more = pressing.length > FORMS_SHOWN && el("p.footnote", {}, el("a", { href: FORMS }, "More paperwork is owed"));
  return entries.length > 0 && card("Due", el("ul.entries", {}, entries.map(entry)), more);
}

function render() {
  const row = facilityOf(board, page.facility);
  const mine = allSectors(board).filter((sector) => placesIn(sector).includes(page.facility));
  const scopes = [page.facility, ...mine.map((sector) => sector.slug)];
  paint("alarms", row ? alarms(row) : retiredBanner());
  paint("standing", row && standing(row));
  paint("choices", row && choices(row));
  paint("incoming", row && incomingCard(board, row));
  paint("due", row && due(row));
  paint("banners", banners(board, (notice) => notice.roles.includes(page.role) && scopes.includes(notice.scope)));
  paint("sectors", mine.map((sector) => sectorCard(board, sector)), neighboursCard(board));
  paint("rotations", board.rotations.filter((r) => r.forecast.length && scopes.includes(r.sector)).map((r) => rotationCard(board, r)));
}

const loaders = [
  follow(`${here}/forms/`, (loaded) => {
    forms = loaded;
    render();
  }),
  follow(`${here}/`, (loaded) => {
    file = loaded;
    render();
  }),
  follow(`duties/?only=owed&scope=${page.facility}`, (loaded) => {
    paperwork = loaded;
    render();
  }),
];

watchBoard((next, news) => {
  board = next;
  render();
  if (facilityOf(board, page.facility)) for (const load of loaders) load();
  refreshPreview();
  if (!ringing() && news.some(({ kind, scope }) => scope === page.facility && SOUNDED.includes(kind))) chime();
});
