// Which hospitals have a service, and which are open for it, as the board gives them.

/**
 * Whether a hospital has a service. One that the plan gives to no hospital, but that a status can
 * close, is one that all EDs are taken to have, such as CT.
 * @param {Board} board
 * @param {Facility} facility
 * @param {string} capability
 */
export function hasService(board, facility, capability) {
  if (facility.capabilities.includes(capability)) return true;
  return (
    facility.is_ed &&
    board.capabilities.some(({ slug }) => slug === capability) &&
    !board.facilities.some(({ capabilities }) => capabilities.includes(capability))
  );
}

/**
 * Whether the server has a hospital's service as out: by itself, or with the whole hospital.
 * @param {Facility} facility
 * @param {string} capability
 */
export function isServiceOut({ availability }, capability) {
  return (
    availability.out_of_service.includes(capability) ||
    ["closed", "unconfirmed"].includes(availability.state)
  );
}
