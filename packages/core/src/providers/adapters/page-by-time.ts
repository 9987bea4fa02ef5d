import { CarpinError } from '../../util/errors.ts'
import type { RemotePin } from '../provider.ts'

export const pageSize = 1000

export interface Page {
  pins: RemotePin[]
  /** How many pins match, on this page and beyond it. Without it, pages are read until one has nothing new. */
  count: number | undefined
}

/**
 * Reads a newest-first list whose only cursor is "created before". Pins share timestamps, so each page overlaps the
 * last. More ties than fit on a page cannot all be reached: the count shows that, and the listing fails.
 */
export async function* pageByTime(
  name: string,
  readPage: (before: string | undefined) => Promise<Page>,
): AsyncGenerator<RemotePin> {
  const seen = new Set<string>()
  let expected: number | undefined
  let before = Number.POSITIVE_INFINITY
  for (;;) {
    const { pins, count } = await readPage(Number.isFinite(before) ? new Date(before).toISOString() : undefined)
    expected ??= count
    const known = seen.size
    for (const pin of pins) {
      if (seen.has(pin.id ?? pin.cid)) continue
      seen.add(pin.id ?? pin.cid)
      yield pin
    }
    // A full page is followed up whatever the count, which some services give for the page alone.
    if (expected !== undefined && seen.size >= expected && pins.length < pageSize) return
    const times = pins.flatMap((pin) => pin.created?.getTime() ?? [])
    const oldest = times.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY)
    const tick = times.every((time) => time % 1000 === 0) ? 1000 : 1
    if (times.length === 0) break
    if (seen.size > known) before = oldest + tick
    // Nothing new: narrow the overlap, then step past the tie, one further for a service whose "before" is inclusive.
    else if (before >= oldest) before = Math.min(before - 1, oldest + 1)
    else break
  }
  if (seen.size >= (expected ?? 0)) return
  throw new CarpinError('remote_error', `${name} has ${expected} pins, but its pages reach only ${seen.size}`, {
    hint: 'Try again if pins were being removed. Otherwise too many share one timestamp: work from a list of CIDs.',
  })
}
