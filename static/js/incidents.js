// Mass-casualty polls: who can take how many, who is silent, and what has been sent where.

import { follow, page } from "./api.js";
import { chip, statusChip } from "./chips.js";
import { age, clockTime } from "./clock.js";
import { button, card, el, paint } from "./dom.js";
import { watchBoard } from "./live.js";
import { facilityOf, shutBy } from "./names.js";
import { banner } from "./panels.js";
import { askForRoom, askForTransport } from "./polls/forms.js";
import { hospitalPicker } from "./polls/picker.js";
import { readPosition } from "./positions.js";
import { TRIAGE, incidentTitle, sayPatients } from "./polls/words.js";
import { act, ask } from "./requests.js";

let board = null;
let past = [];

const address = (incident) => `/regions/${page.region}/incidents/${incident.number}/`;
const route = (incident, rest = "") => `incidents/${incident.number}/${rest}`;

function openIncident() {
  const field = (name) => document.querySelector(`dialog [name=${name}]`).value;
  const sceneOf = (position, near) => {
    const { latitude, longitude } = facilityOf(board, near) ?? {};
    return readPosition(position) ?? (near ? { latitude, longitude } : null);
  };
  const placed = board.facilities.filter((row) => row.latitude !== null);
  ask({
    title: "New incident",
    fields: [
      { name: "title", label: "What and where", hint: "Such as: Bus crash on the ring road." },
      { name: "description", label: "Details", hint: "Optional. About how many, and any hazard. Never a patient's name." },
      { name: "drill", label: "This is a drill", type: "confirmation" },
      { name: "near", label: "Scene", type: "choice", choices: [["", "Not given, or at the position below"], ...placed.map((row) => [row.slug, `Near ${row.short_name}`])] },
      { name: "position", label: "Position", hint: "Optional. Latitude, longitude." },
      hospitalPicker(board, board.facilities, () => sceneOf(field("position"), field("near"))),
    ],
    confirm: "Alarm the hospitals",
    previewed: false,
    change: ({ near, position, ...values }) => ({ path: "incidents/", body: { ...values, location: sceneOf(position, near) } }),
  });
}

function controls(incident) {
  const unasked = board.facilities.filter((row) => !incident.facilities.some(({ slug }) => slug === row.slug));
  const opens = (label, form) => button(label, () => ask({ title: incidentTitle(incident), confirm: label, previewed: false, ...form() }));
  return [
    unasked.length > 0 &&
      opens("Ask more hospitals", () => ({
        fields: [hospitalPicker(board, unasked, () => (incident.latitude === null ? null : incident))],
        change: (body) => ({ path: route(incident, "ask/"), body }),
      })),
    opens("Update the details", () => ({
      fields: [{ name: "description", label: "Details", value: incident.description }],
      change: (body) => ({ method: "PATCH", path: route(incident), body }),
    })),
    opens("Close the incident", () => ({ intro: "Its alarms stop, and nothing more can be recorded.", change: () => ({ path: route(incident, "close/") }) })),
  ];
}

function offerRow(incident, offer) {
  const row = facilityOf(board, offer.slug);
  const shut = row && shutBy(board, row);
  const { unavailable } = offer;
  const standing = unavailable && unavailable.reason !== "closed" ? chip(unavailable.label, "unknown", "unknown") : shut && statusChip(shut);
  const figure = ({ kind }) => {
    const left = offer.left[kind];
    return el("td", {}, el(`strong${left < 0 ? ".urgent" : ""}`, {}, left < 0 ? `${-left} over` : String(left)), el("small", {}, `${offer.sent[kind]} of ${offer.can_take[kind]} sent`));
  };
  const sentAnyway = TRIAGE.some(({ kind }) => offer.sent[kind]) && el("small", {}, `Sent: ${sayPatients(offer.sent)}`);
  const silent = el("td", { colspan: 3 }, chip(`Silent for ${age(offer.asked)}`, "unknown", "unknown"), offer.phone && el("small", {}, `Call ${offer.phone}`), sentAnyway);
  const uncounted = el("td", { colspan: 3 }, el("strong", {}, "Room not counted"), sentAnyway);
  const facts = [offer.kilometres !== null && `${offer.kilometres} km in a straight line`, offer.answered && `answered ${clockTime(offer.answered)}`];
  return el(
    "tr",
    { "data-key": offer.slug, "data-facility": offer.slug },
    el("th", { scope: "row" }, offer.name, " ", standing, el("small", {}, facts.filter(Boolean).join(" · "))),
    unavailable ? uncounted : offer.left ? TRIAGE.map(figure) : silent,
    page.oversees && el("td.actions", {}, row && el("div.buttons", {}, button("Send", () => askForTransport(incident, offer), "small"), button("Enter answer", () => askForRoom(incident, offer), "small"))),
  );
}

function incidentCard(incident) {
  const anyone = incident.facilities.some((offer) => offer.answered);
  const tally = ({ kind, label, colour }) =>
    el("div.tally", { "data-colour": colour, "data-kind": kind }, label, el("strong", {}, anyone ? String(incident.left[kind]) : "?"), el("small", {}, `left: ${incident.sent[kind]} sent, ${incident.can_take[kind]} offered`));
  const transport = (sent) => {
    const { name } = incident.facilities.find(({ slug }) => slug === sent.facility);
    const undo = () => act({ method: "DELETE", path: route(incident, `transports/${sent.number}/`) });
    return el("li.spread", { "data-key": sent.number }, `${clockTime(sent.time)} ${sent.unit || "Sent"} to ${name}: ${sayPatients(sent)}`, page.oversees && button("Take back", undo, "quiet.small"));
  };
  const headings = ["Hospital", ...TRIAGE.map(({ label }) => label), page.oversees && el("span.spoken", {}, "Actions")].filter(Boolean);
  const silence = incident.silent.length ? `${incident.silent.length} of ${incident.facilities.length} silent.` : "All have answered.";
  return el(
    "section.card.incident",
    { "data-key": incident.number, "data-incident": incident.number },
    banner(incident.drill ? "teal" : "red", incidentTitle(incident), `Since ${clockTime(incident.opened)}. ${silence} ${incident.description}`),
    el("div.item", {}, el("div.tallies", {}, TRIAGE.map(tally))),
    el(
      "div.scrolls",
      { tabindex: 0, role: "region", "aria-label": `Hospitals for incident ${incident.number}` },
      el("table.listing.figures", {}, el("thead", {}, el("tr", {}, headings.map((text) => el("th", { scope: "col" }, text)))), el("tbody", {}, incident.facilities.map((offer) => offerRow(incident, offer)))),
    ),
    el("ol.entries", {}, incident.transports.toReversed().map(transport)),
    el("div.item", {}, el("div.buttons", {}, page.oversees && controls(incident), el("a.button.quiet", { href: address(incident) }, "Timeline"))),
  );
}

function render() {
  const closed = past.filter((incident) => incident.closed);
  const entry = (incident) => el("li.spread", {}, el("a.button.quiet.small", { href: address(incident) }, incidentTitle(incident)), el("span.muted", {}, clockTime(incident.opened)));
  const none = el("p.muted", {}, `No incident is open.${page.oversees ? " Open one to ask hospitals how many patients they can take." : ""}`);
  paint("start", page.oversees && button("New incident", openIncident, board.incidents.length ? "" : "primary"));
  paint("incidents", board.incidents.length ? board.incidents.map(incidentCard) : none);
  paint("past", closed.length > 0 && card("Closed", el("ul.entries", {}, closed.map(entry))));
}

const loadPast = follow("incidents/?drills=true", (loaded) => {
  past = loaded;
  render();
});

watchBoard((next) => {
  const numbers = (shown) => shown?.incidents.map(({ number }) => number).join();
  const changed = numbers(board) !== numbers(next);
  board = next;
  render();
  if (changed) loadPast();
});
