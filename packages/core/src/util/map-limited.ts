import pLimit from 'p-limit'
import { allEnded } from './abort.ts'

/** Works on a few items at once. Like `allEnded`, it throws only once every one has ended. */
export function mapLimited<T, R>(items: Iterable<T>, atOnce: number, work: (item: T) => Promise<R>): Promise<R[]> {
  const limit = pLimit(atOnce)
  return allEnded(Array.from(items, (item) => limit(work, item)))
}
