import { setTimeout as sleep } from 'node:timers/promises'

/** How much idle time may be made up for at once. It absorbs the lateness of timers. */
const burstMs = 100

/** Holds all of its callers together to so many bytes a second. */
export function createThrottle(bytesPerSecond: number, signal: AbortSignal): (bytes: number) => Promise<void> {
  let freeAt = performance.now()
  return async (bytes) => {
    const now = performance.now()
    freeAt = Math.max(freeAt, now - burstMs) + (bytes * 1000) / bytesPerSecond
    if (freeAt > now) await sleep(freeAt - now, undefined, { signal })
  }
}
