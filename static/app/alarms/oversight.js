// The alarms of those who watch a whole region.

import { asSentence, callButton, linkButton } from "../components/basics.js";
import { incidentTitle, titlesSentFromHere } from "../components/incidents.js";
import { deadline } from "../components/times.js";
import { flagsOf, scopeName, shutBy, statusOf } from "../core/board.js";
import { formatTime } from "../core/clock.js";
import { oversees, page, pageUrl } from "../core/page.js";

const ON_DUTY = ["dispatcher", "duty-officer"];

/**
 * @param {Board} board
 * @param {Viewer} viewer
 * @returns {Alarm[]}
 */
export function oversightAlarms(board, viewer) {
  if (!oversees(viewer)) return [];
  const alarms = [
    ...incidentAlarms(board),
    ...(ON_DUTY.includes(viewer.role) ? closureAlarms(board) : []),
    ...(board.powers[viewer.role]?.decides_requests ? requestAlarms(board) : []),
  ];
  return alarms.map((alarm) => ({ ...alarm, dismissible: true }));
}

/**
 * Link to the page that deals with an alarm, unless this is it.
 * @param {Board} board
 * @param {string} screen
 * @param {string} label
 */
function linkTo(board, screen, label) {
  const here = page.screen === screen && page.region === board.region.slug;
  return !here && linkButton(label, pageUrl(board.region.slug, `${screen}/`));
}

/**
 * @param {Board} board
 * @returns {Alarm[]}
 */
function incidentAlarms(board) {
  return board.incidents.map((incident) => ({
    key: `incident ${incident.number}`,
    level: "critical",
    drill: incident.drill,
    ownDoing: titlesSentFromHere.has(incident.title),
    title: `${incidentTitle(incident)}.`,
    text: `Opened at ${formatTime(incident.opened)}. ${incident.description}`,
    actions: linkTo(board, "incidents", "Open"),
  }));
}

/**
 * @param {Board} board
 * @returns {Alarm[]}
 */
function closureAlarms(board) {
  /** @type {Alarm[]} */
  const alarms = [];
  for (const facility of board.facilities) {
    const actions = callButton(facility.phone);
    const [lapse] = flagsOf(facility, "closure-lapsed");
    const closing = facility.availability.state === "closed" && shutBy(board, facility);
    const closure = closing && facility.statuses.find(({ status }) => status === closing.slug);
    if (closure) {
      alarms.push({
        key: `closed ${facility.slug} ${closure.since}`,
        level: "critical",
        title: `${facility.short_name} closed.`,
        text: `Not accepting any patients, as of ${formatTime(closure.since)}. ${asSentence(closure.reason)}`,
        actions,
      });
    } else if (lapse) {
      alarms.push({
        key: `lapsed ${facility.slug} ${lapse.since}`,
        level: "warning",
        title: `${facility.short_name}: closure expired, not confirmed.`,
        text: "Call to ask whether it is open.",
        actions,
      });
    }
  }
  return alarms;
}

/**
 * @param {Board} board
 * @returns {Alarm[]}
 */
function requestAlarms(board) {
  return board.queue.map((request) => ({
    key: `request ${request.facility} ${request.status} ${request.since}`,
    level: "warning",
    title: `${scopeName(board, request.facility)} requests ${statusOf(board, request.status).name}.`,
    text: ["It expires at ", deadline(request.lapses)],
    actions: linkTo(board, "desk", "Review"),
  }));
}
