// Reporting a facility's measures.

import { bySlug, facilityOf } from "../core/board.js";
import { el } from "../core/dom.js";
import { openForm } from "./form-dialog.js";
import { CONFIRMED, checkAnswers, measureFields, readAnswers } from "./measure-fields.js";
import { measuresOf, readingOf } from "./measure-values.js";
import { showReceipt } from "./receipt.js";
import { callerField } from "./status-requests.js";

/**
 * Replace each formula among some measures' slugs with the measures that it is worked out from.
 * @param {Board} board
 * @param {string[]} slugs
 * @returns {string[]}
 */
export function withoutFormulas(board, slugs) {
  const found = new Set(slugs);
  // A set's loop also visits what is added during it.
  for (const slug of found) {
    for (const input of bySlug(board.measures, slug)?.inputs ?? []) found.add(input);
  }
  return [...found].filter((slug) => bySlug(board.measures, slug)?.type !== "formula");
}

/**
 * List the measures that a facility enters, which are all of its own but the formulas.
 * @param {Board} board
 * @param {string} facility
 */
export function reportedBy(board, facility) {
  return measuresOf(board, facility).filter(({ type }) => type !== "formula");
}

/**
 * List the measures that a facility is asked to report again.
 * @param {Board} board
 * @param {Facility} facility
 */
export function staleMeasures(board, facility) {
  return reportedBy(board, facility.slug).filter(({ slug }) => readingOf(facility, slug)?.stale);
}

/**
 * Open the form in which a facility reports its measures.
 * @param {Board} board
 * @param {Facility | string} facility Its row or its slug.
 * @param {string[]} [slugs] Limits the form to these measures. A formula stands for its inputs.
 * @param {{ intro?: string, warning?: string }} [words] For a form that answers a request.
 */
export function openMeasureForm(board, facility, slugs, { intro, warning } = {}) {
  const slug = typeof facility === "string" ? facility : facility.slug;
  const row = facilityOf(board, slug);
  const name = row?.short_name ?? bySlug(board.beds.facilities, slug)?.name ?? slug;
  const target = { region: board.region.slug, path: `facilities/${slug}/measures/` };
  const wanted = slugs && withoutFormulas(board, slugs);
  const questions = reportedBy(board, slug)
    .filter((measure) => wanted?.includes(measure.slug) ?? true)
    .map((measure) => ({
      measure,
      last: row && readingOf(row, measure.slug),
      name: `value_${measure.slug}`,
      faultName: `values.${measure.slug}`,
    }));
  if (!questions.length) {
    return showReceipt(target, { outcome: "invalid", message: `${name} has nothing to report.` });
  }
  openForm({
    title: `Measures at ${name}`,
    intro: `${intro ?? "What you leave blank stays as it is."} Zero is a value.`,
    fields: [
      warning && { node: el("p.urgent", {}, el("strong", {}, warning)), controls: [] },
      measureFields(questions, { label: "These values are right", faultName: "checked" }),
      callerField(board),
    ],
    confirm: "Report",
    previewedWhileTyping: true,
    precheck: (values) => checkAnswers(questions, values),
    change: (values) => {
      const body = { values: readAnswers(questions, values), requested_by: values.requested_by };
      return {
        ...target,
        body: { ...body, checked: values[CONFIRMED] },
        preview: { ...target, body: { ...body, checked: true } },
      };
    },
  });
}
