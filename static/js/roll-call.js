// The roll call. Everyone can follow it; its host is led through it step by step.

import { follow, ownSlugs, page } from "./api.js";
import { chip, openChip } from "./chips.js";
import { clockTime, deadline } from "./clock.js";
import { button, card, el, paint } from "./dom.js";
import { watchBoard } from "./live.js";
import { facilityOf, isUnconfirmed, scopeName, shutBy, statusOf } from "./names.js";
import { banners } from "./panels.js";
import { confirmFor, confirmationCard } from "./polls/confirmations.js";
import { answerButtons } from "./polls/forms.js";
import { act, ask, refreshPreview } from "./requests.js";

const STEPS = {
  "first-call": "First call",
  "second-call": "Second call",
  "last-call": "Last attempt",
  phone: "Follow up by phone",
  recap: "Give the recap",
  confirm: "Have it confirmed",
  close: "Close the roll call",
};
const arranges = Boolean(document.getElementById("arrangements"));
let board = null;
let arrangements = [];
let chosen = null;

const conducts = (call) => call.state === "open" && (page.oversees || ownSlugs.includes(call.host?.slug));
const post = (call, route, body) => () => act({ path: `roll-calls/${call.number}/${route}/`, body }, { quiet: true });

function silence(call, entry, attempt) {
  if (attempt !== "phone") return button("No answer", post(call, `attempts/${entry.slug}`, { attempt }));
  const change = ({ note }) => ({ path: `roll-calls/${call.number}/attempts/${entry.slug}/`, body: { attempt, note } });
  const fields = [{ name: "note", label: "What happened", suggestions: ["Nobody picked up", "Line busy", "Left a message"] }];
  return button("No answer", () => ask({ title: `${entry.name} was not reached`, fields, confirm: "Note it", change, previewed: false }));
}

function stepButtons(call, { step, facility }) {
  const entry = call.entries.find(({ slug }) => slug === facility);
  if (step === "recap") return button("I have given the recap", post(call, "recap"), "primary");
  if (step === "confirm") return button(`${call.centres.find(({ slug }) => slug === facility).name} confirms`, confirmFor(board, facility), "primary");
  if (step === "close") return button("Close the roll call", post(call, "close"), "primary");
  return [answerButtons(board, entry, { byPhone: step === "phone", quiet: true }), silence(call, entry, step)];
}

function stepCard(call) {
  const { step, facility, words } = call.next;
  const early = { title: "Close it now", intro: "Whoever is silent is recorded as no answer.", confirm: "Close the roll call", change: () => ({ path: `roll-calls/${call.number}/close/` }) };
  return el(
    "section.card.unseen",
    { "data-key": `${call.number} ${step} ${facility}`, "data-step": step },
    el("h2.card-head", {}, STEPS[step]),
    el("div.item", {}, el("p.script", {}, words), el("div.buttons", {}, stepButtons(call, call.next))),
    step !== "close" && el("div.footnote", {}, button("Close it early", () => ask(early), "quiet.small")),
  );
}

function answerChip(call, entry) {
  if (!entry.answered) return chip(entry.answer, call.state === "open" ? "grey" : "unknown", "unknown");
  if (entry.ed_state === "unconfirmed") return chip(entry.answer, "unknown", "unknown");
  const [status] = entry.shut_by ? [statusOf(board, entry.shut_by)] : (entry.statuses ?? []).map((slug) => statusOf(board, slug)).filter(({ name }) => entry.answer.startsWith(name));
  return status ? chip(entry.answer, status.colour, status.turns_away) : openChip(entry.answer);
}

/** How the board shows a hospital now, if that is not how its answer left it. */
function changeSince(entry) {
  const row = facilityOf(board, entry.slug);
  if (!row || row.availability.state === (entry.ed_state ?? "open")) return null;
  const name = isUnconfirmed(row) ? "Closure lapsed, not confirmed" : (shutBy(board, row)?.name ?? board.region.open_name);
  return el("small", {}, el("strong", {}, `Now: ${name}`));
}

function entryItem(call, entry) {
  const facts = [
    entry.answered && `${clockTime(entry.answered)}, by ${entry.by}`,
    entry.calls > 0 && `${entry.calls} unanswered call${entry.calls > 1 ? "s" : ""}`,
    entry.phoned && !entry.answered && "phoned",
    entry.note,
    ...board.beds.categories.map(({ slug, name }) => slug in entry.beds && `${name} ${entry.beds[slug]}`),
    call.augmented && entry.answered && entry.has_beds && !Object.keys(entry.beds).length && "beds not reported",
  ];
  const choose = () => {
    chosen = chosen === entry.slug ? null : entry.slug;
    render();
  };
  const name = conducts(call) ? button(entry.name, choose, "quiet.small") : el("strong", {}, entry.name);
  return el(
    "li.spread",
    { "data-key": entry.slug, "data-facility": entry.slug, "aria-current": call.next?.facility === entry.slug && "step" },
    el("span", {}, name, el("small", {}, facts.filter(Boolean).join(" · ")), changeSince(entry)),
    answerChip(call, entry),
    conducts(call) && chosen === entry.slug && el("div.buttons", {}, answerButtons(board, entry, { quiet: true })),
  );
}

function listCard(call) {
  if (call.state === "missed") return card(`The ${call.title}`, el("p.footnote", {}, "It was missed, because the board was not running."));
  const answered = call.entries.filter((entry) => entry.answered).length;
  const centre = ({ name, confirmed }) => el("li.spread", {}, name, confirmed ? openChip(`Confirmed ${clockTime(confirmed)}`) : chip("Not confirmed", "grey", "unknown"));
  return card(
    [`The ${call.title}`, el("span.count", {}, `${answered} of ${call.entries.length} answered`)],
    el("ol.entries", {}, call.entries.map((entry) => entryItem(call, entry)), call.centres.map(centre)),
    conducts(call) && el("p.footnote", {}, "Press a name to record or correct its answer out of turn."),
  );
}

function standing(call) {
  const next = board.next_roll_call;
  const hostedBy = (name) => (name ? `, hosted by ${name}` : "");
  if (call?.state === "open") return [`Open since ${clockTime(call.time)}${hostedBy(call.host?.name)}. It closes by itself at `, deadline(call.closes), "."];
  if (!next) return "This region has no scheduled roll calls. An admin can add their times to the plan.";
  return ["The next is at ", deadline(next.time), `${hostedBy(facilityOf(board, next.host) && scopeName(board, next.host))}${next.augmented ? ", with bed figures" : ""}.`];
}

function arrangementsCard(call) {
  const host = { name: "host", label: "Host", type: "choice", choices: [["", "As the plan says"], ...board.facilities.map((row) => [row.slug, row.short_name])] };
  const beds = board.beds.categories.length > 0 && { name: "augmented", label: "Ask for bed figures too", type: "confirmation" };
  const extra = { title: "Call an extra roll call", fields: [host, beds], confirm: "Call it now", change: (values) => ({ path: "roll-calls/", body: { ...values, host: values.host || null } }) };
  const days = {
    title: "Swap the host, or order bed figures",
    fields: [{ name: "first_day", label: "First day", type: "date" }, { name: "last_day", label: "Last day", type: "date" }, { name: "times", label: "Only at", hint: "Optional. Such as 08:00, 16:00." }, host, beds],
    confirm: "Arrange it",
    previewed: false,
    change: (values) => ({ path: "roll-calls/arrangements/", body: { ...values, host: values.host || null, times: values.times.split(/[\s,]+/).filter(Boolean) } }),
  };
  const entry = ({ number, description }) =>
    el("li.spread", { "data-key": number }, description, button("Cancel", () => act({ method: "DELETE", path: `roll-calls/arrangements/${number}/` }), "small"));
  const buttons = [call?.state !== "open" && button(extra.title, () => ask(extra)), board.next_roll_call && button(days.title, () => ask(days))];
  return card("Arrangements", el("ul.entries", {}, arrangements.map(entry)), el("div.item", {}, el("div.buttons", {}, buttons)));
}

function render() {
  const call = board.roll_call;
  paint("standing", standing(call));
  paint("banners", banners(board, () => true, board.conditions));
  paint("step", call && conducts(call) ? stepCard(call) : call?.recap && call.recapped && card("Recap", el("p.item", {}, call.recap)));
  paint("confirmations", call?.state !== "open" && confirmationCard(board));
  paint("list", call && listCard(call));
  if (arranges) paint("arrangements", arrangementsCard(call));
}

const loadArrangements = follow("roll-calls/arrangements/", (loaded) => {
  arrangements = loaded;
  render();
});

watchBoard((next) => {
  board = next;
  render();
  if (arranges) loadArrangements();
  refreshPreview();
});
