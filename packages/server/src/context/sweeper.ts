// V8 sweeps by the size of its heap alone. Buffers lie outside that, and what they took is seldom given back to the
// system, so in a small container garbage could end the process. Where memory is plentiful, none of this ever acts.
import { getHeapStatistics, setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { memoryLeft } from './cap.ts'

const MiB = 2 ** 20
export const heapLimit = getHeapStatistics().heap_size_limit
/** Up to here garbage may lie. Above it, only `leeway` of it may. */
const quietLevel = 0.4 * heapLimit
const leeway = 0.08 * heapLimit
/** A container has about twice Node's heap, and Node itself needs some. */
const mostInUse = 0.65 * heapLimit
/** Below the cap: where garbage is swept sooner, and what is kept for the collector and for ordinary requests. */
const nearCap = { sweep: 96 * MiB, leeway: 12 * MiB, reserve: 40 * MiB }
/** For how long what a sweep found is believed, where a request is to be refused on it. */
const believedMs = 500

let collect: ((options?: { type: 'minor' }) => void) | undefined
let live = 0
let sweptAt = -Infinity

function inUse(): number {
  const { used_heap_size, external_memory } = getHeapStatistics()
  return used_heap_size + external_memory
}

function sweep(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc')
    collect = runInNewContext('gc') as NonNullable<typeof collect>
    setFlagsFromString('--no-expose-gc')
  }
  collect()
  // Buffers are freed in the background, and the next collection waits for that.
  collect({ type: 'minor' })
  live = inUse()
  sweptAt = performance.now()
}

export function sweepIfDue(): void {
  const now = inUse()
  live = Math.min(live, now)
  if (now <= live + nearCap.leeway) return
  if (now > Math.max(quietLevel, live + leeway) || memoryLeft() < nearCap.sweep) sweep()
}

/** By measure, and not counting garbage. */
export function canSpare(bytes: number): boolean {
  const fits = (held: number): boolean => held + bytes <= mostInUse && bytes <= memoryLeft() - nearCap.reserve
  sweepIfDue()
  if (fits(Math.min(inUse(), Math.max(quietLevel, live + leeway)))) return true
  if (performance.now() - sweptAt > believedMs) sweep()
  return fits(live)
}
