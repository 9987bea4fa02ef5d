import { allowManyListeners } from '#platform'

/**
 * Runs `work` with a signal that aborts when any of the given ones does. Unlike `AbortSignal.any`, it leaves
 * nothing behind on a long-lived signal.
 */
export async function withSignals<T>(
  signals: (AbortSignal | undefined)[],
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const joined = new AbortController()
  allowManyListeners(joined.signal)
  const abort = (): void => joined.abort(signals.find((signal) => signal?.aborted)?.reason)
  for (const signal of signals) signal?.throwIfAborted()
  for (const signal of signals) signal?.addEventListener('abort', abort)
  try {
    return await work(joined.signal)
  } finally {
    for (const signal of signals) signal?.removeEventListener('abort', abort)
  }
}

/** Like `withSignals`, and it also aborts with `late` after `ms`, however well the work is going. */
export async function withDeadline<T>(
  ms: number,
  late: Error,
  signals: (AbortSignal | undefined)[],
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const deadline = new AbortController()
  const timer = setTimeout(() => deadline.abort(late), Math.min(ms, 2 ** 31 - 1))
  try {
    return await withSignals([...signals, deadline.signal], work)
  } catch (error) {
    throw deadline.signal.aborted ? late : error
  } finally {
    clearTimeout(timer)
  }
}

/** Like `Promise.all`, but it throws only once every one has ended, so that nothing runs on behind the error. */
export async function allEnded<T>(promises: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises)
  return Promise.all(promises)
}

/** Stops waiting for `work` when the signal aborts. The work itself must heed the signal, sooner or later. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason)
    if (signal.aborted) abort()
    signal.addEventListener('abort', abort)
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort))
  })
}

const askEveryMs = 500

/** Runs `work` with a signal that also aborts, with `reason`, once `hasHappened` says so. For what no event announces. */
export async function untilItHappens<T>(
  hasHappened: () => Promise<boolean>,
  reason: () => Error,
  signals: (AbortSignal | undefined)[],
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const happened = new AbortController()
  let asking = false
  const timer = setInterval(async () => {
    if (asking) return
    asking = true
    if (await hasHappened().catch(() => false)) happened.abort(reason())
    asking = false
  }, askEveryMs).unref()
  try {
    return await withSignals([...signals, happened.signal], work)
  } catch (error) {
    throw happened.signal.aborted ? happened.signal.reason : error
  } finally {
    clearInterval(timer)
  }
}
