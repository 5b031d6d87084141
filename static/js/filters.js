// Narrowing the board, by the form and by the keyboard. The filters live in the address.

import { el, paint } from "./dom.js";
import { allSectors, isOpen } from "./names.js";

const form = document.getElementById("filters");
const NAMES = ["q", "sector", "capability", "status"];
const chosen = new URLSearchParams(location.search);
const value = (name) => chosen.get(name) ?? "";
const plain = (text) => text.normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

// Beside the plan's own statuses. No slug has an underscore.
const STANDINGS = {
  _open: ["Open", isOpen],
  _shut: ["Not open", (row, sector) => !isOpen(row, sector)],
  _any: ["Anything to note", (row) => row.statuses.length + row.flags.length + row.pending.length > 0],
};

export const filtering = () => NAMES.some(value);

export const showsSector = (board, sector) => ["", `${board.region.slug} ${sector.slug}`].includes(value("sector"));

export function showsRow(row, sector) {
  const [capability, status] = [value("capability"), value("status")];
  const hasStatus = STANDINGS[status]?.[1] ?? (() => [...row.statuses, ...row.flags].some((s) => s.status === status));
  return (
    [row.name, row.short_name, row.slug].some((name) => plain(name).includes(plain(value("q")))) &&
    (!capability || row.capabilities.includes(capability)) &&
    (!status || hasStatus(row, sector))
  );
}

export function showChoices(boards) {
  const named = (part) => boards.flatMap((board) => board[part].map(({ slug, name }) => [slug, name]));
  const sectors = boards.flatMap((board) =>
    allSectors(board).map((sector) => [`${board.region.slug} ${sector.slug}`, boards.length > 1 ? `${board.region.name}: ${sector.name}` : sector.name]),
  );
  const standings = Object.entries(STANDINGS).map(([key, [name]]) => [key, name]);
  for (const [name, all, choices] of [
    ["sector", "All sectors", sectors],
    ["capability", "Any capability", named("capabilities")],
    ["status", "Any status", [...standings, ...named("legend")]],
  ]) {
    paint(`${name}-filter`, [...new Map([["", all], ...choices])].map(([key, text]) => el("option", { value: key }, text)));
    form.elements[name].value = value(name);
  }
}

let changed = () => {};

function apply(values) {
  for (const name of NAMES) {
    if (values[name]) chosen.set(name, values[name]);
    else chosen.delete(name);
  }
  history.replaceState(null, "", chosen.toString() ? `?${chosen}` : location.pathname);
  changed();
}

export function clearFilters() {
  form.elements.q.value = "";
  apply({});
}

const hospitalLinks = () => [...document.querySelectorAll(".hospitals th a")];

function moveByKey(event) {
  const links = hospitalLinks();
  const at = links.indexOf(event.target);
  if (event.key === "Escape" && !event.target.closest("dialog")) {
    clearFilters();
  } else if (event.key === "/" && event.altKey) {
    form.elements.q.select();
  } else if (["ArrowDown", "ArrowUp"].includes(event.key) && (at >= 0 || event.target === form.elements.q)) {
    (links[at + (event.key === "ArrowDown" ? 1 : -1)] ?? form.elements.q).focus();
  } else {
    return;
  }
  event.preventDefault();
}

export function watchFilters(callback) {
  changed = callback;
  form.elements.q.value = value("q");
  form.oninput = ({ target }) => apply({ ...Object.fromEntries(chosen), [target.name]: target.value });
  form.onsubmit = (event) => {
    event.preventDefault();
    hospitalLinks()[0]?.click();
  };
  document.addEventListener("keydown", moveByKey);
}
