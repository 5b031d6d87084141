// Dealing things into columns.

/**
 * Deal items, in order, into at most `count` columns, so that the tallest is as short as it can be.
 * @template T
 * @param {T[]} items
 * @param {number} count
 * @param {(item: T) => number} heightOf
 */
export function dealColumns(items, count, heightOf) {
  for (let height = Math.max(1, ...items.map(heightOf)); ; height++) {
    /** @type {T[][]} */
    const columns = [];
    let room = 0;
    for (const item of items) {
      if (heightOf(item) > room) {
        columns.push([]);
        room = height;
      }
      columns[columns.length - 1].push(item);
      room -= heightOf(item);
    }
    if (columns.length <= count) return { columns, height };
  }
}

/**
 * Cut a list into the fewest even parts that are each at most `longest`.
 * @template T
 * @param {T[]} items
 * @param {number} longest
 */
export function cutEvenly(items, longest) {
  const size = Math.ceil(items.length / Math.ceil(items.length / longest));
  const parts = [];
  for (let start = 0; start < items.length; start += size)
    parts.push(items.slice(start, start + size));
  return parts;
}
