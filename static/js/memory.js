// What this browser remembers between visits. Where storage is forbidden, it lasts for the page.

export function stored(name, fallback) {
  const key = `statusboard ${name}`;
  let value = fallback;
  return {
    get() {
      try {
        return JSON.parse(localStorage.getItem(key)) ?? value;
      } catch {
        return value;
      }
    },
    set(next) {
      value = next;
      try {
        localStorage.setItem(key, JSON.stringify(next));
      } catch {
        // It is still held in `value`.
      }
    },
  };
}
