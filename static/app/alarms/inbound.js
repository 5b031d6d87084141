// The alarms for a crew's alert, such as STEMI, and for its being called off.
// The server keeps no trace of an alert that has ended, so only a page that saw it can tell of that.

import { etaText } from "../components/times.js";
import { formatTime, HOUR, now } from "../core/clock.js";
import { stored } from "../core/storage.js";

/** @typedef {{ region: string, key: string, time: number, text: string }} EndedAlert */

const ENDED_KEPT_FOR = HOUR;
// What is kept in the browser never says which alert it was.
const endedAlerts = stored("ended alerts", /** @type {EndedAlert[]} */ ([]));
/**
 * For each region, the runs that were last seen en route to this person with an alert.
 * @type {Map<string, Run[]>}
 */
const expected = new Map();

/**
 * Say why a run that was expected with an alert no longer is. Empty if it still is, or has arrived.
 * @param {Board} board
 * @param {Run} run
 */
function whyEnded(board, run) {
  const current = board.offloads.find(({ number }) => number === run.number);
  if (current?.facility !== run.facility) return `${run.unit} is no longer en route to you.`;
  const withdrawn = current.stage === "en-route" && !current.alert;
  return withdrawn ? `${run.unit} has withdrawn its alert, and is still en route.` : "";
}

/**
 * Note the alerts that have ended since the last board, and list all that ended lately.
 * @param {Board} board
 * @param {Run[]} alerting
 */
function trackEndings(board, alerting) {
  const region = board.region.slug;
  const known = endedAlerts.get();
  const fresh = (expected.get(region) ?? []).flatMap((run) => {
    const text = whyEnded(board, run);
    const key = `alert ended ${run.number} ${board.revision}`;
    // Another tab may have noted it already.
    const isNew = !known.some((ended) => ended.region === region && ended.key === key);
    return text && isNew ? { region, key, time: now(), text } : [];
  });
  expected.set(
    region,
    alerting.filter((run) => run.stage === "en-route"),
  );
  const recent = [...known, ...fresh].filter(({ time }) => now() - time < ENDED_KEPT_FOR);
  if (fresh.length || recent.length < known.length) endedAlerts.set(recent);
  return recent.filter((ended) => ended.region === region);
}

/**
 * @param {Board} board
 * @param {Viewer} viewer
 * @returns {Alarm[]}
 */
export function inboundAlarms(board, viewer) {
  const alerting = board.offloads.filter(
    (run) => run.alert && viewer.facilities.includes(run.facility),
  );
  /** @type {Alarm[]} */
  const alerts = alerting.map((run) => {
    const place = viewer.facilities.length > 1 ? ` for ${run.facility_name}` : "";
    return {
      key: `inbound ${run.number} ${board.region.inbound_alerts.indexOf(run.alert)}`,
      level: "critical",
      title: `${run.alert} alert${place}.`,
      text: run.arrived
        ? `${run.unit} has arrived.`
        : [`${run.unit} is en route, `, etaText(run), "."],
      dismissible: true,
    };
  });
  /** @type {Alarm[]} */
  const endings = trackEndings(board, alerting).map(({ key, time, text }) => ({
    key,
    level: "warning",
    title: "Inbound alert canceled.",
    text: `${formatTime(time)} ${text}`,
    dismissible: true,
  }));
  return [...alerts, ...endings];
}
