// The dispatch grid: one line to a hospital, in as many panes side by side as it takes to show all.

import { icon } from "../../components/basics.js";
import { contactSignal } from "../../components/facility-notes.js";
import { memoizedReading, memoizedRow } from "../../components/facility-rows.js";
import {
  hospitalItem,
  neighborsCard,
  openCount,
  sectorConditions,
} from "../../components/sectors.js";
import { neighborChips } from "../../components/status.js";
import { colorOf, isUncounted } from "../../core/board.js";
import { el } from "../../core/dom.js";
import { isSelected, selectFacility } from "./drawer.js";
import { cycleSort, isFiltering, sortOrder } from "./view.js";

/** @import { Column } from "./columns.js" */
/** @import { Group } from "./groups.js" */

/** @param {Column} column */
function headingCell({ key, label, title, kind }) {
  const order = sortOrder();
  const sorted = order.column === key;
  const direction = order.descending ? "descending" : "ascending";
  const arrow = sorted && icon(order.descending ? "arrow-down" : "arrow-up");
  const sort = el(
    "button",
    { type: "button", "data-key": key, title, onclick: () => cycleSort(key) },
    label,
    arrow,
  );
  return el(`th.column-${kind}`, { scope: "col", "aria-sort": sorted && direction }, sort);
}

/** Say what the totals cover, which filters do not change. */
function totalsTitle() {
  return isFiltering() ? "Totals for the whole region, not only these rows" : "Region totals";
}

/**
 * Make the row of totals, under the headings. The columns that have totals come last.
 * @param {Column[]} columns
 */
function totalsRow(columns) {
  const totaled = columns.filter((column) => column.total);
  if (!totaled.length) return null;
  const attributes = { scope: "row", colspan: columns.length - totaled.length };
  return el(
    "tr.totals",
    {},
    el("th", attributes, el("span", {}, totalsTitle())),
    totaled.map(({ key, total }) => el("td.column-measure", { "data-total": key }, total?.())),
  );
}

/**
 * @param {Board} board
 * @param {Facility} facility
 */
function nameButton(board, facility) {
  const attributes = {
    type: "button",
    title: facility.name,
    "aria-expanded": String(isSelected(board, facility)),
  };
  return el("button.row-name", attributes, facility.short_name);
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {Column} column
 */
function bodyCell(board, facility, { key, kind, cell, measure }) {
  const build = () => el(`td.column-${kind}`, { "data-column": key }, cell?.(facility));
  return measure ? memoizedReading(board, facility, measure, build) : build();
}

/**
 * @param {Board} board
 * @param {Column[]} columns
 * @param {Facility} facility
 * @param {{ color: string | null, listed: boolean, unseen: boolean, selected: boolean }} marks
 */
function facilityRow(board, columns, facility, { color, listed, unseen, selected }) {
  const attributes = {
    "data-facility": facility.slug,
    "data-colour": color,
    "data-unseen": unseen,
    "data-selected": selected,
    onclick: () => selectFacility(board, facility),
  };
  const mark =
    listed && el("span.listed", { title: "Listed in this sector, but not counted" }, "*");
  return el(
    "tr",
    attributes,
    el("th.column-name", { scope: "row" }, el("div", {}, nameButton(board, facility), mark)),
    columns.slice(1).map((column) => bodyCell(board, facility, column)),
  );
}

/**
 * @param {Board} board
 * @param {Column[]} columns
 * @param {Group} group
 * @param {Set<string | null>} changed The hospitals with changes that are not acknowledged.
 */
function groupBody(board, columns, group, changed) {
  const { title, sector, countedElsewhere } = group;
  const uncounted = group.facilities.filter((facility) => isUncounted(facility, sector)).length;
  const heading = el(
    "tr.group-heading",
    {},
    el(
      "th",
      { scope: "rowgroup", colspan: columns.length },
      el(
        "div",
        {},
        el("span.group-name", {}, title),
        sector && openCount(board, sector),
        countedElsewhere?.length
          ? el("span.count", {}, `with ${countedElsewhere.join(", ")}`)
          : null,
        sector && sectorConditions(board, sector),
        uncounted > 0 && el("span.count.uncounted", {}, "* not counted"),
      ),
    ),
  );
  const columnKeys = columns.map(({ key }) => key);
  const rows = group.facilities.map((facility) => {
    const marks = {
      color: colorOf(board, facility, sector),
      listed: isUncounted(facility, sector),
      unseen: changed.has(facility.slug),
      selected: isSelected(board, facility),
    };
    return memoizedRow(board, facility, { inputs: [columnKeys, marks] }, () =>
      facilityRow(board, columns, facility, marks),
    );
  });
  const neighbors = group.neighbors?.map((neighbor) =>
    el(
      "tr",
      { "data-neighbor": neighbor.slug },
      // A neighbor has no columns, so its full name can take the room that it needs.
      el(
        "td.column-name",
        { colspan: columns.length },
        el(
          "div",
          {},
          el("span.row-name", { title: neighbor.name }, neighbor.name),
          neighborChips(neighbor),
        ),
      ),
    ),
  );
  return el("tbody", { "data-sector": sector?.slug }, title && heading, rows, neighbors);
}

/**
 * @param {Board} board
 * @param {Column[]} columns
 * @param {Group[]} groups
 * @param {Set<string | null>} changed
 * @param {ReturnType<typeof import("./layout.js").sizeColumns>} sizes
 */
export function gridPane(board, columns, groups, changed, sizes) {
  const { size, showsClockTime, scrolls, widths } = sizes;
  const table = el(
    "table.grid",
    {
      "aria-label": groups.map(({ title }) => title || "Hospitals").join(", "),
      "data-size": size,
      "data-clock-time": showsClockTime,
    },
    el(
      "colgroup",
      {},
      widths.map((width) => el("col", { width })),
    ),
    el("thead", {}, el("tr", {}, columns.map(headingCell)), totalsRow(columns)),
    groups.map((group) => groupBody(board, columns, group, changed)),
  );
  return el("div.pane", { "data-scrolls": scrolls }, table);
}

/**
 * Show the totals as a list that opens, where the screen is too narrow for a grid.
 * @param {Column[]} columns
 */
export function phoneTotals(columns) {
  const items = columns.flatMap(({ key, label, total }) => {
    const value = total?.();
    return value ? el("div", {}, el("dt", {}, label), el("dd", { "data-total": key }, value)) : [];
  });
  if (!items.length) return null;
  return el(
    "details.card",
    { "data-key": "_totals" },
    el("summary.card-head", {}, totalsTitle()),
    el("dl.answers.measure-list", {}, items),
  );
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {Schemas["MeasureDefinition"][]} measures
 */
function phoneItem(board, facility, measures) {
  const item = hospitalItem(board, facility, {
    name: nameButton(board, facility),
    aside: contactSignal(board, facility),
    measures,
  });
  item.onclick = () => selectFacility(board, facility);
  return item;
}

/**
 * Show one group as a list, where the screen is too narrow for a grid.
 * @param {Board} board
 * @param {Column[]} columns Those of measures decide which values it shows.
 * @param {Group} group
 */
export function phoneList(board, columns, { key, title, sector, facilities, neighbors }) {
  if (neighbors) return neighborsCard(board);
  const measures = columns.flatMap(({ measure }) => measure ?? []);
  const items = facilities.map((facility) =>
    memoizedRow(board, facility, { inputs: [measures, isSelected(board, facility)] }, () =>
      phoneItem(board, facility, measures),
    ),
  );
  const count = sector ? openCount(board, sector) : el("span.count", {}, facilities.length);
  return el(
    "section.card",
    { "data-key": key, "data-sector": sector?.slug },
    el("h2.card-head", {}, title, count),
    el("ul.hospitals", {}, items),
  );
}
