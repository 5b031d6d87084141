// The charge nurse's page, which dispatch also uses for a hospital that phones in.

import { page } from "./api.js";
import { clockTime, deadline } from "./clock.js";
import { button, card, el, paint } from "./dom.js";
import { follow, watchBoard } from "./live.js";
import { facilityOf, flagsOf, knownOpen, statusOf } from "./names.js";
import { banner, banners, rotationCard } from "./panels.js";
import { act, ask, refreshPreview } from "./requests.js";
import { allSectors, bareOutages, chip, comingTurns, gravest, sectorCard, statusChip, timing } from "./sectors.js";
import { allowanceText, askForStatus, askToPlan } from "./status-form.js";

const here = `facilities/${page.facility}`;
let board = null;
let forms = [];

const formFor = (status) => forms.find((form) => form.slug === status);
const nameOf = (status) => statusOf(board, status).name;
const clear = (status) => () => act({ method: "DELETE", path: `${here}/statuses/${status}/` });
const post = (route, body) => () => act({ path: `${here}/${route}/`, body });

function alarms(row) {
  const opened = flagsOf(row, "opened");
  const again = (status) => formFor(status) && button(`Still ${nameOf(status)}`, () => askForStatus(formFor(status)));
  return [
    opened.length > 0 &&
      banner(
        "red",
        "You have been opened",
        opened.map((flag) => `${nameOf(flag.status)} stopped counting at ${clockTime(flag.since)}. `).concat("Ambulances may be on their way."),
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
  ];
}

function headline(row) {
  const status = !row.open && gravest(board, row);
  const [forced] = flagsOf(row, "forced-open");
  const turns = board.rotations.flatMap(comingTurns).filter((turn) => turn.facility === row.slug);
  const unsure = row.open && !knownOpen(row);
  return el(
    "div.headline",
    { "data-colour": status ? status.colour : unsure ? "unknown" : "open" },
    el("span", {}, "Dispatch sees you as"),
    el("strong", {}, status ? status.name : unsure ? "Not confirmed" : board.region.open_name),
    forced && el("span", {}, "Forced open until ", deadline(forced.until), `: ${forced.reason}`),
    turns.length > 0 && el("span", {}, "You must open at ", deadline(turns[0].start)),
  );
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
      button("Update details", () => askForStatus(form, declared), "quiet"),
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
    ...row.planned.map(({ number, status, start, end }) =>
      item(`planned ${number}`, chip(`${nameOf(status)}, planned`, "grey", "unknown"), `${clockTime(start)}${end ? ` to ${clockTime(end)}` : ""}`, "",
        button("Cancel it", () => ask({ title: "Cancel the planned outage", confirm: "Cancel the outage", change: () => ({ method: "DELETE", path: `${here}/planned-outages/${number}/` }) }))),
    ),
  ];
  return el("section.card", { "aria-label": "Your status" }, headline(row), el("ul.items", {}, items));
}

function choices(row) {
  const free = forms.filter((form) => !row.statuses.some((s) => s.status === form.slug && !s.implied));
  const choice = (form) =>
    el("button.choice", { type: "button", "data-key": form.slug, onclick: () => askForStatus(form) }, statusChip(form), el("small", {}, form.description));
  const plannable = forms.filter((form) => form.can_be_planned);
  return [
    free.length > 0 && card("Ask for", el("div.choices", {}, free.map(choice))),
    el("div.buttons", {}, plannable.map((form) => button(`Plan ${form.name} ahead`, () => askToPlan(form), "quiet"))),
  ];
}

function render() {
  const row = facilityOf(board, page.facility);
  const mine = allSectors(board).filter((sector) => [...sector.members, ...sector.listed].includes(page.facility));
  const scopes = [page.facility, ...mine.map((sector) => sector.slug)];
  paint("alarms", row ? alarms(row) : banner("red", "This hospital is no longer on the board", "Ask your region's EMS admin."));
  paint("standing", row && standing(row));
  paint("choices", row && choices(row));
  paint("banners", banners(board, (notice) => notice.roles.includes(page.role) && scopes.includes(notice.scope)));
  paint("sectors", mine.map((sector) => sectorCard(board, sector)));
  paint("rotations", board.rotations.filter((r) => r.forecast.length && scopes.includes(r.sector)).map((r) => rotationCard(board, r)));
}

const loadForms = follow(`${here}/forms/`, (loaded) => {
  forms = loaded;
  render();
});

watchBoard((next) => {
  board = next;
  render();
  loadForms();
  refreshPreview();
});
