import { backoffMs, defaultRetryPolicy, type RetryPolicy } from '../net/retry.ts'
import type { ReplicationSettings } from '../pins/settings.ts'
import { parseDuration } from '../util/units.ts'

/** All the waiting that the reconciler does. */
export interface Policy extends RetryPolicy {
  confirmTimeoutMs: number
}

export function policyFrom({ retry = {} }: ReplicationSettings): Policy {
  return {
    attempts: retry.attempts ?? defaultRetryPolicy.attempts,
    minDelayMs: parseDuration(retry.minDelay ?? defaultRetryPolicy.minDelayMs),
    maxDelayMs: parseDuration(retry.maxDelay ?? defaultRetryPolicy.maxDelayMs),
    confirmTimeoutMs: parseDuration(retry.confirmTimeout ?? '10m'),
  }
}

/** When background work tries again after whole rounds of attempts have failed: a minute to an hour by default. */
export function nextRoundAt(failedRounds: number, { maxDelayMs }: Policy): number {
  return Date.now() + backoffMs(failedRounds, { minDelayMs: maxDelayMs, maxDelayMs: maxDelayMs * 60 })
}

/** When to ask about an accepted copy again: less often the longer it has waited. */
export function nextPollAt(acceptedAt: number, { minDelayMs, maxDelayMs, confirmTimeoutMs }: Policy): number {
  const now = Date.now()
  const next = now + Math.round(Math.min(maxDelayMs, Math.max(minDelayMs / 4, (now - acceptedAt) / 2)))
  const deadline = acceptedAt + confirmTimeoutMs
  return now < deadline ? Math.min(next, deadline) : next
}
