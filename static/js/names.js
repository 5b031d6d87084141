// Looking things up in a board by their slugs.

const find = (rows, slug) => rows.find((row) => row.slug === slug);

export const facilityOf = (board, slug) => find(board.facilities, slug);

export const statusOf = (board, slug) =>
  find(board.legend, slug) ?? { slug, name: slug, colour: "grey", turns_away: "some" };

export const scopeName = (board, slug) =>
  facilityOf(board, slug)?.short_name ?? find(board.sectors, slug)?.name ?? board.region.name;

export const flagsOf = (row, kind) => row.flags.filter((flag) => flag.kind === kind);

export const hospitalAddress = (board, slug) => `/regions/${board.region.slug}/facilities/${slug}/`;

const SEVERITY = ["nobody", "some", "most", "all"];

/** The honoured status that shuts an ED or, in a specialty sector, its specialty. */
export function shutBy(board, row, sector) {
  const rank = (status) => SEVERITY.indexOf(status.turns_away);
  const shuts = (status) => (sector?.specialty ? sector.statuses.includes(status.slug) : rank(status) >= 2);
  const honoured = row.statuses.filter((declared) => declared.honoured).map(({ status }) => statusOf(board, status));
  return honoured.filter(shuts).sort((a, b) => rank(b) - rank(a))[0];
}

/** Null for a hospital that is open. A lapsed closure shuts it with no status. */
export const colourOf = (board, row, sector) =>
  shutBy(board, row, sector)?.colour ?? (flagsOf(row, "closure-lapsed").length ? "unknown" : null);

/** Broken equipment that no honoured status already shows. */
export const bareOutages = (row) =>
  flagsOf(row, "outage").filter((flag) => !row.statuses.some((s) => s.status === flag.status && s.honoured));

/** The forecast begins with the turns that are running. */
export const comingTurns = (rotation) => rotation.forecast.slice(rotation.on_turn.length);

export const placesIn = (sector) => [...sector.members, ...sector.listed];

/** The plan's sectors, and one more for the hospitals that are in none. */
export function allSectors(board) {
  const placed = new Set(board.sectors.flatMap(placesIn));
  const rows = board.facilities.filter((row) => !placed.has(row.slug));
  const others = {
    slug: "_others",
    name: board.sectors.length ? "Other hospitals" : "Hospitals",
    members: rows.map((row) => row.slug),
    listed: [],
    open: rows.filter((row) => row.open).length,
  };
  return rows.length ? [...board.sectors, others] : board.sectors;
}
