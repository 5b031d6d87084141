// Positions and distances. The API's figures are in kilometers, and people read the region's unit.

const KILOMETERS_PER_MILE = 1.609344;
const EARTH_DIAMETER_KM = 12_742;

/** @typedef {{ latitude: number, longitude: number }} Position */

/**
 * Give a position from anything that may have one, typed text included.
 * @param {{ latitude?: unknown, longitude?: unknown } | null | undefined} place
 * @returns {Position | null}
 */
export function positionOf(place) {
  const latitude = Number(place?.latitude ?? Number.NaN);
  const longitude = Number(place?.longitude === "" ? Number.NaN : (place?.longitude ?? Number.NaN));
  return Number.isFinite(latitude + longitude) ? { latitude, longitude } : null;
}

/**
 * Split a typed position. What is not a number is kept, for the server to say what is wrong.
 * @param {string} text
 */
export function splitPosition(text) {
  const [latitude, longitude = ""] = text.split(/[\s,;]+/).filter(Boolean);
  return latitude ? { latitude, longitude } : null;
}

/**
 * Measure a straight line.
 * @param {Position} from
 * @param {Position} to
 */
export function kilometersBetween(from, to) {
  const radians = Math.PI / 180;
  const northward = Math.sin(((to.latitude - from.latitude) * radians) / 2) ** 2;
  const eastward = Math.sin(((to.longitude - from.longitude) * radians) / 2) ** 2;
  const narrowing = Math.cos(from.latitude * radians) * Math.cos(to.latitude * radians);
  return EARTH_DIAMETER_KM * Math.asin(Math.sqrt(northward + narrowing * eastward));
}

/**
 * Give the abbreviation of a region's unit of distance, and how many kilometers one is.
 * @param {Board} board
 */
export function distanceUnit(board) {
  const inMiles = board.region.distance_unit === "miles";
  return inMiles ? { name: "mi", kilometers: KILOMETERS_PER_MILE } : { name: "km", kilometers: 1 };
}

/**
 * @param {Board} board
 * @param {number} kilometers
 */
export function formatDistance(board, kilometers) {
  const unit = distanceUnit(board);
  return `${(kilometers / unit.kilometers).toFixed(1)} ${unit.name}`;
}
