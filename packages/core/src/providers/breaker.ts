import type { CarpinError, ErrorCode } from '../util/errors.ts'

const refusals: ErrorCode[] = ['unauthorized', 'forbidden', 'quota_exceeded']
const outages: ErrorCode[] = ['unreachable', 'timeout', 'rate_limited', 'remote_error']
/** Refusals in a row that show a cause in the account, which no waiting cures. */
const mostRefusals = 3
/** A provider that has answered this many times, and still does no work, is not waited for again. */
const mostRecoveries = 2

export const isOutage = (code: ErrorCode | undefined): boolean => code !== undefined && outages.includes(code)
export const isRefusal = (code: ErrorCode | undefined): boolean => code !== undefined && refusals.includes(code)

type Cause = Pick<CarpinError, 'code' | 'message'>

export interface BreakerRule {
  /** This many in a row show that a provider is down. */
  failures: number
  /** How long it is then left alone. For as long as the breaker lives, by default. */
  restMs?: number
  /** For work that would rather wait than fail: the provider is down only if this throws. */
  recover?(provider: string): Promise<void>
  onDown?(provider: string, cause: Cause): void
}

interface Streak {
  failures: number
  refusals: number
  down?: { cause: Cause; until: number }
  recovery?: Promise<void> | undefined
}

/**
 * Decides that a provider is down, so that one outage does not cost a wait for each pin. It lasts for one run of
 * work, such as an audit, so whoever starts another has the provider asked afresh.
 */
export class Breaker {
  readonly #rule: BreakerRule
  readonly #streaks = new Map<string, Streak>()

  constructor(rule: BreakerRule) {
    this.#rule = rule
  }

  whyDown(provider: string): Cause | undefined {
    const down = this.#streaks.get(provider)?.down
    return down && performance.now() < down.until ? down.cause : undefined
  }

  /** Waits while it is being found out whether an outage is over. */
  async ready(provider: string): Promise<void> {
    await this.#streaks.get(provider)?.recovery
  }

  succeeded(provider: string): void {
    const streak = this.#streaks.get(provider)
    // Work that waited has given up on a provider that is down, and a late success does not take that back.
    if (streak && this.#rule.recover) streak.failures = streak.refusals = 0
    else this.#streaks.delete(provider)
  }

  failed(provider: string, cause: Cause): void {
    const { failures, restMs = Number.POSITIVE_INFINITY, recover, onDown } = this.#rule
    const streak = this.#streaks.get(provider) ?? { failures: 0, refusals: 0 }
    this.#streaks.set(provider, streak)
    const trip = (cause: Cause): void => {
      if (this.whyDown(provider)) return
      streak.down = { cause, until: performance.now() + restMs }
      onDown?.(provider, cause)
    }
    if (!recover) {
      if (++streak.failures >= failures) trip(cause)
    } else if (isRefusal(cause.code)) {
      if (++streak.refusals >= mostRefusals) trip(cause)
    } else if (!streak.recovery && !this.whyDown(provider) && ++streak.failures % failures === 0) {
      if (streak.failures > mostRecoveries * failures) trip(cause)
      else {
        streak.recovery = recover(provider)
          .catch(trip)
          .finally(() => {
            streak.recovery = undefined
          })
      }
    }
  }
}
