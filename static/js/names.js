// Looking things up in a board by their slugs.

const find = (rows, slug) => rows.find((row) => row.slug === slug);

export const facilityOf = (board, slug) => find(board.facilities, slug);

export const statusOf = (board, slug) =>
  find(board.legend, slug) ?? { slug, name: slug, colour: "grey", turns_away: "some" };

export const scopeName = (board, slug) =>
  facilityOf(board, slug)?.short_name ?? find(board.sectors, slug)?.name ?? board.region.name;

export const flagsOf = (row, kind) => row.flags.filter((flag) => flag.kind === kind);

export const hospitalAddress = (board, slug) => `/regions/${board.region.slug}/facilities/${slug}/`;

/** Whether a sector counts this hospital by a specialty, and not as an ED. */
const countsBySpecialty = (row, sector) => Boolean(sector?.specialty) && sector.members.includes(row.slug);

/** The server's word on whether an ED is open or, in a specialty sector, its specialty. */
export const isOpen = (row, sector) => (countsBySpecialty(row, sector) ? sector.open_members.includes(row.slug) : row.open);

/** The status that the server says shuts an ED or, in a specialty sector, its specialty. */
export function shutBy(board, row, sector) {
  const slug = countsBySpecialty(row, sector) ? sector.shut_by[row.slug] : row.availability.shut_by;
  return slug ? statusOf(board, slug) : undefined;
}

export const isUnconfirmed = (row) => row.availability.state === "unconfirmed";

/** Null for a hospital that is open. A lapsed closure shuts it with no status. */
export const colourOf = (board, row, sector) => (isUnconfirmed(row) ? "unknown" : (shutBy(board, row, sector)?.colour ?? null));

/** Broken equipment that no honoured status already shows. */
export const bareOutages = (row) => flagsOf(row, "outage").filter((flag) => row.availability.outages.includes(flag.status));

export const specialtyName = (board, sector) => find(board.capabilities, sector.specialty).name;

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
