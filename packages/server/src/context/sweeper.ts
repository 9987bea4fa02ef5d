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
const mostInUse = 0.75 * heapLimit
/** With so little left below the cap, only `scantLeeway` of young garbage may lie, and then of any. */
const nearCap = { young: 320 * MiB, any: 96 * MiB }
const scantLeeway = 12 * MiB
/** Kept below the cap: half for the collector to move the young generation, and half for ordinary requests. */
const reserve = 32 * MiB
/** For how long what a sweep found is believed, where a request is to be refused on it. */
const believedMs = 500

type Collect = (options?: { type: 'minor' }) => void

let exposed: Collect | undefined
let live = 0
let notYoung = 0
let sweptAt = -Infinity

function inUse(): number {
  const { used_heap_size, external_memory } = getHeapStatistics()
  return used_heap_size + external_memory
}

function collector(): Collect {
  if (exposed) return exposed
  setFlagsFromString('--expose-gc')
  exposed = runInNewContext('gc') as Collect
  setFlagsFromString('--no-expose-gc')
  return exposed
}

/** Buffers are freed in the background, and a collection waits for those of the one before. */
function sweep(what: 'young' | 'any'): void {
  const collect = collector()
  if (what === 'any') collect()
  else collect({ type: 'minor' })
  collect({ type: 'minor' })
  notYoung = inUse()
  if (what === 'young') return
  live = notYoung
  sweptAt = performance.now()
}

export function sweepIfDue(): void {
  const now = inUse()
  live = Math.min(live, now)
  notYoung = Math.min(notYoung, now)
  if (now <= notYoung + scantLeeway) return
  const left = memoryLeft()
  if (now <= quietLevel && left >= nearCap.young) return
  sweep('young')
  if (notYoung > (left < nearCap.any ? live + scantLeeway : Math.max(quietLevel, live + leeway))) sweep('any')
}

/** By measure, and not counting garbage. */
export function canSpare(bytes: number): boolean {
  const fits = (held: number): boolean => held + bytes <= mostInUse && bytes <= memoryLeft() - reserve
  sweepIfDue()
  if (fits(inUse())) return true
  if (performance.now() - sweptAt > believedMs) sweep('any')
  return fits(live)
}
