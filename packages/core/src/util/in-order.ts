/** Maps items in order, with up to `most()` under way at once. */
export async function* inOrder<T, R>(
  items: Iterable<T> | AsyncIterable<T>,
  map: (item: T) => Promise<R>,
  most: () => number,
): AsyncGenerator<R, void> {
  const ahead: Promise<R>[] = []
  try {
    for await (const item of items) {
      const result = map(item)
      // It is awaited in its turn, and must not count as unhandled until then.
      result.catch(() => {})
      ahead.push(result)
      if (ahead.length >= most()) yield await (ahead.shift() as Promise<R>)
    }
    for (let next = ahead.shift(); next; next = ahead.shift()) yield await next
  } finally {
    await Promise.allSettled(ahead)
  }
}
