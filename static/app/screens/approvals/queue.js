// The requests that wait for a decision, each small enough to decide from a phone's first screen.

import { callButton, emptyNote } from "../../components/basics.js";
import { detailValue } from "../../components/facility-notes.js";
import { formButton } from "../../components/form-dialog.js";
import { statusChip } from "../../components/status.js";
import { allowanceText } from "../../components/status-requests.js";
import { countdown } from "../../components/times.js";
import { facilityOf, scopeName, statusOf } from "../../core/board.js";
import { formatTime } from "../../core/clock.js";
import { el } from "../../core/dom.js";

/** @typedef {Schemas["QueuedRequest"]} QueuedRequest */

/**
 * @param {Board} board
 * @param {QueuedRequest} request
 */
function decisionButtons(board, request) {
  const title = `${scopeName(board, request.facility)}: ${statusOf(board, request.status).name}`;
  const path = `facilities/${request.facility}/statuses/${request.status}`;
  /** @type {Field | false} */
  const reopen = request.rivals.length > 0 && {
    name: "reopen",
    label: "Open another hospital to make room",
    type: "choice",
    choices: [
      ["", "No, make an exception"],
      ...request.rivals.map((slug) => [slug, scopeName(board, slug)]),
    ],
  };
  const approve = formButton(
    "Approve",
    () => ({
      title,
      fields: [reopen, { name: "reason", label: "Reason", hint: "It goes into the log." }],
      change: (values) => ({
        path: `${path}/approve/`,
        body: { reason: values.reason, reopen: values.reopen ? [values.reopen] : [] },
      }),
    }),
    "primary",
  );
  const deny = formButton("Deny", () => ({
    title,
    fields: [
      {
        name: "reason",
        label: "Reason",
        hint: "The hospital sees it, and it goes into the log.",
        suggestions: ["No other hospital can cover", "Criteria not met", "Call me"],
      },
    ],
    change: (body) => ({ path: `${path}/deny/`, body }),
  }));
  return [approve, deny];
}

/** @param {QueuedRequest} request */
function requestDetails(request) {
  const facts = [
    ["Requested at", formatTime(request.since)],
    ["Expires at", formatTime(request.lapses)],
    ["Authorized by", request.authorized_by],
    ...request.details.map((detail) => [detail.label, detailValue(detail)]),
  ];
  const given = facts.filter(([, value]) => value);
  return el(
    "details",
    {},
    el("summary", {}, "What the hospital reported"),
    el(
      "dl.facts",
      {},
      given.map(([label, value]) => el("div", {}, el("dt", {}, label), el("dd", {}, value))),
    ),
  );
}

/**
 * @param {Board} board
 * @param {QueuedRequest} request
 * @param {boolean} decides
 */
function requestCard(board, request, decides) {
  const status = statusOf(board, request.status);
  const obstacles = request.obstacles.length ? request.obstacles : ["No rule blocks it now."];
  const isOutage = facilityOf(board, request.facility)?.availability.outages.includes(status.slug);
  const outage = isOutage ? "The board shows its equipment as out, whatever you decide." : "";
  return el(
    "li.card.request",
    { "data-key": `${request.facility} ${request.status}`, "data-colour": status.colour },
    el(
      "div.request-head",
      {},
      el("h2", {}, scopeName(board, request.facility)),
      el("span.when", {}, countdown(request.lapses), " left"),
    ),
    el("div.line", {}, statusChip(board, status), request.reason),
    el("p.muted", {}, [...obstacles, ...request.allowances.map(allowanceText), outage].join(" ")),
    el(
      "div.buttons.fill",
      {},
      decides && decisionButtons(board, request),
      callButton(facilityOf(board, request.facility)?.phone, "Call"),
    ),
    requestDetails(request),
  );
}

/**
 * @param {Board} board
 * @param {boolean} decides Whether the viewer's role approves and denies.
 */
export function requestQueue(board, decides) {
  if (!board.queue.length) {
    return el(
      "div.card",
      {},
      emptyNote(
        "No request is waiting. One that needs approval will sound an alarm and appear here.",
      ),
    );
  }
  return el(
    "ul.stack",
    {},
    board.queue.map((request) => requestCard(board, request, decides)),
  );
}
