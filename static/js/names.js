// Looking things up in a board by their slugs.

const find = (rows, slug) => rows.find((row) => row.slug === slug);

export const facilityOf = (board, slug) => find(board.facilities, slug);

export const statusOf = (board, slug) =>
  find(board.legend, slug) ?? { slug, name: slug, colour: "grey", turns_away: "some" };

export const scopeName = (board, slug) =>
  facilityOf(board, slug)?.short_name ?? find(board.sectors, slug)?.name ?? board.region.name;

export const flagsOf = (row, kind) => row.flags.filter((flag) => flag.kind === kind);

/** A closure that lapsed is not shown as open until someone confirms it. */
export const knownOpen = (row) => row.open && !flagsOf(row, "closure-lapsed").length;
