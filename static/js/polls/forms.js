// Answering: a roll call, a bed report, an incident. Hospitals and those who act for them share these.

import { read } from "../api.js";
import { age } from "../clock.js";
import { button } from "../dom.js";
import { facilityOf, flagsOf, isUnconfirmed, statusOf } from "../names.js";
import { act, ask } from "../requests.js";
import { body as statusBody, fields as statusFields } from "../status-form.js";
import { TRIAGE, incidentTitle, sayPatients, sayUnavailable } from "./words.js";

// No slug has an underscore, so these names cannot clash with a status's questions.
const bedField = (slug) => `beds_${slug}`;
const bedsOf = (board, slug) => board.beds.facilities.find((row) => row.slug === slug);

/** They start blank, since sending an old figure again would make it look fresh. */
function bedFields(board, slug) {
  const { figures } = bedsOf(board, slug);
  const last = (figure) => (figure ? `Last: ${figure.count}, ${age(figure.time)} ago.` : "");
  return [
    ...board.beds.categories.map(({ slug, name: label, description }) => ({ name: bedField(slug), faultOf: slug, label, type: "number", hint: `${description} ${last(figures[slug])}` })),
    { name: "figures_checked", faultOf: "beds_checked", label: "These figures are right", type: "confirmation", onlyIfAsked: true },
  ];
}

function bedBody(board, values) {
  const given = board.beds.categories.filter(({ slug }) => (values[bedField(slug)] ?? "") !== "");
  const beds = Object.fromEntries(given.map(({ slug }) => [slug, values[bedField(slug)] === "-" ? null : values[bedField(slug)]]));
  return { beds, beds_checked: values.figures_checked };
}

export const askForBeds = (board, slug) =>
  ask({
    title: `Beds at ${bedsOf(board, slug).name}`,
    intro: "Leave blank what you have not counted. Zero is a figure. A dash takes the last figure back.",
    fields: bedFields(board, slug),
    confirm: "Report",
    previewed: false,
    change: (values) => ({ path: `beds/${slug}/`, body: bedBody(board, values) }),
  });

/** `adding` is a status that the hospital is not on yet, which needs its form. */
async function answerRollCall(board, entry, { label, statuses, adding }, { byPhone, quiet }) {
  const call = board.roll_call;
  const path = `roll-calls/${call.number}/answers/${entry.slug}/`;
  const withBeds = call.augmented && bedsOf(board, entry.slug);
  if (!adding && !withBeds && !byPhone) return act({ path, body: { statuses } }, { quiet });
  const forms = adding ? await read(`facilities/${entry.slug}/forms/`).catch(() => []) : [];
  const form = forms.find(({ slug }) => slug === adding);
  ask({
    title: `${entry.name}: ${label}`,
    fields: [
      ...(form ? statusFields(form, { askCaller: false }) : []),
      ...(withBeds ? bedFields(board, entry.slug) : []),
      byPhone && { name: "phone_note", label: "Note", hint: "Why it did not answer the radio." },
    ],
    confirm: "Record the answer",
    previewed: Boolean(adding),
    change(values) {
      const { reason, authorized_by, answers } = form ? statusBody(form, values) : {};
      const beds = withBeds ? bedBody(board, values) : {};
      return { path, body: { statuses, reason, authorized_by, answers, ...beds, by_phone: byPhone, note: values.phone_note }, previewed: { path, body: { statuses } } };
    },
  });
}

/** The words for "no change". A request that waits or is overridden is not called a status. */
function sayUnchanged(board, row, held) {
  const names = (statuses) => statuses.map(({ name }) => name).join(" and ");
  const inEffect = held.filter(({ slug }) => row.statuses.some(({ status, honoured }) => status === slug && honoured));
  const requested = held.filter((status) => !inEffect.includes(status));
  const words = [inEffect.length && names(inEffect), requested.length && `requesting ${names(requested)}`].filter(Boolean);
  return held.length ? `Still ${words.join(", and ")}` : board.region.open_name;
}

/** What a facility can say, with "no change" first. */
function possibleAnswers(board, entry) {
  const row = facilityOf(board, entry.slug);
  if (!row) return [{ label: "Acknowledge" }];
  const held = [...row.statuses.filter(({ implied }) => !implied), ...row.pending].map(({ status }) => statusOf(board, status));
  const slugs = (statuses) => statuses.map(({ slug }) => slug);
  const besideOpen = held.filter((status) => status.turns_away === "some");
  const instead = (status) => [...held.filter((other) => !status.line || other.line !== status.line), status];
  const adding = (status, label = status.name) => ({ label, statuses: slugs(instead(status)), adding: status.slug });
  // After a lapse, "no change" is the closure again. Any answer without it reopens the hospital.
  const lapsed = isUnconfirmed(row) && board.legend.find(({ slug }) => flagsOf(row, "closure-lapsed").some(({ status }) => status === slug));
  const unchanged = isUnconfirmed(row) ? lapsed && adding(lapsed, `Still ${lapsed.name}`) : { label: sayUnchanged(board, row, held), statuses: slugs(held) };
  return [
    unchanged,
    (isUnconfirmed(row) || besideOpen.length < held.length) && { label: board.region.open_name, statuses: slugs(besideOpen) },
    ...board.legend.filter((status) => !held.includes(status) && status !== lapsed).map((status) => adding(status)),
  ].filter(Boolean);
}

export const answerButtons = (board, entry, options = {}) =>
  possibleAnswers(board, entry).map((answer, position) => button(answer.label, () => answerRollCall(board, entry, answer, options), position ? "" : (options.first ?? "primary")));

const counts = (known) => TRIAGE.map(({ kind, label }) => ({ name: kind, label, type: "number", value: known?.[kind] }));

export function askForRoom(incident, offer) {
  const sent = TRIAGE.some(({ kind }) => offer.sent[kind]) ? ` Count those already sent: ${sayPatients(offer.sent)}.` : "";
  ask({
    title: incidentTitle(incident),
    intro: `${incident.description} How many patients can ${offer.name} take in all?${sent}`,
    fields: counts(offer.can_take),
    confirm: "Send the answer",
    previewed: false,
    change: (body) => ({ path: `incidents/${incident.number}/answers/${offer.slug}/`, body }),
  });
}

export const askForTransport = (incident, offer) =>
  ask({
    title: `${incident.drill ? "DRILL: " : ""}Patients sent to ${offer.name}`,
    intro: offer.unavailable ? sayUnavailable(offer.unavailable) : offer.left ? `Room left: ${sayPatients(offer.left)}.` : "It has not said what it can take.",
    fields: [...counts(), { name: "unit", label: "Unit", hint: "Optional. Never a patient's name." }],
    confirm: "Record them",
    previewed: false,
    change: (values) => ({
      path: `incidents/${incident.number}/sent/${offer.slug}/`,
      body: Object.fromEntries(Object.entries(values).filter(([, value]) => value !== "")),
    }),
  });
