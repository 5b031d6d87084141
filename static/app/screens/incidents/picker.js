// Choosing the hospitals for an incident: one by one, by sector, or by distance from the scene.

import { button } from "../../components/basics.js";
import { stateName } from "../../components/status.js";
import { allSectors, placesIn } from "../../core/board.js";
import { distanceUnit, kilometersBetween, positionOf } from "../../core/distance.js";
import { el } from "../../core/dom.js";

const RADII = [5, 10, 25, 50];

/**
 * @param {Board} board
 * @param {Facility[]} facilities Those on offer.
 * @param {() => import("../../core/distance.js").Position | null} scene
 * @returns {Control}
 */
export function hospitalPicker(board, facilities, scene) {
  const unit = distanceUnit(board);
  const fault = el("small.urgent");
  const chosen = el("small", { role: "status" });
  const options = facilities.map((facility) => {
    const box = /** @type {HTMLInputElement} */ (el("input", { type: "checkbox" }));
    const state = !facility.open && el("small", {}, stateName(board, facility));
    box.onchange = showChosen;
    return {
      facility,
      box,
      label: el("label.tick", {}, box, el("span", {}, facility.short_name, state)),
    };
  });

  function showChosen() {
    const names = options
      .filter(({ box }) => box.checked)
      .map(({ facility }) => facility.short_name);
    chosen.textContent = names.length ? `${names.length} chosen: ${names.join(", ")}.` : "";
  }

  /** @param {(facility: Facility) => boolean} isWanted */
  function check(isWanted) {
    fault.textContent = "";
    for (const { facility, box } of options) box.checked ||= isWanted(facility);
    showChosen();
  }

  function clear() {
    for (const { box } of options) box.checked = false;
    showChosen();
  }

  /** @param {number} radius */
  function checkWithin(radius) {
    const center = scene();
    if (!center) {
      fault.textContent = "Give the scene's location first.";
      return;
    }
    check((facility) => {
      const position = positionOf(facility);
      return position !== null && kilometersBetween(center, position) <= radius * unit.kilometers;
    });
    const unplaced = facilities.filter((facility) => !positionOf(facility));
    if (unplaced.length) {
      fault.textContent = `No location on file: ${unplaced.map((facility) => facility.short_name).join(", ")}.`;
    }
    chosen.scrollIntoView({ block: "nearest" });
  }

  const shortcuts = [
    button("All", () => check(() => true), "small"),
    allSectors(board).map((sector) =>
      button(sector.name, () => check(({ slug }) => placesIn(sector).includes(slug)), "small"),
    ),
    RADII.map((radius) =>
      button(`Within ${radius} ${unit.name}`, () => checkWithin(radius), "small"),
    ),
    button("None", clear, "small"),
  ];
  return {
    name: "facilities",
    required: true,
    node: el(
      "fieldset.stack",
      {},
      el("legend", {}, "Hospitals to ask"),
      el("div.buttons", {}, shortcuts),
      fault,
      chosen,
      el(
        "div.ticks",
        {},
        options.map(({ label }) => label),
      ),
    ),
    read: () => options.filter(({ box }) => box.checked).map(({ facility }) => facility.slug),
    mark(text) {
      fault.textContent = text ?? "";
      if (text) fault.scrollIntoView({ block: "center" });
    },
  };
}
