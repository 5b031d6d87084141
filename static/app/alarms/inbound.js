// The alarms for a crew's alert, such as STEMI, and for its being called off.
// The server keeps no trace of an alert that has ended, so only a page that saw it can tell of that.

import { etaText } from "../components/times.js";
import { formatTime, HOUR, now } from "../core/clock.js";
import { stored } from "../core/storage.js";

/**
 * @typedef {Pick<Run, "number" | "unit" | "facility"> & {
 *   region: string, revision: number, time: number
 * }} EndedAlert
 */

const ENDED_KEPT_FOR = HOUR;
// What is kept in the browser never says which alert it was.
const endedAlerts = stored("ended alerts", /** @type {EndedAlert[]} */ ([]));
/**
 * For each region, the runs that were last seen en route to this person with an alert.
 * @type {Map<string, Run[]>}
 */
const expected = new Map();

/**
 * Find a unit's run as it is now, even a later one, if it is with the same hospital.
 * @param {Board} board
 * @param {Pick<Run, "unit" | "facility">} run
 */
function stillComing(board, { unit, facility }) {
  return board.offloads.findLast((run) => run.unit === unit && run.facility === facility);
}

/**
 * Whether a run that was expected with an alert has lost it or gone elsewhere, before arriving.
 * @param {Board} board
 * @param {Run} run
 */
function hasEnded(board, run) {
  const current = stillComing(board, run);
  return !current || (current.stage === "en-route" && !current.alert);
}

/**
 * Say what has become of an alert, by how its run stands now.
 * @param {Board} board
 * @param {EndedAlert} ended
 */
function describeEnding(board, ended) {
  const current = stillComing(board, ended);
  if (!current) return `${ended.unit} is no longer en route to you.`;
  if (current.number !== ended.number)
    return `${ended.unit} canceled its earlier transport to you.`;
  const progress = current.arrived ? "has arrived" : "is still en route";
  return `${ended.unit} has withdrawn its alert, and ${progress}.`;
}

/**
 * Note the alerts that have ended since the last board, and list those that ended lately and have
 * not been sent again.
 * @param {Board} board
 * @param {Run[]} alerting
 */
function trackEndings(board, alerting) {
  const { revision } = board;
  const region = board.region.slug;
  /** @param {EndedAlert} ended */
  const isOver = (ended) => {
    // Another tab may have noted an ending that this one's board has yet to show.
    const isSeen = ended.region === region && ended.revision <= revision;
    const sentAgain = isSeen && stillComing(board, ended)?.alert;
    return sentAgain || now() - ended.time > ENDED_KEPT_FOR;
  };
  const known = endedAlerts.get();
  const kept = known.filter((ended) => !isOver(ended));
  /** @param {Run} run */
  const isNoted = ({ unit, facility }) =>
    kept.some(
      (ended) => ended.region === region && ended.unit === unit && ended.facility === facility,
    );
  const fresh = (expected.get(region) ?? [])
    .filter((run) => hasEnded(board, run) && !isNoted(run))
    .map(({ number, unit, facility }) => ({
      number,
      unit,
      facility,
      region,
      revision,
      time: now(),
    }));
  expected.set(
    region,
    alerting.filter((run) => run.stage === "en-route"),
  );
  const recent = [...kept, ...fresh];
  if (fresh.length || kept.length < known.length) endedAlerts.set(recent);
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
  const endings = trackEndings(board, alerting).map((ended) => ({
    key: `alert ended ${ended.number} ${ended.revision}`,
    level: "warning",
    title: "Inbound alert canceled.",
    text: `${formatTime(ended.time)} · ${describeEnding(board, ended)}`,
    dismissible: true,
  }));
  return [...alerts, ...endings];
}
