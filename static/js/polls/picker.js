// Choosing the hospitals for an incident: by hand, by sector, or by distance from the scene.

import { button, el } from "../dom.js";
import { allSectors, isUnconfirmed, placesIn, shutBy } from "../names.js";
import { kilometres } from "../positions.js";

/** A ready-made field for `ask`. `scene()` gives the incident's position, if it has one. */
export function hospitalPicker(board, rows, scene) {
  const boxes = rows.map((row) => el("input", { type: "checkbox", value: row.slug }));
  const fault = el("small.urgent");
  const tick = (wanted) => rows.forEach((row, n) => (boxes[n].checked ||= wanted(row)));
  const label = (row, n) => el("label.tick", {}, boxes[n], el("span", {}, row.short_name, el("small", {}, isUnconfirmed(row) ? "Closure lapsed, not confirmed" : shutBy(board, row)?.name)));

  function tickWithin(km) {
    const from = scene();
    const known = Number.isFinite(kilometres(from ?? {}, { latitude: 0, longitude: 0 }));
    const unplaced = rows.filter((row) => row.latitude === null).map((row) => row.short_name);
    if (known) tick((row) => row.latitude !== null && kilometres(from, row) <= km);
    fault.textContent = known ? (unplaced.length ? `These have no position: ${unplaced.join(", ")}.` : "") : "Give the scene's position first.";
  }

  const shortcuts = [
    button("All", () => tick(() => true), "small"),
    allSectors(board).map((sector) => button(sector.name, () => tick((row) => placesIn(sector).includes(row.slug)), "small")),
    [5, 10, 25, 50].map((km) => button(`Within ${km} km`, () => tickWithin(km), "small")),
    button("None", () => boxes.forEach((box) => (box.checked = false)), "small"),
  ];
  return {
    name: "facilities",
    node: el("fieldset.stack", {}, el("legend", {}, "Hospitals to ask"), el("div.buttons", {}, shortcuts), fault, el("div.ticks", {}, rows.map(label))),
    read: () => boxes.filter((box) => box.checked).map((box) => box.value),
    mark: (text) => (fault.textContent = text ?? ""),
  };
}
