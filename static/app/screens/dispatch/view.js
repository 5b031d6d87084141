// How the dispatcher has narrowed and arranged the board. It lives in the address, and can be saved.

import { button, iconButton } from "../../components/basics.js";
import { allSections, isNoteworthy, isOpen, placesIn } from "../../core/board.js";
import { byId, el, paint } from "../../core/dom.js";
import { page } from "../../core/page.js";
import { stored } from "../../core/storage.js";
import { matchesQuery } from "./search.js";
import { hasService, isServiceOut } from "./services.js";

/** @import { Column } from "./columns.js" */

const ALWAYS_SHOWN = ["name", "ed"];
const FILTERS = ["q", "sector", "capability", "status"];
/**
 * Offered beside the plan's own statuses. No slug has an underscore.
 * @type {Record<string, { name: string, test: (facility: Facility, open: boolean) => boolean }>}
 */
const STATES = {
  _open: { name: "Open", test: (facility, open) => facility.is_ed && open },
  _shut: { name: "Not open", test: (facility, open) => facility.is_ed && !open },
  _any: { name: "Anything to note", test: isNoteworthy },
};
const form = /** @type {HTMLFormElement} */ (byId("filters"));
const savedViews = stored(
  `views ${page.region}`,
  /** @type {{ name: string, query: string }[]} */ ([]),
);
const settings = new URLSearchParams(location.search);
let onChange = () => {};

/** @param {string} name */
function setting(name) {
  return settings.get(name) ?? "";
}

function writeAddress() {
  history.replaceState(history.state, "", settings.size ? `?${settings}` : location.pathname);
}

/** @param {Record<string, string>} changes */
function update(changes) {
  for (const [name, value] of Object.entries(changes)) {
    if (value) settings.set(name, value);
    else settings.delete(name);
  }
  writeAddress();
  onChange();
}

export function isFiltering() {
  return FILTERS.some(setting);
}

export function clearFilters() {
  form.q.value = "";
  update(Object.fromEntries(FILTERS.map((name) => [name, ""])));
}

/** Give the column that the board is sorted by. With none, it is grouped by sector. */
export function sortOrder() {
  const text = setting("sort");
  return { column: text.replace(/^-/, ""), descending: text.startsWith("-") };
}

/**
 * Sort by a column, then the other way, and then by sector again.
 * @param {string} column
 */
export function cycleSort(column) {
  const next = { [column]: `-${column}`, [`-${column}`]: "" };
  update({ sort: next[setting("sort")] ?? column });
}

function hiddenKeys() {
  return setting("hide").split(",").filter(Boolean);
}

/** @param {Column} column */
export function isColumnShown({ key }) {
  return ALWAYS_SHOWN.includes(key) || !hiddenKeys().includes(key);
}

/** @param {string} key */
function toggleColumn(key) {
  const hidden = new Set(hiddenKeys());
  if (!hidden.delete(key)) hidden.add(key);
  update({ hide: [...hidden].join(",") });
}

/**
 * Offer the columns that can be hidden. One that several regions have is offered once.
 * @param {Column[]} columns
 */
export function renderColumnChoices(columns) {
  const optional = columns.filter(({ key }) => !ALWAYS_SHOWN.includes(key));
  const distinct = [...new Map(optional.map((column) => [column.key, column])).values()];
  const choices = distinct.map((column) => {
    const { key, label } = column;
    const checked = isColumnShown(column);
    const box = el("input", { type: "checkbox", checked, oninput: () => toggleColumn(key) });
    return el("label.tick", { "data-key": key }, box, label);
  });
  const hidden = distinct.filter((column) => !isColumnShown(column));
  paint("column-choices", choices);
  paint("hidden-columns", hidden.length > 0 && `(${hidden.length} hidden)`);
  byId("columns").hidden = !choices.length;
}

/**
 * @param {Board} board
 * @param {Sector} sector
 */
function sectorKey(board, sector) {
  return `${board.region.slug} ${sector.slug}`;
}

/**
 * Find the sector that the board is narrowed to, if it is one of this region's.
 * @param {Board} board
 */
export function chosenSector(board) {
  return allSections(board).find((sector) => sectorKey(board, sector) === setting("sector"));
}

/** @param {Facility} facility */
export function isFoundByName({ name, short_name: shortName, slug, aliases }) {
  return matchesQuery(setting("q"), [name, shortName, slug, ...aliases]);
}

/** @param {Facility} facility */
function isFoundByComment({ comment }) {
  return comment !== null && matchesQuery(setting("q"), [comment.text]);
}

/**
 * List a region's hospitals that pass the filters. With a service chosen, open means open for it.
 * @param {Board} board
 */
export function shownFacilities(board) {
  const sector = chosenSector(board);
  if (setting("sector") && !sector) return [];
  const capability = setting("capability");
  const status = setting("status");
  /** @param {Facility} facility */
  const holdsStatus = ({ statuses, flags }) =>
    [...statuses, ...flags].some((entry) => entry.status === status);
  /** @param {Facility} facility */
  const countsAsOpen = (facility) =>
    capability ? !isServiceOut(facility, capability) : isOpen(facility, sector);
  const hasStatus = Object.hasOwn(STATES, status) ? STATES[status].test : holdsStatus;
  return board.facilities.filter(
    (facility) =>
      (isFoundByName(facility) || isFoundByComment(facility)) &&
      (!sector || placesIn(sector).includes(facility.slug)) &&
      (!capability || hasService(board, facility, capability)) &&
      (!status || hasStatus(facility, countsAsOpen(facility))),
  );
}

/**
 * @param {string} name
 * @param {string} everything
 * @param {[string, string][]} choices
 */
function offerFilter(name, everything, choices) {
  const options = new Map([["", everything], ...choices]);
  // A saved view may name what the plan has since dropped. The list must still show that it applies.
  if (!options.has(setting(name))) options.set(setting(name), "No longer in the plan");
  paint(
    form[name],
    [...options].map(([value, text]) => el("option", { value }, text)),
  );
  form[name].value = setting(name);
}

/** @param {Board[]} boards */
export function renderFilters(boards) {
  /** @type {(entry: { slug: string, name: string }) => [string, string]} */
  const option = ({ slug, name }) => [slug, name];
  const sectors = boards.flatMap((board) => {
    const prefix = boards.length > 1 ? `${board.region.name}: ` : "";
    return allSections(board).map((sector) =>
      option({ slug: sectorKey(board, sector), name: prefix + sector.name }),
    );
  });
  const states = Object.entries(STATES).map(([slug, { name }]) => option({ slug, name }));
  offerFilter("sector", "All sectors", sectors);
  offerFilter(
    "capability",
    "Any service",
    boards.flatMap((board) => board.capabilities.map(option)),
  );
  offerFilter("status", "Any status", [
    ...states,
    ...boards.flatMap((board) => board.legend.map(option)),
  ]);
}

function renderSavedViews() {
  const items = savedViews.get().map((view) => {
    const forget = () => {
      savedViews.set(savedViews.get().filter(({ name }) => name !== view.name));
      renderSavedViews();
    };
    const open = button(
      view.name,
      () => location.assign(location.pathname + view.query),
      "quiet.small",
    );
    return el("li.spread", {}, open, iconButton("x", `Delete the view ${view.name}`, forget));
  });
  const none = el(
    "li.muted",
    {},
    "Filter and sort the board, then save it here. Views stay in this browser.",
  );
  paint("saved-views", items.length ? items : none);
}

/** @param {SubmitEvent} event */
function saveView(event) {
  event.preventDefault();
  const field = /** @type {HTMLInputElement} */ (byId("view-name"));
  const name = field.value.trim();
  const others = savedViews.get().filter((view) => view.name !== name);
  savedViews.set([...others, { name, query: location.search }]);
  field.value = "";
  renderSavedViews();
}

/** @param {() => void} listener It is called whenever the view changes. */
export function startView(listener) {
  onChange = listener;
  form.q.value = setting("q");
  form.oninput = ({ target }) => {
    const { name, value } = /** @type {HTMLInputElement} */ (target);
    update({ [name]: value });
  };
  byId("save-view").onsubmit = saveView;
  // Back from the drawer returns to an older address, but not to an older view.
  window.addEventListener("popstate", writeAddress);
  renderSavedViews();
}
