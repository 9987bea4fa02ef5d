// V8 sweeps by the size of its heap alone. Buffers lie outside that, and what they took is seldom given back to the
// system, so in a small container garbage could end the process. Where memory is plentiful, none of this ever acts.
import { getHeapStatistics, setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

export const heapLimit = getHeapStatistics().heap_size_limit
/** Up to here garbage may lie. Above it, only `leeway` of it may. */
const quietLevel = 0.4 * heapLimit
const leeway = 0.08 * heapLimit
/** For how long what a sweep found is believed, where a request is to be refused on it. */
const believedMs = 500

let collect: ((options?: { type: 'minor' }) => void) | undefined
let live = 0
let sweptAt = 0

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
  if (now > Math.max(quietLevel, live + leeway)) sweep()
}

/** Whether the heap and the buffers, without their garbage, come to more than this. */
export function holdsMoreThan(bytes: number): boolean {
  sweepIfDue()
  if (inUse() <= bytes) return false
  // Since the last sweep, no more than the leeway can have been added.
  if (bytes > quietLevel && live <= bytes) return false
  if (performance.now() - sweptAt > believedMs) sweep()
  return live > bytes
}
