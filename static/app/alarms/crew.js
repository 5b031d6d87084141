// The alarms of a crew, about the run that it is on.

import { linkButton } from "../components/basics.js";
import { destinationOf, ownRun } from "../components/runs.js";
import { statusOf } from "../core/board.js";
import { minutesSince } from "../core/clock.js";
import { page, pageUrl } from "../core/page.js";

/**
 * @param {Board} board
 * @param {Viewer} viewer
 * @returns {Alarm[]}
 */
export function crewAlarms(board, viewer) {
  const run = viewer.role === "crew" ? ownRun(board) : undefined;
  const title = run && runWarning(board, run);
  if (!run || !title) return [];
  const enRoute = run.stage === "en-route";
  const crewPage = page.screen !== "crew" && linkButton("My unit", pageUrl(viewer.region, "crew/"));
  return [
    {
      key: `run ${run.number} ${title}`,
      level: enRoute ? "critical" : "warning",
      title,
      text: enRoute && "Get advice on another destination.",
      actions: crewPage,
      dismissible: true,
    },
  ];
}

/**
 * Say what a crew must know about its run: a change at its destination, or a long wait there.
 * @param {Board} board
 * @param {Run} run
 */
export function runWarning(board, run) {
  const { name, state, facility } = destinationOf(board, run);
  if (run.stage === "arrived" && run.arrived && facility) {
    const waited = minutesSince(run.arrived);
    return board.ladder.findLast(({ minutes }) => waited >= minutes)?.message ?? "";
  }
  if (run.stage !== "en-route") return "";
  if (state === "closed" || state === "unconfirmed") return `${name} is closed.`;
  if (!facility) return state === "diverting" ? `${name} is diverting.` : "";
  const names = statusesSinceLeaving(board, facility, run).map((status) => status.name);
  return names.length ? `${name} is now on ${names.join(" and ")}.` : "";
}

/**
 * List the statuses that turn anyone away, and that the crew did not know of when it left.
 * @param {Board} board
 * @param {Facility} facility
 * @param {Run} run
 */
function statusesSinceLeaving(board, facility, run) {
  return facility.statuses.flatMap((declared) => {
    const status = statusOf(board, declared.status);
    const beganSince = Date.parse(declared.since) > Date.parse(run.en_route ?? "");
    const shuts = status.slug === facility.availability.shut_by;
    const isNews = shuts || (beganSince && status.turns_away !== "nobody");
    return declared.honoured && isNews && !run.diverting.includes(status.name) ? status : [];
  });
}
