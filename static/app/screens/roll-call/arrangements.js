// Extra roll calls, swapped hosts and orders for bed counts.

import { button, card } from "../../components/basics.js";
import { formButton } from "../../components/form-dialog.js";
import { act } from "../../components/receipt.js";
import { departmentsOf } from "../../core/board.js";
import { el } from "../../core/dom.js";

/**
 * @param {Board} board
 * @returns {(Field | false)[]}
 */
function hostAndBedsFields(board) {
  const hospitals = departmentsOf(board).map(({ slug, short_name: name }) => [slug, name]);
  return [
    {
      name: "host",
      label: "Host",
      type: "choice",
      choices: [["", "As the plan says"], ...hospitals],
    },
    board.beds.categories.length > 0 && {
      name: "augmented",
      label: "Ask for bed counts too",
      type: "confirmation",
    },
  ];
}

/** @param {Board} board */
function extraCallButton(board) {
  return formButton("Start an extra roll call", () => ({
    fields: hostAndBedsFields(board),
    confirm: "Start it now",
    quiet: true,
    change: (values) => ({ path: "roll-calls/", body: { ...values, host: values.host || null } }),
  }));
}

/** @param {Board} board */
function arrangeButton(board) {
  return formButton("Swap the host, or order bed counts", () => ({
    fields: [
      { name: "first_day", label: "First day", type: "date", required: true },
      { name: "last_day", label: "Last day", type: "date", required: true },
      { name: "times", label: "Only at", hint: "Such as 08:00, 16:00." },
      ...hostAndBedsFields(board),
    ],
    confirm: "Arrange it",
    previewed: false,
    change: (values) => ({
      path: "roll-calls/arrangements/",
      body: {
        ...values,
        host: values.host || null,
        times: String(values.times)
          .split(/[\s,]+/)
          .filter(Boolean),
      },
    }),
  }));
}

/**
 * @param {Board} board
 * @param {Schemas["ArrangementRow"][]} arrangements
 */
export function arrangementsCard(board, arrangements) {
  const items = arrangements.map(({ number, description }) => {
    const cancel = () => act({ method: "DELETE", path: `roll-calls/arrangements/${number}/` });
    return el("li.spread", { "data-key": number }, description, button("Cancel", cancel, "small"));
  });
  const buttons = [
    board.roll_call?.state !== "open" && extraCallButton(board),
    board.next_roll_call && arrangeButton(board),
  ];
  return card(
    "Schedule changes",
    el("ul.entries", {}, items),
    el("div.item", {}, el("div.buttons", {}, buttons)),
  );
}
