// Reporting bed counts, by themselves or in the answer to a roll call.

import { bySlug } from "../core/board.js";
import { openForm } from "./form-dialog.js";
import { CONFIRMED, measureFields, readAnswers } from "./measure-fields.js";
import { measuresOf } from "./measure-values.js";

/**
 * @param {Board} board
 * @param {Schemas["BedRow"]} [beds] The hospital's row. With none, every category is listed.
 * @returns {import("./measure-fields.js").Question[]}
 */
function bedQuestions(board, beds) {
  const measures = beds ? measuresOf(board, beds.slug) : board.measures;
  return board.beds.categories.flatMap(({ slug }) => {
    const measure = bySlug(measures, slug);
    const figure = beds?.figures[slug];
    const last = figure && {
      ...figure,
      value: figure.count,
      text: String(figure.count),
      inputs: null,
    };
    return measure ? { measure, last, name: `beds_${slug}`, faultName: slug } : [];
  });
}

/**
 * List a hospital's bed fields.
 * @param {Board} board
 * @param {Schemas["BedRow"]} beds
 */
export function bedFields(board, beds) {
  const confirmation = { label: "These counts are right", faultName: "beds_checked" };
  return [measureFields(bedQuestions(board, beds), confirmation)];
}

/**
 * @param {Board} board
 * @param {FormValues} values
 */
export function bedBody(board, values) {
  return { beds: readAnswers(bedQuestions(board), values), beds_checked: values[CONFIRMED] };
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
