// Places on the earth, as {latitude, longitude}.

const radians = (degrees) => (degrees * Math.PI) / 180;

export function kilometres(a, b) {
  const across = Math.cos(radians(a.latitude)) * Math.cos(radians(b.latitude)) * Math.sin(radians(b.longitude - a.longitude) / 2) ** 2;
  return 12_742 * Math.asin(Math.sqrt(Math.sin(radians(b.latitude - a.latitude) / 2) ** 2 + across));
}

/** What cannot be read as a position is sent as typed, for the server to say what is wrong. */
export function readPosition(text) {
  const [latitude, longitude] = text.split(/[\s,;]+/).filter(Boolean);
  return latitude ? { latitude, longitude: longitude ?? "" } : null;
}
