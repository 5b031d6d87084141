// Reporting bed counts, by themselves or in the answer to a roll call.

import { bySlug } from "../core/board.js";
import { formatAge } from "../core/clock.js";
import { openForm } from "./form-dialog.js";

// No slug has an underscore, so these names cannot clash with a status's questions.
const PREFIX = "beds_";

/**
 * List a hospital's bed fields. They start blank, since an old count sent again would look fresh.
 * @param {Board} board
 * @param {Schemas["BedRow"]} beds
 * @returns {Field[]}
 */
export function bedFields(board, beds) {
  /** @type {Field[]} */
  const fields = board.beds.categories.map(({ slug, name, description }) => {
    const figure = beds.figures[slug];
    const last = figure ? `Last: ${figure.count}, ${formatAge(figure.time)} ago.` : "";
    return {
      name: PREFIX + slug,
      faultName: slug,
      label: name,
      type: "number",
      hint: `${description} ${last}`,
    };
  });
  fields.push({
    name: "counts_checked",
    faultName: "beds_checked",
    label: "These counts are right",
    type: "confirmation",
    onlyIfAsked: true,
  });
  return fields;
}

/**
 * @param {Board} board
 * @param {FormValues} values
 */
export function bedBody(board, values) {
  /** @type {Record<string, FieldValue | null>} */
  const beds = {};
  for (const { slug } of board.beds.categories) {
    const count = values[PREFIX + slug] ?? "";
    if (count !== "") beds[slug] = count === "-" ? null : count;
  }
  return { beds, beds_checked: values.counts_checked };
}

/**
 * @param {Board} board
 * @param {string} facility
 */
export function openBedForm(board, facility) {
  const beds = bySlug(board.beds.facilities, facility);
  if (!beds) return;
  openForm({
    title: `Beds at ${beds.name}`,
    intro: "Leave blank what you have not counted. Zero is a count. A dash withdraws the last one.",
    fields: bedFields(board, beds),
    confirm: "Report",
    previewed: false,
    change: (values) => ({ path: `beds/${facility}/`, body: bedBody(board, values) }),
  });
}
