// Keeps what the page shows fresh, at a pace that leaves a token nearly all of its rate.
import { parseDuration } from '@carpin/core/units'
import { useEffect, useState } from 'preact/hooks'
import { ApiError, type RequestOptions, request } from './api.ts'
import { Shared, useShared } from './shared.ts'

export interface Trouble {
  message: string
  retryAt: number
  /** The server has said how long to wait. */
  isHeld: boolean
}

interface Polled<T> {
  reply?: T
  /** The URL that gave `reply`, which stays until that of a new URL has come. */
  url?: string
  /** A refusal that asking again will not change. */
  error?: ApiError
}

/** `busy` is asked again soon, and `settled` only on a refresh. */
type Pace = 'busy' | 'idle' | 'settled'

const pauseMs = { busy: 1000, idle: 5000 }
const timeoutSeconds = 15
/** Each URL takes at most this share of a token's rate. */
const shareOfRate = 1 / 20

/** Why replies are out of date, by the path that failed. */
export const troubles = new Shared<Record<string, Trouble | undefined>>({})
const refreshes = new Shared(0)
let ratePauseMs = 0
let heldUntil = 0

export const refresh = (): void => refreshes.set(refreshes.value + 1)

/** Takes a rate such as `100/1h`, and gives the pause between polls if that is longer than usual. */
export function keepWithin(rate: string | undefined): number | undefined {
  const [requests, period] = rate?.split('/') ?? []
  ratePauseMs = period ? parseDuration(period) / Number(requests) / shareOfRate : 0
  return ratePauseMs > pauseMs.idle ? ratePauseMs : undefined
}

/** A request that changes what the page shows, and may have done so even if it failed. */
export const change = <T>(method: string, url: string, options?: RequestOptions): Promise<T> =>
  request<T>(method, url, options).finally(refresh)

/** What is under way is looked at a few times in quick succession, even under a low rate. */
function pauseAfter(polls: number, pace: Pace): number {
  if (pace !== 'busy') return Math.max(pauseMs.idle, ratePauseMs)
  return Math.max(pauseMs.busy, Math.min(ratePauseMs, pauseMs.busy * 4 ** polls))
}

function noteTrouble(path: string, trouble: Trouble | undefined): void {
  if (trouble || troubles.value[path]) troubles.set({ ...troubles.value, [path]: trouble })
}

async function untilDue(time: number, signal: AbortSignal): Promise<void> {
  const left = (): number => Math.max(time, heldUntil) - Date.now()
  while (!signal.aborted && (left() > 0 || document.hidden)) {
    const waiting = new AbortController()
    await new Promise((wake) => {
      // A timer overflows at 25 days.
      const timer = left() > 0 ? setTimeout(wake, Math.min(left(), 86_400_000)) : undefined
      waiting.signal.onabort = () => clearTimeout(timer)
      document.addEventListener('visibilitychange', wake, waiting)
      signal.addEventListener('abort', wake, waiting)
    })
    waiting.abort()
  }
}

/** Reads a URL now, after each `refresh`, and from time to time while the tab is in view. */
export function usePolled<T>(url: string, paceOf: (reply: T) => Pace = () => 'idle'): Polled<T> {
  const [polled, setPolled] = useState<Polled<T>>({})
  const [path = ''] = url.split('?')

  async function poll(signal: AbortSignal): Promise<void> {
    for (let polls = 0, due = 0; ; polls++) {
      await untilDue(due, signal)
      try {
        const reply = await request<T>('GET', url, { signal, timeoutSeconds })
        if (signal.aborted) return
        setPolled({ reply, url })
        noteTrouble(path, undefined)
        if (paceOf(reply) === 'settled') return
        due = Date.now() + pauseAfter(polls, paceOf(reply))
      } catch (thrown) {
        if (signal.aborted) return
        const error = thrown instanceof ApiError ? thrown : new ApiError("The server's answer cannot be read.")
        if ([400, 401, 404].includes(error.status)) return setPolled({ error })
        if (error.status === 429) heldUntil = Date.now() + error.retryAfterMs
        due = Math.max(heldUntil, Date.now() + pauseAfter(polls, 'idle'))
        noteTrouble(path, { message: error.message, retryAt: due, isHeld: heldUntil > Date.now() })
      }
    }
  }

  useEffect(() => {
    const stop = new AbortController()
    void poll(stop.signal)
    return () => stop.abort()
  }, [url, useShared(refreshes)])
  useEffect(() => () => noteTrouble(path, undefined), [path])
  return polled
}
