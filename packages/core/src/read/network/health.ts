import type { Ledger } from '../../ledger/ledger.ts'
import type { SourceHealthRow } from '../../ledger/tables/retrieve.ts'
import { nextTry } from '../../net/retry.ts'
import type { CarpinError } from '../../util/errors.ts'
import type { GatewayHealth } from './types.ts'

/** How often counts are written, and what other processes learnt is read. A change of state is written at once. */
const syncIntervalMs = 10_000
/** After this long, a source that failed gets its place in the order back. */
const grudgeMs = 10 * 60_000
/** A rate limit is waited out for as long as the source asked, up to an hour. */
const pause = { attempts: Infinity, minDelayMs: 0, maxDelayMs: 0, maxRetryAfterMs: 3_600_000 }

/** Begins the id of a stranger. There is no end of those, so only the latest are kept, and never in the ledger. */
export const strangerPrefix = 'stranger:'
const mostStrangers = 1000

/** How each source has behaved. It lives in memory, and is shared with other processes through the ledger. */
export class Health {
  readonly #ledger: Ledger
  readonly #rows = new Map<string, SourceHealthRow>()
  readonly #unsaved = new Map<string, { successes: number; failures: number }>()
  readonly #strangers = new Set<string>()
  #stateChanged = false
  #syncedAt = 0
  #syncing: Promise<void> = Promise.resolve()

  constructor(ledger: Ledger) {
    this.#ledger = ledger
  }

  succeeded(id: string, waitedMs: number): void {
    const row = this.#use(id, 'successes')
    this.#stateChanged ||= this.#unsaved.has(id) && (row.streak > 0 || row.successes === 1)
    row.streak = 0
    row.latency_ms = Math.round(0.8 * (row.latency_ms ?? waitedMs) + 0.2 * waitedMs)
  }

  failed(id: string, error: CarpinError): void {
    const row = this.#use(id, 'failures')
    this.#stateChanged ||= this.#unsaved.has(id) && (row.streak === 0 || error.code === 'rate_limited')
    row.streak++
    row.last_error = error.message
    if (error.code === 'rate_limited') row.not_before = nextTry(pause, row.streak, error) ?? 0
  }

  isFailing(id: string): boolean {
    const row = this.#rows.get(id)
    return row !== undefined && row.streak > 0 && Date.now() - row.used_at < grudgeMs
  }

  hasJustGiven(id: string): boolean {
    const row = this.#rows.get(id)
    return row?.streak === 0 && Date.now() - row.used_at < grudgeMs
  }

  notBefore(id: string): number {
    return this.#rows.get(id)?.not_before ?? 0
  }

  describe(id: string): Omit<GatewayHealth, 'gateway' | 'provider'> {
    const row = this.#rows.get(id)
    if (!row) return { state: 'unknown', successes: 0, failures: 0 }
    return {
      state: row.not_before > Date.now() ? 'rate_limited' : row.streak > 0 ? 'failing' : 'healthy',
      successes: row.successes,
      failures: row.failures,
      latencyMs: row.latency_ms ?? undefined,
      lastError: row.last_error ?? undefined,
      lastUsed: new Date(row.used_at).toISOString(),
    }
  }

  /** Never fails: health is a hint, and no read should end over it. */
  sync(force = false): Promise<void> {
    if (force || this.#stateChanged || Date.now() - this.#syncedAt > syncIntervalMs) {
      this.#stateChanged = false
      this.#syncedAt = Date.now()
      this.#syncing = this.#syncing.then(() => this.#exchange()).catch(() => {})
    }
    return this.#syncing
  }

  #use(id: string, outcome: 'successes' | 'failures'): SourceHealthRow {
    const blank = { successes: 0, failures: 0, streak: 0, latency_ms: null, last_error: null, not_before: 0 }
    const row = this.#rows.get(id) ?? { id, ...blank, used_at: 0 }
    const unsaved = this.#unsaved.get(id) ?? { successes: 0, failures: 0 }
    row[outcome]++
    unsaved[outcome]++
    row.used_at = Date.now()
    this.#rows.set(id, row)
    if (id.startsWith(strangerPrefix)) this.#meet(id)
    else this.#unsaved.set(id, unsaved)
    return row
  }

  #meet(stranger: string): void {
    this.#strangers.delete(stranger)
    this.#strangers.add(stranger)
    const [oldest] = this.#strangers
    if (!oldest || this.#strangers.size <= mostStrangers) return
    this.#strangers.delete(oldest)
    this.#rows.delete(oldest)
  }

  async #exchange(): Promise<void> {
    const { db } = this.#ledger
    for (const [id, added] of [...this.#unsaved]) {
      const row = { ...(this.#rows.get(id) as SourceHealthRow), ...added }
      this.#unsaved.delete(id)
      await this.#ledger.ifWritable((writer) =>
        writer
          .insertInto('source_health')
          .values(row)
          .onConflict((conflict) =>
            conflict.column('id').doUpdateSet((sum) => ({
              ...row,
              successes: sum('source_health.successes', '+', row.successes),
              failures: sum('source_health.failures', '+', row.failures),
            })),
          )
          .execute(),
      )
    }
    for (const row of await db.selectFrom('source_health').selectAll().execute()) {
      if (!this.#unsaved.has(row.id)) this.#rows.set(row.id, row)
    }
  }
}
