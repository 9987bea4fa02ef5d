import { setTimeout as sleep } from 'node:timers/promises'

/** How much idle time the bandwidth limit may make up for at once. It absorbs the lateness of timers. */
const burstMs = 100

export type Throttle = (bytes: number) => Promise<void>

/** Holds all of its callers together to so many bytes a second. */
export function throttleTo(bytesPerSecond: number | undefined, signal: AbortSignal): Throttle | undefined {
  if (bytesPerSecond === undefined) return undefined
  let freeAt = performance.now()
  return async (bytes) => {
    const now = performance.now()
    freeAt = Math.max(freeAt, now - burstMs) + (bytes * 1000) / bytesPerSecond
    if (freeAt > now) await sleep(freeAt - now, undefined, { signal })
  }
}
