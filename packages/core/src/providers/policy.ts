import { defaultRetryPolicy, type RetryPolicy } from '../net/retry.ts'
import { type Duration, parseDuration } from '../util/units.ts'
import type { ProviderLimits } from './provider.ts'

export interface RetrySettings {
  retry?:
    | ({ attempts?: number | undefined } & {
        [Key in 'minDelay' | 'maxDelay' | 'confirmTimeout']?: Duration | undefined
      })
    | undefined
}

/** All the waiting that the reconciler does. */
export interface Policy extends RetryPolicy {
  confirmTimeoutMs: number
}

export function policyFrom({ retry = {} }: RetrySettings): Policy {
  return {
    attempts: retry.attempts ?? defaultRetryPolicy.attempts,
    minDelayMs: parseDuration(retry.minDelay ?? defaultRetryPolicy.minDelayMs),
    maxDelayMs: parseDuration(retry.maxDelay ?? defaultRetryPolicy.maxDelayMs),
    confirmTimeoutMs: parseDuration(retry.confirmTimeout ?? '10m'),
  }
}

/** For background work, after a whole round of attempts has failed: a minute to an hour by default, without end. */
export function roundPolicy({ maxDelayMs }: RetryPolicy): RetryPolicy {
  return { attempts: Number.POSITIVE_INFINITY, minDelayMs: maxDelayMs, maxDelayMs: maxDelayMs * 60 }
}

/** Someone is watching, so a provider that is down is reported after one more try. */
export const impatientPolicy: RetryPolicy = { attempts: 2, minDelayMs: 200, maxDelayMs: 200 }

/** When to ask about an accepted copy again: less often the longer it has waited, and at most at half of a rate. */
export function nextPollAt(acceptedAt: number, policy: Policy, { rate }: ProviderLimits = {}): number {
  const { minDelayMs, maxDelayMs, confirmTimeoutMs } = policy
  const shortestMs = Math.max(minDelayMs / 4, rate ? (2 * rate.perMs) / rate.requests : 0)
  const now = Date.now()
  const next = now + Math.round(Math.min(maxDelayMs, Math.max(shortestMs, (now - acceptedAt) / 2)))
  const deadline = acceptedAt + confirmTimeoutMs
  return now < deadline ? Math.min(next, deadline) : next
}
