import { sleep } from '#platform'
import { CarpinError } from '../util/errors.ts'

/** A schedule of tries. */
export interface RetryPolicy {
  /** Tries in all, the first included. */
  attempts: number
  minDelayMs: number
  maxDelayMs: number
  /** A longer `Retry-After` is cut to this. */
  maxRetryAfterMs?: number | undefined
}

export const defaultRetryPolicy: RetryPolicy = { attempts: 6, minDelayMs: 500, maxDelayMs: 60_000 }

/** A longer `Retry-After` than this is passed on as an error, so that nobody waits on it in silence. */
export const longestWaitMs = 15 * 60_000

export interface RetryOptions {
  policy?: RetryPolicy | undefined
  signal?: AbortSignal | undefined
  onRetry?: ((error: CarpinError, delayMs: number) => void | Promise<void>) | undefined
  /** True for an error that is not to be tried again here, though it is `retryable`. */
  isFinal?: ((error: CarpinError) => boolean) | undefined
  /** Asked after each failure. A try that got further, such as a resumed upload, is not counted. */
  madeProgress?: (() => boolean) | undefined
}

/**
 * When to try again after this many failures in a row, or undefined for never. The wait doubles with each failure, and
 * is no shorter than the other side asked. Its upper half is random, so that clients which failed together spread out.
 */
export function nextTry(
  { attempts, minDelayMs, maxDelayMs, maxRetryAfterMs = Number.POSITIVE_INFINITY }: RetryPolicy,
  failures: number,
  { retryable, retryAfterMs = 0 }: { retryable: boolean; retryAfterMs?: number | undefined },
  now = Date.now(),
  chance = Math.random(),
): number | undefined {
  if (!retryable || failures >= attempts) return undefined
  const backoffMs = Math.min(maxDelayMs, minDelayMs * 2 ** Math.min(failures - 1, 64)) * (0.5 + chance / 2)
  return now + Math.ceil(Math.max(backoffMs, Math.min(retryAfterMs, maxRetryAfterMs)))
}

/** For a caller that waits. Background work records `nextTry` in the ledger instead. */
export async function retry<T>(work: () => Promise<T>, options: RetryOptions = {}): Promise<T> {
  const { policy = defaultRetryPolicy, signal } = options
  for (let failures = 1; ; failures++) {
    signal?.throwIfAborted()
    try {
      return await work()
    } catch (error) {
      signal?.throwIfAborted()
      if (!(error instanceof CarpinError) || options.isFinal?.(error)) throw error
      if (options.madeProgress?.()) failures = 1
      const delayMs = nextTry(policy, failures, error, 0)
      if (delayMs === undefined || (error.retryAfterMs ?? 0) > longestWaitMs) throw error
      await options.onRetry?.(error, delayMs)
      await sleep(delayMs, signal)
    }
  }
}
