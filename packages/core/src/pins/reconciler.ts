import { setTimeout as sleep } from 'node:timers/promises'
import pLimit, { type LimitFunction } from 'p-limit'
import { isLocked } from '../ledger/locks.ts'
import type { Chore } from '../ledger/work/chore.ts'
import { allEnded, untilItHappens } from '../util/abort.ts'
import { rootKey } from '../util/cid.ts'
import { WaitNotices } from '../util/progress.ts'
import { formatDuration } from '../util/units.ts'
import { confirm, recheck } from './confirm.ts'
import type { ReconcilerContext } from './context.ts'
import { removeDuplicates } from './duplicates.ts'
import { readPin } from './list.ts'
import { inTurns } from './origins.ts'
import type { Pin } from './pin.ts'
import { findCopy, reviveRefusedCopies } from './queries.ts'
import { copyChoreKind } from './records.ts'
import { remove } from './remove.ts'
import { Round, type SettleOptions, Superseded } from './round.ts'
import { send } from './send.ts'
import { isConfirmed, isDue, isSettled, onPostponed, stepFor } from './state.ts'

const defaultConcurrency = 8
const longestNapMs = 3000
const lockPrefix = (provider: string): string => `copy:${provider}:`
/** Held by the one caller who can read a root from its files, which keeps background work off its copies. */
export const unstoredLockPrefix = 'unstored:'

/** The one place that makes wants true at providers, for commands that wait and for background work alike. */
export class Reconciler {
  readonly chores: Chore[] = []
  readonly context: ReconcilerContext
  readonly #notices: WaitNotices
  readonly #uploadSlots = new Map<string, LimitFunction>()

  constructor(context: ReconcilerContext) {
    this.context = context
    this.#notices = new WaitNotices(context.notify)
    for (const [name, provider] of context.providers) {
      const concurrency = provider.limits?.concurrency ?? defaultConcurrency
      this.#uploadSlots.set(name, pLimit(concurrency))
      this.chores.push(this.#chore(name, concurrency))
    }
  }

  /** All of a pin's copies at once, and then any that stand in for one that failed. */
  async settlePin(pin: Pin, options: SettleOptions, started = new Set<string>()): Promise<void> {
    const { providers } = this.context
    const waiting = pin.copies.map((copy) => copy.provider).filter((name) => !started.has(name))
    for (const name of waiting) started.add(name)
    const settleOne = async (name: string, wait = options.wait): Promise<void> => {
      await this.settle(rootKey(pin.cid), name, { ...options, wait })
      if (pin.wantedCopies >= providers.size) return
      const latest = await readPin(this.context, pin.id)
      if (latest) await this.settlePin(latest, options, started)
    }
    // A provider that pins by CID needs another to serve the content first.
    const turns = inTurns(providers, waiting, pin)
    for (const turn of turns) {
      await allEnded(turn.map((name) => settleOne(name, turn === turns.at(-1) ? options.wait : 'pinned')))
    }
  }

  /** Works on a copy until it is where `wait` asks, is removed, or has failed. */
  async settle(root: string, provider: string, options: SettleOptions): Promise<void> {
    const { ledger, providers } = this.context
    if (!providers.has(provider)) return
    const { signal, wait = 'pinned' } = options
    for (let first = true; ; first = false) {
      const copy = await findCopy(ledger.db, root, provider)
      if (!copy) return
      const mustRecheck = first && options.recheck === true && isConfirmed(copy)
      if (!mustRecheck && isSettled(copy, wait)) return
      const dueInMs = mustRecheck ? 0 : (copy.due_at ?? 0) - Date.now()
      // In steps, since the copy may be unpinned or made due meanwhile.
      if (dueInMs > 0) await sleep(Math.min(dueInMs, longestNapMs), undefined, { signal })
      if (dueInMs > longestNapMs) {
        this.#notices.tell(
          provider,
          () => `Waiting ${formatDuration(dueInMs - longestNapMs)} to ask ${provider} about ${copy.cid} again`,
        )
        continue
      }
      await this.#runRound('holding', root, provider, { ...options, recheck: mustRecheck })
    }
  }

  /** One round on a copy that is due or to be rechecked, under its lock. */
  async #runRound(take: 'holding' | 'ifFree', root: string, provider: string, options: SettleOptions): Promise<void> {
    const { ledger, closing } = this.context
    let round: Round | undefined
    const run = async (signal: AbortSignal): Promise<void> => {
      const copy = await findCopy(ledger.db, root, provider)
      if (!copy || !(isDue(copy, Date.now()) || (options.recheck && isConfirmed(copy)))) return
      round = new Round(this.context, copy, { ...options, signal })
      await this.#step(round).finally(() => round?.end())
    }
    const shouldStop = async (): Promise<boolean> => (await round?.shouldStop()) === true
    const runHeld = (held: AbortSignal): Promise<void> =>
      untilItHappens(shouldStop, () => new Superseded(), [held, closing], run).catch((error: unknown) => {
        // Either way the copy is still due, and the next round starts from what the ledger says.
        const lostLock = held.aborted && !options.signal?.aborted
        if (!(error instanceof Superseded || lostLock)) throw error
      })
    await ledger.locks[take](lockPrefix(provider) + root, runHeld, { signal: options.signal })
  }

  async #step(round: Round): Promise<void> {
    const step = stepFor[round.copy.state]
    if (step === 'remove') {
      return remove(round, (provider) => this.settle(round.copy.root, provider, round.options))
    }
    if (step === 'confirm') await confirm(round)
    else if (step === 'recheck') await recheck(round)
    else await this.#send(round)
    await removeDuplicates(round)
  }

  async #send(round: Round): Promise<void> {
    // Other providers may have stood in for this one since it failed.
    const isSpare =
      stepFor[round.copy.state] === 'resend' && (await round.pins()).every((pin) => pin.state === 'pinned')
    if (isSpare) return round.save(onPostponed(null))
    return send(round, this.#uploadSlots.get(round.copy.provider) ?? pLimit(1))
  }

  #chore(provider: string, concurrency: number): Chore {
    const { db } = this.context.ledger
    return {
      kind: copyChoreKind(provider),
      concurrency,
      start: () => reviveRefusedCopies(db, provider),
      async due(limit) {
        const rows = await db
          .selectFrom('copies')
          .select('root')
          .where('provider', '=', provider)
          .where('due_at', '<=', Date.now())
          .where(({ not }) => not(isLocked(lockPrefix(provider), 'copies.root')))
          .where(({ not }) => not(isLocked(unstoredLockPrefix, 'copies.root')))
          .orderBy('due_at')
          .limit(limit)
          .execute()
        return rows.map((row) => row.root)
      },
      run: (root, signal) => this.#runRound('ifFree', root, provider, { signal }),
    }
  }
}
