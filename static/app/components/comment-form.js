// Setting, editing and removing a facility's comment.

import { facilityOf } from "../core/board.js";
import { formatTime, HOUR, now } from "../core/clock.js";
import { el } from "../core/dom.js";
import { makeControl } from "./fields.js";
import { openForm } from "./form-dialog.js";
import { act } from "./receipt.js";
import { callerField, facilityChange } from "./status-requests.js";

export const COMMENT_READERS =
  "Everyone signed in to the region can read it. Most wall screens do not show it, and the public board never does.";
const HOURS_OFFERED = [1, 2, 4, 8, 12, 24];
const UNCHANGED = "unchanged";
const SET_TIME = "set-time";

/**
 * Make the choice of when a comment ends, with a field for a time that shows when it is needed.
 * @param {Facility["comment"]} comment
 * @returns {import("./form-dialog.js").FieldGroup}
 */
function endFields(comment) {
  const choice = makeControl({
    name: "ends",
    label: "Ends",
    type: "choice",
    choices: [
      ...(comment?.until ? [[UNCHANGED, `At ${formatTime(comment.until)}, as before`]] : []),
      ["", "When it is removed"],
      ...HOURS_OFFERED.map((hours) => [String(hours), `In ${hours} hour${hours > 1 ? "s" : ""}`]),
      [SET_TIME, "At a set time"],
    ],
  });
  const time = makeControl({
    name: "until",
    label: "End time",
    hint: "On the region's clock.",
    type: "time",
    onlyIfAsked: true,
  });
  choice.input.addEventListener("change", () => {
    time.node.hidden = choice.read() !== SET_TIME;
  });
  return { node: el("div.stack", {}, choice.node, time.node), controls: [choice, time] };
}

/**
 * Work out the chosen end, or undefined for none.
 * @param {Facility["comment"]} comment
 * @param {FormValues} values
 */
function readEnd(comment, { text, ends, until }) {
  if (!text || !ends) return undefined;
  if (ends === UNCHANGED) return comment?.until;
  if (ends === SET_TIME) return until;
  return new Date(now() + Number(ends) * HOUR).toISOString();
}

/**
 * Open the form for a facility's comment, filled in with the present one.
 * @param {Board} board
 * @param {Facility | string} facility Its row or its slug.
 */
export function openCommentForm(board, facility) {
  const row = typeof facility === "string" ? facilityOf(board, facility) : facility;
  if (!row) return;
  const { comment } = row;
  openForm({
    title: `Comment from ${row.short_name}`,
    intro: COMMENT_READERS,
    fields: [
      {
        name: "text",
        label: "Comment",
        hint: `Never a patient's name.${comment ? " Blank removes the comment." : ""}`,
        type: "paragraph",
        value: comment?.text,
        required: !comment,
      },
      endFields(comment),
      callerField(board),
    ],
    confirm: "Save comment",
    previewed: false,
    precheck: ({ text, ends, until }) => {
      if (!text || ends !== SET_TIME || until) return null;
      return { outcome: "invalid", message: "Give the time when it ends.", missing: ["until"] };
    },
    change: (values) => ({
      ...facilityChange(board, row, "comment"),
      method: "PUT",
      body: {
        text: values.text,
        until: readEnd(comment, values),
        requested_by: values.requested_by,
      },
    }),
  });
}

/**
 * Remove a facility's comment at one tap, with an undo.
 * @param {Board} board
 * @param {Facility} facility
 */
export function removeComment(board, facility) {
  const target = facilityChange(board, facility, "comment");
  const body = { text: facility.comment?.text, until: facility.comment?.until ?? undefined };
  return act({ ...target, method: "DELETE" }, { undo: { ...target, method: "PUT", body } });
}
