// Where each pin stands at the targets, and which of them are still worth fetching anything for.

import { PackedSet } from '../../format/car/packed-set.ts'
import { askAbout } from '../../pins/ask.ts'
import { mayFetchFrom, type Sizes, servesIpfs, wayOf } from '../../pins/origins.ts'
import { copiesOf } from '../../pins/queries.ts'
import { assertWithinLimits } from '../../pins/send.ts'
import { isConfirmed, isDenial, needsResending } from '../../pins/state.ts'
import { Breaker, isOutage, isRefusal } from '../../providers/breaker.ts'
import { rootKey, tryParseCid } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import type { Item } from './records.ts'
import { type Run, sourcesOf } from './run.ts'
import type { MigrationCopy } from './types.ts'

/** For fewer pins than this, asking about each costs less than listing an account that may be huge. */
const worthListing = 20
const mostOutages = 5

/** Where one pin stands at each target, before any of it is fetched. */
export interface Needs {
  /** Targets that it has to be sent to. */
  lacking: string[]
  /** How many have confirmed it to an earlier run, and still have it. */
  confirmed: number
  /** Targets that it cannot be sent to, and why. */
  blocked: Map<string, CarpinError>
  /** The providers, targets or not, at which the ledger has it confirmed. */
  holders: string[]
}

export class Survey {
  readonly breaker: Breaker
  readonly #context: Context
  readonly #signal: AbortSignal
  readonly #listed = new Map<string, PackedSet>()

  constructor(context: Context, signal: AbortSignal) {
    this.#context = context
    this.#signal = signal
    this.breaker = new Breaker({
      failures: mostOutages,
      recover(target) {
        context.notify({ level: 'warn', message: `${target} keeps failing, so its pins wait until it answers` })
        return context.calls.awaitRecovery(target, signal)
      },
      onDown: (target, { message }) =>
        context.notify({ level: 'error', message: `Nothing more is sent to ${target} in this run: ${message}` }),
    })
  }

  /** Reads a target's whole list once, where that saves a question for each pin. */
  async list(target: string, pins: number): Promise<void> {
    if (pins < worthListing) return
    const { provider, call } = this.#context.calls.open(target, this.#signal)
    const listed = new PackedSet()
    try {
      for await (const { cid, state } of provider.list(call)) {
        if (state !== 'failed' && tryParseCid(cid)) listed.add(Buffer.from(rootKey(cid)))
      }
      this.#listed.set(target, listed)
    } catch {
      // Each pin is asked about instead.
      this.#signal.throwIfAborted()
    }
  }

  /** Whether it has the root or is taking it in. `wasSent` says that its list may be out of date. */
  async has(target: string, { root, cid }: Item, wasSent = false): Promise<boolean> {
    const listed = this.#listed.get(target)?.has(Buffer.from(root))
    if (listed || (listed === false && !wasSent)) return listed
    const answer = await askAbout(
      this.#context.calls,
      { provider: target, cid, isExpected: wasSent },
      { signal: this.#signal },
    )
    return answer.state === 'unknown' ? wasSent : !isDenial(answer)
  }

  /** Why nothing more is sent to it in this run. */
  whyStopped(target: string): CarpinError | undefined {
    const cause = this.breaker.whyDown(target)
    return cause && new CarpinError(cause.code, `Not sent, since others before it failed: ${cause.message}`)
  }

  /** A failure that lies in the pin says nothing of the target. */
  note({ provider, state, error: message = '', errorCode: code }: MigrationCopy): void {
    if (state === 'pinned') this.breaker.succeeded(provider)
    else if (code && (isOutage(code) || isRefusal(code))) this.breaker.failed(provider, { code, message })
  }
}

export const sizesOf = ({ size }: Item): Sizes => ({ size: size ?? undefined })

/**
 * Those that are sent a CAR. The others pin by CID, and need no content from here: they fetch it from the source, from
 * another target, or from one of the `holders`.
 */
export function takingUploads(run: Run, targets: string[], sizes: Sizes, holders: string[] = []): string[] {
  const { providers } = run.context
  return targets.filter((target) => {
    const provider = providers.get(target)
    if (!provider?.put) return false
    const way = wayOf(provider, sizes)
    const isServed =
      [...sourcesOf(run), ...holders].some((other) => other !== target && servesIpfs(providers.get(other))) ||
      run.request.to.some((other) => mayFetchFrom(providers.get(other), way, sizes))
    return way === 'upload' || !isServed
  })
}

export async function findNeeds(run: Run, item: Item): Promise<Needs> {
  const { context, request, survey, signal, tally } = run
  const record = await context.store.describe(item.root)
  if (record) tally.resize(item, record.size)
  const copies = await copiesOf(context.ledger.db, item.root)
  const holders = copies.filter((copy) => isConfirmed(copy) && !context.places.doubt(copy)).map((copy) => copy.provider)
  const needs: Needs = { lacking: [], confirmed: 0, blocked: new Map(), holders }

  const consider = async (target: string): Promise<void> => {
    await survey.breaker.ready(target)
    const copy = copies.find(({ provider }) => provider === target)
    const isPinned = holders.includes(target)
    try {
      const has = survey.whyStopped(target)
        ? isPinned
        : !(copy && needsResending(copy)) && (await survey.has(target, item, isPinned || copy?.sent === 1))
      if (has && isPinned) needs.confirmed++
      if (has) return
    } catch (thrown) {
      signal.throwIfAborted()
      const error = toCarpinError(thrown)
      survey.note({ provider: target, state: 'failed', error: error.message, errorCode: error.code })
      // An outage does not undo what was confirmed.
      return void (isPinned ? needs.confirmed++ : needs.blocked.set(target, error))
    }
    if (isPinned && !request.dryRun) {
      // Otherwise the old record would count as its arrival, should the target not answer a second time.
      const reason = `${target} no longer has it pinned`
      await context.pins.markCopy(item.root, target, { state: 'lost', absent: true, reason })
    }
    try {
      const [stopped, provider] = [survey.whyStopped(target), context.providers.get(target)]
      if (stopped) throw stopped
      if (record && takingUploads(run, [target], record, holders).length > 0)
        assertWithinLimits(target, provider?.limits, record)
      needs.lacking.push(target)
    } catch (error) {
      needs.blocked.set(target, toCarpinError(error))
    }
  }
  await Promise.all(request.to.map(consider))
  return needs
}
