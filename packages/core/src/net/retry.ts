import { setTimeout as sleep } from 'node:timers/promises'
import { CarpinError } from '../util/errors.ts'

export interface RetryPolicy {
  /** Tries in all, the first included. */
  attempts: number
  minDelayMs: number
  maxDelayMs: number
}

export const defaultRetryPolicy: RetryPolicy = { attempts: 6, minDelayMs: 500, maxDelayMs: 60_000 }

/** A longer `Retry-After` than this is passed on as an error, so that nobody waits on it in silence. */
const longestWaitMs = 15 * 60_000

export interface RetryOptions {
  policy?: RetryPolicy | undefined
  signal?: AbortSignal | undefined
  onRetry?: ((error: CarpinError, delayMs: number) => void | Promise<void>) | undefined
  /** True for an error that is not to be tried again here, though it is `retryable`. */
  isFinal?: ((error: CarpinError) => boolean) | undefined
  /** Asked after each failure. A try that got further, such as a resumed upload, is not counted. */
  madeProgress?: (() => boolean) | undefined
}

/** Doubles with each failure. The upper half is random, so that clients which failed together spread out. */
export function backoffMs(failures: number, { minDelayMs, maxDelayMs }: Omit<RetryPolicy, 'attempts'>): number {
  const ceiling = Math.min(maxDelayMs, minDelayMs * 2 ** (failures - 1))
  return Math.round(ceiling * (0.5 + Math.random() / 2))
}

/** The one retry loop. Only a `CarpinError` that is `retryable` is tried again. */
export async function retry<T>(work: () => Promise<T>, options: RetryOptions = {}): Promise<T> {
  const { policy = defaultRetryPolicy, signal } = options
  for (let failures = 1; ; failures++) {
    signal?.throwIfAborted()
    try {
      return await work()
    } catch (error) {
      signal?.throwIfAborted()
      if (!(error instanceof CarpinError && error.retryable) || options.isFinal?.(error)) throw error
      if (options.madeProgress?.()) failures = 1
      const askedMs = error.retryAfterMs ?? 0
      if (failures >= policy.attempts || askedMs > longestWaitMs) throw error
      const delayMs = Math.max(askedMs, backoffMs(failures, policy))
      await options.onRetry?.(error, delayMs)
      await sleep(delayMs, undefined, { signal })
    }
  }
}
