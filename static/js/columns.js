/**
 * Deal items, in order, into at most `count` columns so that the tallest is as short as it can be.
 * Heights come from the plan and not from the statuses, so nothing moves as the board changes.
 */
export function dealColumns(items, count, heightOf) {
  for (let limit = Math.max(1, ...items.map(heightOf)); ; limit++) {
    const columns = [];
    let room = 0;
    for (const item of items) {
      if (heightOf(item) > room) {
        columns.push([]);
        room = limit;
      }
      columns.at(-1).push(item);
      room -= heightOf(item);
    }
    if (columns.length <= count) return { columns, height: limit };
  }
}
