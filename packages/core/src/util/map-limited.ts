/** Works on a few items at once, and keeps nothing for those that wait. It throws only once every one has ended. */
export async function mapLimited<T, R>(
  items: Iterable<T>,
  atOnce: number,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const all = [...items]
  const results: R[] = new Array(all.length)
  let failure: { index: number; error: unknown } | undefined
  let next = 0
  async function lane(): Promise<void> {
    for (let index = next++; index < all.length; index = next++) {
      try {
        results[index] = await work(all[index] as T)
      } catch (error) {
        if (!failure || index < failure.index) failure = { index, error }
      }
    }
  }
  await Promise.all(Array.from({ length: Math.min(atOnce, all.length) }, lane))
  if (failure) throw failure.error
  return results
}
