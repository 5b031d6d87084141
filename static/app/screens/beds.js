// Every hospital's latest bed counts, each with its age.

import { button, emptyNote } from "../components/basics.js";
import { openBedForm } from "../components/bed-reports.js";
import { measuresOf } from "../components/measure-values.js";
import { bySlug } from "../core/board.js";
import { formatAge } from "../core/clock.js";
import { el, paint } from "../core/dom.js";
import { oversees, viewer } from "../core/page.js";
import { watchBoard } from "../live/boards.js";

function notReportedCell() {
  return el("td", {}, el("small", {}, "not reported"));
}

/** @param {number} count */
function staleCount(count) {
  const value = el("span.measure-text", {}, count);
  const mark = el("span.stale-mark", {}, "Stale");
  return el("span.measure.tight", { "data-state": "stale" }, value, " ", mark);
}

/**
 * @param {Board} board
 * @param {Schemas["BedRow"]} row
 */
function hospitalRow(board, { slug, name, figures, unavailable }) {
  const asked = measuresOf(board, slug);
  const cells = board.beds.categories.map((category) => {
    if (!bySlug(asked, category.slug)) return el("td", {}, el("small", {}, "no ED"));
    const figure = figures[category.slug];
    if (!figure) return notReportedCell();
    return el(
      "td",
      {},
      figure.stale ? staleCount(figure.count) : el("strong", {}, figure.count),
      el("small", {}, `${formatAge(figure.time)} ago`),
    );
  });
  const label = oversees() ? button(name, () => openBedForm(board, slug), "quiet.small") : name;
  const caveat =
    unavailable &&
    el("small", {}, el("strong.urgent", {}, unavailable.label), ". Not in the totals.");
  return el(
    "tr",
    { "data-key": slug, "data-facility": slug },
    el("th", { scope: "row" }, label, caveat),
    cells,
  );
}

/** @param {Board} board */
function bedTable(board) {
  const { categories, facilities } = board.beds;
  const totals = categories.map(({ slug, total, reporting, oldest }) => {
    const isStale = facilities.some(({ figures }) => figures[slug]?.stale);
    if (total === null && isStale) return el("td", {}, el("small", {}, "no fresh count"));
    if (total === null || !oldest) return notReportedCell();
    return el(
      "td",
      {},
      total,
      el("small", {}, `${reporting} of ${board.measure_totals[slug].expected} report`),
      el("small", {}, `oldest ${formatAge(oldest)}`),
    );
  });
  const headings = categories.map(({ name, description }) =>
    el("th", { scope: "col", title: description }, name),
  );
  return el(
    "table.listing.figures",
    {},
    el("thead", {}, el("tr", {}, el("th", { scope: "col" }, "Hospital"), headings)),
    el(
      "tbody",
      {},
      facilities.map((row) => hospitalRow(board, row)),
    ),
    el("tfoot", {}, el("tr", {}, el("th", { scope: "row" }, "Total"), totals)),
  );
}

watchBoard((board) => {
  const own = board.beds.facilities.filter(({ slug }) => viewer.facilities.includes(slug));
  paint(
    "report",
    own.map(({ slug, name }) =>
      button(`Report beds at ${name}`, () => openBedForm(board, slug), "primary"),
    ),
  );
  const none = "This region counts no beds. An admin can add bed categories to the plan.";
  paint("beds", board.beds.categories.length ? bedTable(board) : emptyNote(none));
});
