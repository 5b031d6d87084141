// Opening, widening, updating and closing an incident.

import { formButton } from "../../components/form-dialog.js";
import { isUnacknowledged } from "../../components/incident-table.js";
import { incidentTitle, titlesSentFromHere } from "../../components/incidents.js";
import { bySlug, departmentsOf, facilityOf } from "../../core/board.js";
import { positionOf, splitPosition } from "../../core/distance.js";
import { hospitalPicker } from "./picker.js";

/**
 * Give the scene as it was typed or, failing that, as the hospital that it is near.
 * @param {Board} board
 * @param {FieldValue} typed
 * @param {FieldValue} near
 */
function sceneOf(board, typed, near) {
  return splitPosition(String(typed)) ?? positionOf(facilityOf(board, String(near)));
}

/**
 * @param {Board} board
 * @param {string} kind
 */
export function newIncidentButton(board, kind) {
  const placed = board.facilities
    .filter(positionOf)
    .map(({ slug, short_name: name }) => [slug, `Near ${name}`]);
  const scene = () => {
    const { position, near } = /** @type {HTMLFormElement} */ (
      document.querySelector("dialog form")
    );
    return positionOf(sceneOf(board, position.value, near.value));
  };
  return formButton(
    "New incident",
    () => ({
      fields: [
        {
          name: "title",
          label: "What and where",
          hint: "Such as: Bus crash on I-95 at exit 20.",
          required: true,
        },
        {
          name: "description",
          label: "Details",
          hint: "About how many, and any hazard. Never a patient's name.",
        },
        { name: "drill", label: "This is a drill", type: "confirmation" },
        {
          name: "near",
          label: "Scene",
          type: "choice",
          choices: [["", "Not given, or at the coordinates below"], ...placed],
        },
        { name: "position", label: "Coordinates", hint: "Latitude, longitude." },
        hospitalPicker(board, departmentsOf(board), scene),
      ],
      confirm: "Send MCI alert",
      previewed: false,
      quiet: true,
      change({ near, position, ...values }) {
        titlesSentFromHere.add(values.title);
        return {
          path: "incidents/",
          body: { ...values, location: sceneOf(board, position, near) },
        };
      },
    }),
    kind,
  );
}

/**
 * @param {Board} board
 * @param {Incident} incident
 */
export function incidentButtons(board, incident) {
  const path = `incidents/${incident.number}/`;
  const shared = { title: incidentTitle(incident), previewed: false };
  const unheard = incident.facilities.filter(({ slug }) => isUnacknowledged(board, incident, slug));
  const names = unheard.map(({ name }) => name).join(", ");
  const caution = names && ` A transport is not acknowledged yet at ${names}.`;
  const unasked = departmentsOf(board).filter(({ slug }) => !bySlug(incident.facilities, slug));
  return [
    unasked.length > 0 &&
      formButton(
        "Ask more hospitals",
        () => ({
          ...shared,
          fields: [hospitalPicker(board, unasked, () => positionOf(incident))],
          change: (body) => ({ path: `${path}ask/`, body }),
        }),
        "small",
      ),
    formButton(
      "Update details",
      () => ({
        ...shared,
        fields: [{ name: "description", label: "Details", value: incident.description }],
        change: (body) => ({ method: "PATCH", path, body }),
      }),
      "small",
    ),
    formButton(
      "Close incident",
      () => ({
        ...shared,
        intro: `Hospitals are told to stand down, and nothing more can be recorded.${caution}`,
        change: () => ({ path: `${path}close/` }),
      }),
      "small",
    ),
  ];
}
