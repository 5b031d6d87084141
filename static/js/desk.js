// The duty officer's desk. Dispatchers get it too, with whatever the plan lets them do.

import { follow } from "./api.js";
import { chip, statusChip } from "./chips.js";
import { clockTime, deadline, length } from "./clock.js";
import { button, card, el, paint } from "./dom.js";
import { watchBoard } from "./live.js";
import { allSectors, facilityOf, flagsOf, scopeName, statusOf } from "./names.js";
import { banners, callsCard } from "./panels.js";
import { ask, refreshPreview } from "./requests.js";
import { answerText, detailTexts, sectorCard } from "./sectors.js";
import { chime } from "./sound.js";
import { allowanceText } from "./status-form.js";

let board = null;
let desk = null;

const reason = (hint) => ({ name: "reason", label: "Reason", hint });
const item = (key, ...children) => el("li.item", { "data-key": key }, children);

/** A button that opens a form with its own words as the title and the confirmation. */
const opens = (label, form, kind) => button(label, () => ask({ title: label, confirm: label, ...form }), kind);

function queued(request) {
  const hospital = scopeName(board, request.facility);
  const status = statusOf(board, request.status);
  const decide = (label, route, extra, kind) =>
    opens(label, {
      title: `${hospital}: ${status.name}`,
      fields: [reason("Optional. It goes into the log.")],
      change: (values) => ({ path: `facilities/${request.facility}/statuses/${request.status}/${route}/`, body: { ...values, ...extra } }),
    }, kind);
  const facts = [
    ["Asked at", clockTime(request.since)],
    ["Phone", facilityOf(board, request.facility)?.phone],
    ["Reason", request.reason],
    ["Authorised by", request.authorized_by],
    ...request.details.map(({ label, value }) => [label, String(answerText(value))]),
  ];
  return item(
    `${request.facility} ${request.status}`,
    el("div.line", {}, el("h3", {}, hospital), statusChip(status), el("span.when", {}, "lapses ", deadline(request.lapses))),
    el("p", {}, [...request.obstacles, ...request.allowances.map(allowanceText)].join(" "), !request.obstacles.length && " Nothing stands against it any more."),
    el("dl.facts", {}, facts.filter(([, value]) => value).map(([label, value]) => el("div", {}, el("dt", {}, label), el("dd", {}, value)))),
    desk.powers.decides_requests &&
      el(
        "div.buttons",
        {},
        decide("Approve", "approve", {}, "primary"),
        request.rivals.map((rival) => decide(`Approve and open ${scopeName(board, rival)}`, "approve", { reopen: [rival] })),
        decide("Deny", "deny"),
      ),
  );
}

function queue() {
  // The queue comes after the board, so drop at once what the board says is settled.
  const waits = (request) => facilityOf(board, request.facility)?.pending.some(({ status }) => status === request.status);
  const waiting = desk.queue.filter(waits);
  const empty = el("p.footnote", {}, "No request is waiting. One that needs approval will appear here.");
  return card(`Waiting for approval${waiting.length ? ` (${waiting.length})` : ""}`, waiting.length ? el("ul.items", {}, waiting.map(queued)) : empty);
}

function conditions() {
  const { starts_conditions: startable, ends_conditions: endable } = desk.powers;
  const running = board.conditions.map((condition) => {
    const own = !condition.rule && startable.some(({ slug }) => slug === condition.condition);
    const end = {
      fields: [reason(own ? "Optional." : "It goes into the log.")],
      change: (values) => ({ path: `conditions/${condition.condition}/end/`, body: { ...values, scope: condition.scope } }),
    };
    const when = condition.until ? ["until ", deadline(condition.until)] : `since ${clockTime(condition.since)}`;
    return item(
      `${condition.scope} ${condition.condition}`,
      el("div.line", {}, chip(condition.name, condition.colour, "held"), scopeName(board, condition.scope), el("span.when", {}, when)),
      (own || endable.includes(condition.condition)) && el("div.buttons", {}, opens(`End ${condition.name}`, end)),
    );
  });
  const idle = startable
    .filter(({ slug }) => !board.conditions.some((c) => c.condition === slug && c.scope === "region"))
    .map(({ slug, name, description }) => {
      const start = { intro: description, fields: [reason("Optional.")], change: (values) => ({ path: "conditions/", body: { ...values, condition: slug } }) };
      return item(slug, el("p.muted", {}, description), el("div.buttons", {}, opens(`Declare ${name}`, start)));
    });
  return running.length + idle.length > 0 && card("Conditions", el("ul.items", {}, running, idle));
}

function reservedStatuses() {
  const items = desk.powers.reserved_statuses.map((slug) => {
    const { name, description } = statusOf(board, slug);
    const holding = board.facilities.filter((row) => row.statuses.some(({ status }) => status === slug));
    const set = {
      fields: [hospitalField(), reason("Optional.")],
      change: ({ hospital, ...values }) => ({ path: `facilities/${hospital}/statuses/`, body: { ...values, status: slug } }),
    };
    const end = (row) => opens(`End ${name} at ${row.short_name}`, { change: () => ({ method: "DELETE", path: `facilities/${row.slug}/statuses/${slug}/` }) });
    return item(slug, el("p.muted", {}, description), el("div.buttons", {}, opens(`Set ${name}`, set), holding.map(end)));
  });
  return items.length > 0 && card("Statuses that you set", el("ul.items", {}, items));
}

const hospitalField = () => ({
  name: "hospital",
  label: "Hospital",
  type: "choice",
  choices: board.facilities.map((row) => [row.slug, row.short_name]),
});

function forcedOpenings() {
  const longest = desk.powers.force_open_minutes;
  if (!longest) return null;
  const opening = (hospital, body) => ({ path: `facilities/${hospital}/forced-opening/`, body });
  const force = {
    fields: [hospitalField(), { name: "minutes", label: "Minutes", type: "number", value: Math.min(longest, 60), hint: `At most ${length(longest)}.` }, reason("It goes into the log.")],
    change: ({ hospital, ...values }) => ({ ...opening(hospital, values), previewed: opening(hospital, { ...values, reason: "Preview" }) }),
  };
  const release = (row) => opens(`Release ${row.short_name}`, { change: () => ({ ...opening(row.slug), method: "DELETE" }) });
  const forced = board.facilities.filter((row) => flagsOf(row, "forced-open").length);
  return card(
    "Forced openings",
    el("ul.items", {}, item("force", el("p.muted", {}, "The hospital is alarmed, and its requests are overridden meanwhile."), el("div.buttons", {}, opens("Force a hospital open", force), forced.map(release)))),
  );
}

function rotationOrder(rotation) {
  const order = [...rotation.on_turn, ...rotation.diverting];
  const items = order.map((slug) => {
    const { details } = facilityOf(board, slug).statuses.find(({ status }) => status === rotation.status);
    const others = order.filter((other) => other !== slug);
    const open = rotation.on_turn.includes(slug);
    const move = { change: () => ({ path: `rotations/${rotation.rule}/order/`, body: { order: open ? [...others, slug] : [slug, ...others] } }) };
    const name = scopeName(board, slug);
    return item(
      slug,
      el("div.line", {}, el("h3", {}, name), el("span.when", {}, open ? "open for its turn" : "diverting")),
      el("p.muted", {}, detailTexts(details).join(" · ")),
      el("div.buttons", {}, opens(open ? `Let ${name} divert` : `Open ${name}`, move)),
    );
  });
  return card(`${scopeName(board, rotation.sector)}: choose who diverts`, el("ul.items", {}, items));
}

function render() {
  paint("banners", banners(board));
  paint("calls", callsCard(board));
  paint("sectors", allSectors(board).map((sector) => sectorCard(board, sector)));
  if (!desk) return;
  const reorderable = board.rotations.filter((row) => row.on_turn.length && desk.powers.reorders.includes(row.rule));
  paint("queue", queue());
  paint("powers", conditions(), reservedStatuses(), reorderable.map(rotationOrder), forcedOpenings());
}

const loadDesk = follow("desk/", (loaded) => {
  desk = loaded;
  render();
});

watchBoard((next, news) => {
  board = next;
  render();
  loadDesk();
  refreshPreview();
  if (news.some(({ kind }) => ["pending", "notice-raised"].includes(kind))) chime();
});
