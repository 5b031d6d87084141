// The dispatch grid: one line to a hospital, in as many panes side by side as it takes to show all.

import { icon } from "../../components/basics.js";
import { contactSignal } from "../../components/facility-notes.js";
import {
  hospitalItem,
  neighborsCard,
  openCount,
  sectorConditions,
} from "../../components/sectors.js";
import { neighborChips } from "../../components/status.js";
import { colorOf } from "../../core/board.js";
import { el } from "../../core/dom.js";
import { isSelected, selectFacility } from "./drawer.js";
import { cycleSort, sortOrder } from "./view.js";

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
 * @param {Column[]} columns
 * @param {Group} group
 * @param {Set<string | null>} changed The hospitals with changes that are not acknowledged.
 */
function groupBody(board, columns, group, changed) {
  const { title, sector, countedElsewhere } = group;
  const uncounted = group.facilities.filter(({ slug }) => sector?.listed.includes(slug)).length;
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
  const rows = group.facilities.map((facility) => {
    const listed = sector?.listed.includes(facility.slug);
    const attributes = {
      "data-key": facility.slug,
      "data-facility": facility.slug,
      "data-colour": colorOf(board, facility, sector),
      "data-unseen": changed.has(facility.slug),
      "data-selected": isSelected(board, facility),
      onclick: () => selectFacility(board, facility),
    };
    const mark =
      listed && el("span.listed", { title: "Listed in this sector, but not counted" }, "*");
    const cells = columns
      .slice(1)
      .map(({ key, kind, cell }) =>
        el(`td.column-${kind}`, { "data-column": key }, cell?.(facility)),
      );
    return el(
      "tr",
      attributes,
      el("th.column-name", { scope: "row" }, el("div", {}, nameButton(board, facility), mark)),
      cells,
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
export function gridPane(board, columns, groups, changed, { size, showsClockTime, widths }) {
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
    el("thead", {}, el("tr", {}, columns.map(headingCell))),
    groups.map((group) => groupBody(board, columns, group, changed)),
  );
  return el("div.pane", {}, table);
}

/**
 * Show one group as a list, where the screen is too narrow for a grid.
 * @param {Board} board
 * @param {Group} group
 */
export function phoneList(board, { key, title, sector, facilities, neighbors }) {
  if (neighbors) return neighborsCard(board);
  const items = facilities.map((facility) => {
    const item = hospitalItem(board, facility, {
      name: nameButton(board, facility),
      aside: contactSignal(board, facility),
    });
    item.onclick = () => selectFacility(board, facility);
    return item;
  });
  const count = sector ? openCount(board, sector) : el("span.count", {}, facilities.length);
  return el(
    "section.card",
    { "data-key": key, "data-sector": sector?.slug },
    el("h2.card-head", {}, title, count),
    el("ul.hospitals", {}, items),
  );
}
