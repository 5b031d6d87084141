// Looking things up in a board. Whether a hospital is open is the server's word, never worked out.

/**
 * @template {{ slug: string }} T
 * @param {T[]} rows
 * @param {string | null | undefined} slug
 */
export function bySlug(rows, slug) {
  return rows.find((row) => row.slug === slug);
}

/**
 * @param {Board} board
 * @param {string | null | undefined} slug
 */
export function facilityOf(board, slug) {
  return bySlug(board.facilities, slug);
}

/**
 * List the rows that are emergency departments.
 * @param {Board} board
 */
export function departmentsOf(board) {
  return board.facilities.filter((facility) => facility.is_ed);
}

/**
 * List the rows to which an ambulance can take a patient.
 * @param {Board} board
 */
export function receivingFacilities(board) {
  return board.facilities.filter((facility) => facility.kind !== "dispatch-centre");
}

/**
 * Name a facility for a list of choices, with its kind if it is not an ED.
 * @param {Facility} facility
 */
export function nameWithKind({ short_name: name, is_ed: isEd, kind_name: kind }) {
  return isEd ? name : `${name} (${kind})`;
}

/**
 * Say how many of a region's EDs are open, as "12 of 14".
 * @param {Board} board
 */
export function openOfAll(board) {
  const departments = departmentsOf(board);
  return `${departments.filter((facility) => facility.open).length} of ${departments.length}`;
}

/**
 * Find a status. One that the plan has since dropped goes by its slug.
 * @param {Board} board
 * @param {string | null} slug
 * @returns {Status}
 */
export function statusOf(board, slug) {
  const name = slug ?? "";
  /** @type {Status} */
  const dropped = {
    slug: name,
    name,
    colour: "grey",
    turns_away: "some",
    line: null,
    description: "",
    closes: [],
  };
  return bySlug(board.legend, slug) ?? dropped;
}

/**
 * Name a hospital, a sector or the region.
 * @param {Board} board
 * @param {string} slug
 */
export function scopeName(board, slug) {
  const name = facilityOf(board, slug)?.short_name ?? bySlug(board.sectors, slug)?.name;
  return name ?? board.region.name;
}

/**
 * @param {Facility} facility
 * @param {string} kind
 */
export function flagsOf(facility, kind) {
  return facility.flags.filter((flag) => flag.kind === kind);
}

/** @param {Status} status */
export function shutsEd(status) {
  return status.turns_away === "most" || status.turns_away === "all";
}

/**
 * Whether a sector counts this hospital by a specialty, and not as an ED.
 * @param {Facility} facility
 * @param {Sector} [sector]
 * @returns {sector is Sector}
 */
function countsBySpecialty(facility, sector) {
  return Boolean(sector?.specialty && sector.members.includes(facility.slug));
}

/**
 * Whether an ED is open or, in a specialty sector, its specialty.
 * @param {Facility} facility
 * @param {Sector} [sector]
 */
export function isOpen(facility, sector) {
  if (countsBySpecialty(facility, sector)) return sector.open_members.includes(facility.slug);
  return facility.open;
}

/**
 * Find the status that shuts an ED or, in a specialty sector, its specialty.
 * @param {Board} board
 * @param {Facility} facility
 * @param {Sector} [sector]
 */
export function shutBy(board, facility, sector) {
  const slug = countsBySpecialty(facility, sector)
    ? sector.shut_by[facility.slug]
    : facility.availability.shut_by;
  return slug ? statusOf(board, slug) : undefined;
}

/**
 * Whether a hospital's closure expired, and nobody has said since how it stands.
 * @param {Facility} facility
 */
export function isUnconfirmed(facility) {
  return facility.availability.state === "unconfirmed";
}

/**
 * Give the color of whatever shuts a hospital, or null if it is open.
 * @param {Board} board
 * @param {Facility} facility
 * @param {Sector} [sector]
 */
export function colorOf(board, facility, sector) {
  return isUnconfirmed(facility) ? "unknown" : (shutBy(board, facility, sector)?.colour ?? null);
}

/**
 * List a hospital's broken equipment that no status in effect already shows.
 * @param {Facility} facility
 */
export function bareOutages(facility) {
  const { outages } = facility.availability;
  return flagsOf(facility, "outage").filter((flag) => outages.includes(flag.status ?? ""));
}

/**
 * Whether there is anything to know about a hospital other than that it is open.
 * @param {Facility} facility
 */
export function isNoteworthy(facility) {
  return facility.statuses.length + facility.flags.length + facility.pending.length > 0;
}

/**
 * Rank a hospital by how bad its state is, the worst lowest.
 * @param {Facility} facility
 */
export function severityRank(facility) {
  const rank = ["closed", "unconfirmed", "diverting"].indexOf(facility.availability.state);
  if (rank >= 0) return rank;
  return isNoteworthy(facility) ? 3 : 4;
}

/**
 * List a rotation's turns that have not begun.
 * @param {Rotation} rotation
 */
export function comingTurns(rotation) {
  return rotation.forecast.slice(rotation.on_turn.length);
}

/**
 * List the slugs of a sector's members, and then of those that are only listed in it.
 * @param {Sector} sector
 */
export function placesIn(sector) {
  return [...sector.members, ...sector.listed];
}

/**
 * @param {Board} board
 * @param {Sector} sector
 */
export function facilitiesIn(board, sector) {
  return placesIn(sector).flatMap((slug) => facilityOf(board, slug) ?? []);
}

/**
 * List the plan's sectors, and one more for the EDs that are in none.
 * @param {Board} board
 * @returns {Sector[]}
 */
export function allSectors(board) {
  const placed = new Set(board.sectors.flatMap(placesIn));
  const others = departmentsOf(board).filter((facility) => !placed.has(facility.slug));
  if (!others.length) return board.sectors;
  const open = others.filter((facility) => facility.open).map(({ slug }) => slug);
  // No slug in a plan has an underscore.
  const sector = {
    slug: "_others",
    name: board.sectors.length ? "Other hospitals" : "Hospitals",
    members: others.map(({ slug }) => slug),
    listed: [],
    specialty: null,
    statuses: [],
    open: open.length,
    open_members: open,
    shut_by: {},
  };
  return [...board.sectors, sector];
}

/**
 * List the headings that hold every row: the sectors, and then the facilities that are not EDs.
 * Those are listed and not members, so nothing counts them.
 * @param {Board} board
 * @returns {Sector[]}
 */
export function allSections(board) {
  const others = board.facilities.filter((facility) => !facility.is_ed);
  if (!others.length) return allSectors(board);
  const section = {
    slug: "_facilities",
    name: "Other facilities",
    members: [],
    listed: others.map(({ slug }) => slug),
    specialty: null,
    statuses: [],
    open: 0,
    open_members: [],
    shut_by: {},
  };
  return [...allSectors(board), section];
}

/**
 * Whether an ED is listed in a sector that does not count it.
 * @param {Facility} facility
 * @param {Sector} [sector]
 */
export function isUncounted(facility, sector) {
  return facility.is_ed && Boolean(sector?.listed.includes(facility.slug));
}

/**
 * Whether an event changes where an ambulance should go, or asks someone to act.
 * @param {LogEvent} event
 */
export function matters(event) {
  return [
    ...["declared", "held", "resumed", "cleared", "expired", "ended", "pending"],
    ...["condition-started", "condition-ended", "notice-raised"],
  ].includes(event.kind);
}
