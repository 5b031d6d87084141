// The alarm that asks a facility to report its stale measures again.

import { button } from "../components/basics.js";
import { openMeasureForm, staleMeasures } from "../components/measure-form.js";
import { MINUTE } from "../core/clock.js";

/**
 * Make one alarm for all of them. Once acknowledged, it comes back when another goes stale.
 * @param {Board} board
 * @param {Facility} facility
 * @returns {Alarm[]}
 */
export function staleAlarms(board, facility) {
  const stale = staleMeasures(board, facility);
  if (!stale.length) return [];
  const deadlines = stale.map(
    ({ slug, stale_after_minutes: minutes }) =>
      Date.parse(facility.measures[slug].time ?? "") + (minutes ?? 0) * MINUTE,
  );
  const slugs = stale.map(({ slug }) => slug);
  const subject = stale.length === 1 ? `${stale[0].name} is` : `${stale.length} measures are`;
  return [
    {
      key: `stale ${Math.max(...deadlines)}`,
      level: "notice",
      title: `${subject} stale.`,
      actions: button("Report again", () => openMeasureForm(board, facility, slugs)),
      dismissible: true,
    },
  ];
}
