// The buttons that change a hospital's status, for its nurse and for dispatch when it calls in.

import { bareOutages, bySlug, statusOf } from "../core/board.js";
import { formatTime, now } from "../core/clock.js";
import { el } from "../core/dom.js";
import { button } from "./basics.js";
import { formButton } from "./form-dialog.js";
import { act } from "./receipt.js";
import { badgeLine, chip, stateName, statusChip, timingOf } from "./status.js";
import {
  allowanceText,
  endStatus,
  facilityChange,
  openPlanningForm,
  openStatusForm,
  renewStatus,
} from "./status-requests.js";
import { deadline } from "./times.js";

/** @import { FacilityRecord } from "./facility-record.js" */
/** @import { Badge } from "./status.js" */

// Diverting comes first, since that is what a nurse comes for. Closing is rare, and comes last.
const CHOICE_ORDER = ["most", "some", "nobody", "all"];

/**
 * @param {string} key
 * @param {Badge} badge
 * @param {string} text
 * @param {Child} actions
 */
function item(key, badge, text, actions) {
  return el(
    "li.item",
    { "data-key": key },
    badgeLine(badge),
    text && el("p.muted", {}, text),
    el("div.buttons", {}, actions),
  );
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {FacilityRecord} record
 * @param {DeclaredStatus} declared
 */
function declaredItem(board, facility, record, declared) {
  const status = statusOf(board, declared.status);
  const form = declared.implied ? undefined : bySlug(record.forms, status.slug);
  const sentences = [
    declared.held && `${declared.held.message}.`,
    declared.held && declared.expires && `The request expires at ${formatTime(declared.expires)}.`,
    declared.implied && "It comes with another status.",
    declared.reason && `Reason: ${declared.reason}.`,
    ...(form?.allowances.map(allowanceText) ?? []),
  ];
  const shown = declared.held
    ? chip(`${status.name}, not in effect`, "grey", "held")
    : statusChip(board, status);
  const known = { declared, authorizers: record.file?.authorisers };
  const actions = form && [
    button(
      status.turns_away === "all" ? "End closure" : `End ${status.name}`,
      () => endStatus(board, facility, status.slug),
      "primary",
    ),
    (declared.expires || declared.update_due) &&
      button("Renew", () => renewStatus(board, facility, status.slug)),
    button("Update details", () => openStatusForm(board, facility, form, known), "quiet"),
  ];
  const reserved = !declared.implied && !form && record.forms.length > 0;
  if (reserved) sentences.push("Someone else sets and ends this.");
  return item(
    status.slug,
    { chip: shown, ...timingOf(declared) },
    sentences.filter(Boolean).join(" "),
    actions,
  );
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {Schemas["PlannedOutage"]} outage
 */
function scheduledItem(board, facility, { number, status, start, end, deferred }) {
  const name = `${statusOf(board, status).name}, ${deferred ? "waiting" : "scheduled"}`;
  const when = end ? `${formatTime(start)} to ${formatTime(end)}` : formatTime(start);
  const change = {
    ...facilityChange(board, facility, `planned-outages/${number}`),
    method: "DELETE",
  };
  return item(
    `planned ${number}`,
    { chip: chip(name, "grey", "unknown"), when },
    deferred
      ? "It is due, but it cannot replace your closure. It begins when you end the closure."
      : "",
    formButton("Cancel the outage", () => ({ change: () => change })),
  );
}

/**
 * List what a hospital is on, has requested and has scheduled, each with its buttons.
 * @param {Board} board
 * @param {Facility} facility
 * @param {FacilityRecord} record
 */
export function currentItems(board, facility, record) {
  const requests = facility.pending.map(({ status, lapses }) =>
    item(
      `pending ${status}`,
      {
        chip: chip(`${statusOf(board, status).name}, requested`, "grey", "unknown"),
        when: ["expires ", deadline(lapses)],
      },
      facility.availability.outages.includes(status)
        ? "Waiting for approval. The board already shows the outage."
        : "Waiting for approval. Until then nothing changes.",
      button("Withdraw", () => endStatus(board, facility, status)),
    ),
  );
  const outages = bareOutages(facility).map((flag) => {
    const status = statusOf(board, flag.status);
    return item(
      `outage ${status.slug}`,
      { chip: statusChip(board, status), when: `out since ${formatTime(flag.since)}` },
      "The outage stays on the board until you say that it is over.",
      button("It works again", () => endStatus(board, facility, status.slug)),
    );
  });
  return [
    facility.statuses.map((declared) => declaredItem(board, facility, record, declared)),
    requests,
    outages,
    facility.planned.map((outage) => scheduledItem(board, facility, outage)),
  ];
}

/**
 * Say when a hospital last confirmed its status. One with a status confirms it by renewing.
 * @param {Board} board
 * @param {Facility} facility
 */
export function confirmationItem(board, facility) {
  const last = facility.confirmed
    ? `Last confirmed ${formatTime(facility.confirmed)}`
    : "Not confirmed yet";
  const confirm = () => act(facilityChange(board, facility, "confirm"));
  const isIdle = facility.availability.state === "open" && !facility.statuses.length;
  const label = `Still ${stateName(board, facility).toLowerCase()}`;
  return el(
    "li.item.compact",
    { "data-key": "confirmation" },
    el("div.spread.muted", {}, last, isIdle && button(label, confirm, "small")),
  );
}

/**
 * Find what stands against a new request, if anything does.
 * @param {Board} board
 * @param {Facility} facility
 * @param {string} status
 */
function restrictionOn(board, facility, status) {
  const applying = board.restrictions.filter(
    (entry) =>
      entry.status === status &&
      entry.facilities.includes(facility.slug) &&
      !(entry.until && Date.parse(entry.until) <= now()),
  );
  return applying.find(({ outcome }) => outcome === "refused") ?? applying.at(0);
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {FacilityRecord} record
 * @param {StatusForm} form
 * @param {{ isMain: boolean, withReasons: boolean }} options
 */
function choiceItem(board, facility, record, form, { isMain, withReasons }) {
  const restriction = restrictionOn(board, facility, form.slug);
  const barred = restriction?.outcome === "refused";
  /** @param {string} [reason] */
  const open = (reason) =>
    openStatusForm(board, facility, form, { reason, authorizers: record.file?.authorisers });
  const warning =
    restriction && `${barred ? "Not allowed now." : "Needs approval."} ${restriction.message}`;
  const reasons = withReasons && !barred ? form.reasons : [];
  return el(
    "li.choice",
    {
      "data-key": form.slug,
      "data-choice": form.slug,
      "data-colour": form.colour,
      "data-main": isMain,
      "data-barred": barred,
    },
    el(
      "button.choice-button",
      { type: "button", "data-key": "button", disabled: barred, onclick: () => open() },
      statusChip(board, form, isMain ? `Request ${form.name}` : form.name),
      withReasons && !barred && el("small", {}, form.description),
    ),
    warning && el("p.choice-warning", {}, warning),
    reasons.length > 0 &&
      el(
        "div.buttons",
        { role: "group", "aria-label": `${form.name}, with a reason` },
        reasons.map((reason) => button(reason, () => open(reason), "small")),
      ),
  );
}

/**
 * List the statuses that a hospital can request. Those that are not allowed now are grayed.
 * @param {Board} board
 * @param {Facility} facility
 * @param {FacilityRecord} record
 * @param {"main" | "others" | "brief"} part The one that a nurse comes for, the rest, or all of them
 *   without their descriptions and one-tap reasons.
 */
export function statusChoices(board, facility, record, part) {
  const ordered = record.forms.toSorted(
    (a, b) => CHOICE_ORDER.indexOf(a.turns_away) - CHOICE_ORDER.indexOf(b.turns_away),
  );
  // Diverting would reopen a hospital that is closed, which nobody should do by habit.
  const mainCount = ["closed", "unconfirmed"].includes(facility.availability.state) ? 0 : 1;
  const parts = {
    main: ordered.slice(0, mainCount),
    others: ordered.slice(mainCount),
    brief: ordered,
  };
  const taken = [...facility.statuses.filter(({ implied }) => !implied), ...facility.pending];
  const free = parts[part].filter((form) => !taken.some(({ status }) => status === form.slug));
  const options = { isMain: part === "main", withReasons: part !== "brief" };
  const items = free.map((form) => choiceItem(board, facility, record, form, options));
  if (!items.length) return null;
  const title = { main: "", others: "Other statuses", brief: "Set a status" }[part];
  return [
    title && el("h2.section-title", {}, title),
    el("ul.choices", { "data-brief": part === "brief" }, items),
  ];
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {FacilityRecord} record
 */
export function schedulingButtons(board, facility, record) {
  const known = { authorizers: record.file?.authorisers };
  const buttons = record.forms
    .filter((form) => form.can_be_planned)
    .map((form) =>
      button(
        `Schedule ${form.name}`,
        () => openPlanningForm(board, facility, form, known),
        "quiet",
      ),
    );
  return el("div.buttons", {}, buttons);
}
