import { setTimeout as sleep } from 'node:timers/promises'
import { sql } from 'kysely'
import pLimit, { type LimitFunction } from 'p-limit'
import type { Lock } from '../../ledger/locks.ts'
import type { CopyRow } from '../../ledger/tables/pins.ts'
import type { Chore } from '../../ledger/work/chore.ts'
import { withSignals } from '../../util/abort.ts'
import type { ReconcilerContext } from '../context.ts'
import type { SettleOptions } from '../pins.ts'
import { copyChoreKind, isUnderway } from '../records.ts'
import { confirm, recheck } from './observe.ts'
import { remove } from './remove.ts'
import { Round, Superseded } from './round.ts'
import { send } from './send.ts'

const defaultConcurrency = 8
const lockPrefix = (provider: string): string => `copy:${provider}:`

/** The one place that makes wants true at providers, for commands that wait and for background work alike. */
export class Reconciler {
  readonly #context: ReconcilerContext
  readonly #uploadSlots = new Map<string, LimitFunction>()

  constructor(context: ReconcilerContext) {
    this.#context = context
    for (const [name, provider] of context.providers) {
      const concurrency = provider.limits?.concurrency ?? defaultConcurrency
      this.#uploadSlots.set(name, pLimit(concurrency))
      context.chores.add(this.#chore(name, concurrency))
    }
  }

  /** Works on a copy until it is where `wait` asks, is removed, or has failed. */
  async settle(root: string, provider: string, options: SettleOptions): Promise<void> {
    const { ledger, records, providers } = this.#context
    if (!providers.has(provider)) return
    const { signal, wait = 'pinned' } = options
    for (let first = true; ; first = false) {
      const copy = await records.copy(root, provider)
      if (!copy) return
      const mustRecheck = first && options.recheck === true && copy.state === 'pinned'
      if (!mustRecheck && isSettled(copy, wait)) return
      const dueInMs = mustRecheck ? 0 : (copy.due_at ?? 0) - Date.now()
      if (dueInMs > 0) await sleep(dueInMs, undefined, { signal })
      const lock = await ledger.locks.acquire(lockPrefix(provider) + root, { signal })
      await this.#runRound(root, provider, lock, options, mustRecheck)
    }
  }

  async #runRound(
    root: string,
    provider: string,
    lock: Lock,
    options: SettleOptions,
    mustRecheck = false,
  ): Promise<void> {
    try {
      await withSignals([lock.signal, options.signal, this.#context.closing], async (signal) => {
        const copy = await this.#context.records.copy(root, provider)
        if (!copy || !(isDue(copy) || (mustRecheck && copy.state === 'pinned'))) return
        const round = new Round(this.#context, copy, { ...options, signal })
        await this.#step(round).finally(() => round.end())
      })
    } catch (error) {
      // Either way the copy is still due, and the next round starts from what the ledger says.
      if (!(error instanceof Superseded || lock.signal.aborted)) throw error
    } finally {
      await lock.release()
    }
  }

  async #step(round: Round): Promise<void> {
    const { state, provider } = round.copy
    if (state === 'removing') return remove(round)
    if (state === 'accepted') return confirm(round)
    if (state === 'pinned') return recheck(round)
    // Other providers may have stood in for this one since it failed.
    const isSpare = state === 'failed' && (await round.pins()).every((pin) => pin.state === 'pinned')
    if (isSpare) return round.save({ due_at: null })
    return send(round, this.#uploadSlots.get(provider) ?? pLimit(1))
  }

  #chore(provider: string, concurrency: number): Chore {
    const { db, locks } = this.#context.ledger
    const lockName = sql<string>`cast(${lockPrefix(provider)} as text) || copies.root`
    return {
      kind: copyChoreKind(provider),
      concurrency,
      async due(limit) {
        const rows = await db
          .selectFrom('copies')
          .select('root')
          .where('provider', '=', provider)
          .where('due_at', '<=', Date.now())
          .where(({ not, exists }) => not(exists(db.selectFrom('locks').select('id').where('name', '=', lockName))))
          .orderBy('due_at')
          .limit(limit)
          .execute()
        return rows.map((row) => row.root)
      },
      run: async (root, signal) => {
        const lock = await locks.tryAcquire(lockPrefix(provider) + root)
        if (lock) await this.#runRound(root, provider, lock, { signal })
      },
    }
  }
}

function isDue(copy: CopyRow): boolean {
  return copy.due_at !== null && copy.due_at <= Date.now()
}

function isSettled(copy: CopyRow, wait: SettleOptions['wait']): boolean {
  if (copy.due_at === null || copy.state === 'pinned') return true
  if (copy.state === 'accepted' && wait !== 'pinned') return true
  // A round has failed. The next one is for background work, or for a rerun.
  if (copy.error !== null) return true
  return !isUnderway(copy.state) && copy.state !== 'removing'
}
