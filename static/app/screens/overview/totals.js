// Adding up regions' boards, as statusboard/overview/totals.py does for the API. The page must do
// its own adding, since only it knows which regions are live on this screen.

/**
 * A measure's total, with what is needed to show it.
 * @typedef {Omit<Schemas["NamedTotal"], "oldest">} Total
 */

const NUMBERS = new Intl.NumberFormat("en-US", { maximumFractionDigits: 6 });

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number | null | undefined} count
 */
function sum(items, count) {
  return items.reduce((total, item) => total + (count(item) ?? 0), 0);
}

/**
 * Write a number as the server does, such as "45 min" or "80%".
 * @param {number} value
 * @param {string | null} unit
 */
function withUnit(value, unit) {
  const gap = /^[\p{L}\p{N}]/u.test(unit ?? "") ? " " : "";
  return NUMBERS.format(value) + gap + (unit ?? "");
}

/**
 * List the totals of a board's measure columns. The server sends only those that the viewer sees.
 * @param {Pick<Board, "measures" | "measure_totals">} board
 * @returns {Total[]}
 */
export function columnTotals({ measures, measure_totals: totals }) {
  return measures.flatMap(({ slug, name, unit, total, shown_on_board: isShown }) =>
    isShown && total !== "none" && Object.hasOwn(totals, slug)
      ? { slug, name, unit, total, ...totals[slug] }
      : [],
  );
}

/**
 * Add up the sums that several regions have under the same slug, name and unit.
 * @param {Board[]} boards
 * @returns {(Total & { regions: number })[]}
 */
export function combineMeasures(boards) {
  /** @type {Map<string, Total[]>} */
  const alike = new Map();
  for (const measure of boards.flatMap(columnTotals)) {
    const key = JSON.stringify([measure.slug, measure.name, measure.unit]);
    if (measure.total === "sum") alike.set(key, [...(alike.get(key) ?? []), measure]);
  }
  const shared = [...alike.values()].filter((totals) => totals.length > 1);
  return shared.map((totals) => {
    const hasValue = totals.some((total) => total.value !== null);
    const value = hasValue ? sum(totals, (total) => total.value) : null;
    return {
      ...totals[0],
      value,
      text: value === null ? "" : withUnit(value, totals[0].unit),
      reporting: sum(totals, (total) => total.reporting),
      stale: sum(totals, (total) => total.stale),
      expected: sum(totals, (total) => total.expected),
      regions: totals.length,
    };
  });
}

/**
 * Add up regions' EDs and ambulances, and their open incidents other than drills.
 * @param {Board[]} boards
 */
export function addRegions(boards) {
  const eds = boards.map((board) => board.counts.eds);
  const ambulances = boards.map((board) => board.counts.ambulances);
  const arrivals = ambulances.flatMap((count) => count.waiting_since ?? []);
  arrivals.sort((a, b) => Date.parse(a) - Date.parse(b));
  return {
    eds: {
      total: sum(eds, (count) => count.total),
      open: sum(eds, (count) => count.open),
      diverting: sum(eds, (count) => count.diverting),
      closed: sum(eds, (count) => count.closed),
      unconfirmed: sum(eds, (count) => count.unconfirmed),
    },
    ambulances: {
      en_route: sum(ambulances, (count) => count.en_route),
      waiting: sum(ambulances, (count) => count.waiting),
      waiting_since: arrivals[0] ?? null,
    },
    incidents: boards.flatMap((board) => board.incidents).filter(({ drill }) => !drill).length,
  };
}
