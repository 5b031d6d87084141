// The drawer of one hospital, from which a dispatcher acts without leaving the board.

import { questionsFor } from "../../alarms/hospital.js";
import {
  banner,
  callButton,
  directionsButton,
  iconButton,
  linkButton,
} from "../../components/basics.js";
import { causesCard, contactsCard, historyCard } from "../../components/facility-history.js";
import { contactText, noteLine, notesOf, presenceText } from "../../components/facility-notes.js";
import { FacilityRecord } from "../../components/facility-record.js";
import { inboundCard } from "../../components/runs.js";
import { badgeLine, badgesOf, headline } from "../../components/status.js";
import { confirmationItem, currentItems, statusChoices } from "../../components/status-controls.js";
import { closeOnBack } from "../../core/back.js";
import { facilityOf } from "../../core/board.js";
import { inZone } from "../../core/clock.js";
import { byId, el, paint } from "../../core/dom.js";
import { actsFor, oversees, pageUrl, viewerOf } from "../../core/page.js";
import { boardOf } from "../../live/boards.js";
import { commentCard, measuresCard } from "./reports.js";

const EPISODES_SHOWN = 5;
const drawer = byId("drawer");
/** @type {{ region: string, facility: string, record: FacilityRecord } | null} */
let selected = null;
let onSelect = () => {};
let releaseBack = () => {};

/** @param {() => void} listener It is called when the drawer opens, closes or changes hospital. */
export function startDrawer(listener) {
  onSelect = listener;
}

/**
 * @param {Board} board
 * @param {Facility} facility
 */
export function isSelected(board, facility) {
  return selected?.region === board.region.slug && selected.facility === facility.slug;
}

/**
 * @param {Board} board
 * @param {Facility} facility
 */
export function selectFacility(board, facility) {
  const region = board.region.slug;
  const mayAct = actsFor(viewerOf(region), facility.slug);
  selected?.record.close();
  const record = new FacilityRecord(
    region,
    facility.slug,
    mayAct ? ["forms", "file"] : ["file"],
    renderDrawer,
  );
  selected = { region, facility: facility.slug, record };
  releaseBack = closeOnBack(closeDrawer);
  onSelect();
  drawer.scrollTo(0, 0);
  drawer.focus();
}

/**
 * Find the button that opens a facility's drawer, if its row is on show.
 * @param {string} region
 * @param {string} facility
 * @returns {HTMLElement | null}
 */
export function rowButton(region, facility) {
  return document.querySelector(`[data-board="${region}"] [data-facility="${facility}"] .row-name`);
}

/** Close the drawer, and put the focus back on its row. Return whether it was open. */
export function closeDrawer() {
  if (!selected) return false;
  const { region, facility } = selected;
  selected.record.close();
  selected = null;
  releaseBack();
  onSelect();
  rowButton(region, facility)?.focus();
  return true;
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @param {FacilityRecord} record
 */
function content(board, facility, record) {
  const viewer = viewerOf(board.region.slug);
  const mayAct = actsFor(viewer, facility.slug);
  const questions = oversees(viewer) ? questionsFor(board, facility, viewer) : [];
  const confirmable = mayAct && !facility.statuses.length;
  // The controls give each reason already.
  const reasons = mayAct ? facility.statuses.map(({ reason }) => reason) : [];
  const notes = el(
    "div.item.compact",
    {},
    !mayAct && badgesOf(board, facility).map(badgeLine),
    notesOf(board, facility)
      .filter(({ text }) => !reasons.includes(text))
      .map(noteLine),
    el("small", {}, confirmable ? presenceText(board, facility) : contactText(board, facility)),
  );
  const controls =
    mayAct &&
    el(
      "ul.items",
      {},
      currentItems(board, facility, record),
      confirmable && confirmationItem(board, facility),
    );
  return el(
    "div.stack",
    { "data-key": `${board.region.slug} ${facility.slug}` },
    el("div.drawer-head", {}, el("h2", {}, facility.name), iconButton("x", "Close", closeDrawer)),
    el(
      "div.buttons.fill",
      {},
      callButton(facility.phone),
      viewer.role === "crew" && directionsButton(facility),
    ),
    questions.length > 0 && el("h3.section-title", {}, "Tell the hospital"),
    questions.map(({ title, text, actions }) => banner("yellow", title, text, actions)),
    el(
      "section.card",
      { "data-key": "status" },
      headline(board, facility, facility.kind_name),
      notes,
      controls,
    ),
    commentCard(board, facility, mayAct),
    mayAct &&
      el("div.stack", { "data-key": "choices" }, statusChoices(board, facility, record, "brief")),
    inboundCard(board, facility, mayAct),
    measuresCard(board, facility, mayAct),
    record.file && [historyCard(board, record.file, EPISODES_SHOWN), causesCard(record.file)],
    contactsCard(facility, record.file),
    linkButton(
      "Hospital details",
      pageUrl(board.region.slug, `facilities/${facility.slug}/`),
      "quiet",
    ),
  );
}

/** @param {LogEvent[]} events Those that have just happened. */
export function renderDrawer(events = []) {
  const board = selected && boardOf(selected.region);
  const facility = board && facilityOf(board, selected?.facility);
  drawer.hidden = !facility;
  if (!selected || !facility) return paint(drawer);
  const { record } = selected;
  record.follow(board, events);
  inZone(board.region.time_zone, () => paint(drawer, content(board, facility, record)));
}
