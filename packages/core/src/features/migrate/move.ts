// One pin's way: ask the targets, bring the content if one lacks it, write the want, and see the reconciler through.

import type { Content } from '../../pins/content.ts'
import type { Pin } from '../../pins/pin.ts'
import type { SettleOptions } from '../../pins/pins.ts'
import type { HeldCar } from '../../store/store.ts'
import { parseCid } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { fetchItem } from './fetch.ts'
import { type Child, packChild, scanChild } from './folder.ts'
import { findNeeds, type Needs } from './needs.ts'
import { conclude, notSent } from './outcome.ts'
import { letGo } from './reclaim.ts'
import type { Item } from './records.ts'
import { type MovingRun, sourcesOf } from './run.ts'
import type { Meter } from './tally.ts'
import { mayPass, type Target } from './target.ts'
import type { MigrationCopy } from './types.ts'

export class Move {
  /** Whether every target had it already. */
  wasThere = false
  readonly #run: MovingRun
  readonly #item: Item
  readonly #meter: Meter
  /** Called once nothing is left but to wait for the targets to confirm. */
  readonly #onAccepted: () => void
  #child: Child | undefined
  #car: HeldCar | undefined
  #wasShort = false

  constructor(run: MovingRun, item: Item, onAccepted: () => void) {
    this.#run = run
    this.#item = item
    this.#meter = run.tally.meter()
    this.#onAccepted = onAccepted
  }

  /** Leaves the outcome in the item. Only an abort, or a fault of the ledger, throws. */
  async run(): Promise<void> {
    const { context, signal, targets, disk } = this.#run
    const item = this.#item
    let isPrepared = false
    try {
      const needs = await this.#prepare()
      isPrepared = true
      let pin = (await this.#finishedPin(needs)) ?? (await this.#bringAndSend(needs))
      if (this.#wasShort) {
        needs.lacking = targets.filter((target) => copyAt(pin, target)?.state === 'failed')
        pin = await this.#bringAndSend(needs)
      }
      this.#conclude(needs, pin)
    } catch (thrown) {
      signal.throwIfAborted()
      const error = toCarpinError(thrown)
      // A ledger that takes no wants would otherwise cost a download for every pin. `not_found` is an unpin meanwhile.
      if (isPrepared && error.code !== 'not_found') throw error
      conclude(
        item,
        targets.map((target) => notSent(target, error)),
      )
      item.retryable = Number(error.retryable)
    } finally {
      this.#meter.end()
      await this.#car?.release()
      const mayBeStored = this.#car || this.#run.isShared || disk.heldBy(item.root) > 0
      const record = mayBeStored && item.root && !signal.aborted ? await context.store.describe(item.root) : undefined
      if (record) this.#run.tally.resize(item, record.size)
      if (record?.stored) await letGo(this.#run, item.root, record.size)
      else if (this.#car) disk.release(item.root)
    }
  }

  /** A folder has no root to ask about until it is packed, unless it is as an earlier run left it. */
  async #prepare(): Promise<Needs> {
    const [run, item] = [this.#run, this.#item]
    if (run.request.source.kind !== 'folder') return findNeeds(run, item)
    const child = await run.slots.fetch(() => scanChild(run, item.name))
    this.#child = child
    if (child.fingerprint !== item.fingerprint) {
      const stopped = run.targets.flatMap((target) => target.stopped ?? [])
      if (stopped.length === run.targets.length) throw stopped[0]
      if (run.request.expect === undefined) Object.assign(item, { root: '', cid: '', fingerprint: null })
      run.tally.resize(item, child.size)
      await this.#pack(child)
    }
    return findNeeds(run, item)
  }

  /** The pin as an earlier run left it, if nothing is left to write. */
  async #finishedPin({ confirmed }: Needs): Promise<Pin | undefined> {
    const { context, targets } = this.#run
    const { cid, name } = this.#item
    if (confirmed.size < targets.length) return undefined
    for await (const pin of context.pins.list({ cids: [cid], name, owner: 'user' })) {
      if (targets.every((target) => copyAt(pin, target)?.state === 'pinned')) return pin
    }
    return undefined
  }

  async #pack(child: Child): Promise<void> {
    this.#car = await this.#run.slots.pack(() => packChild(this.#run, this.#item, child))
    // From here on, a rerun knows whose CAR this is.
    await this.#run.items.save({ ...this.#item, state: 'waiting' })
  }

  async #bring(needs: Needs, targets: Target[]): Promise<void> {
    const [run, item] = [this.#run, this.#item]
    const fetch = async (): Promise<void> => {
      // It may have waited long for its turn.
      await Promise.all(targets.map((target) => target.ready()))
      const live = targets.filter((target) => !target.stopped)
      if (live.length > 0) this.#car = await fetchItem(run, item, live, this.#meter)
    }
    try {
      this.#car = await run.context.store.open(item.cid)
      if (this.#car) run.disk.use(item.root, this.#car.size)
      else await (this.#child ? this.#pack(this.#child) : run.slots.fetch(fetch))
    } catch (error) {
      run.signal.throwIfAborted()
      for (const target of targets) needs.blocked.set(target, toCarpinError(error))
    }
  }

  async #bringAndSend(needs: Needs): Promise<Pin | undefined> {
    const { context, request, targets, slots, isShared, tally } = this.#run
    const { name } = this.#item
    const uploads = needs.lacking.filter(({ provider }) => provider.put)
    if (uploads.length > 0 && !this.#car && !isShared) await this.#bring(needs, uploads)
    if (this.#car) tally.resize(this.#item, this.#car.size)

    const options = this.#settleOptions(needs)
    const accepted = await slots.send(async () => {
      for (const target of needs.lacking) if (target.stopped) needs.blocked.set(target, target.stopped)
      const to = targets.filter((target) => !needs.blocked.has(target)).map((target) => target.name)
      if (to.length === 0) return undefined
      const content: Content =
        this.#child && this.#car ? { from: 'here', car: this.#car } : { from: 'elsewhere', provider: request.from }
      const want = await context.pins.want(parseCid(this.#item.cid), { name, to, content })
      if (want.state === 'pinned' && needs.lacking.length === 0) return want
      return context.pins.settle(want.id, { ...options, wait: 'accepted' })
    })
    if (!accepted?.copies.some(({ state }) => state === 'accepted')) return accepted
    this.#onAccepted()
    return context.pins.settle(accepted.id, { ...options, recheck: false })
  }

  #settleOptions(needs: Needs): SettleOptions {
    const { signal, throttles, isShared } = this.#run
    this.#wasShort = false
    const onFetched = (bytes: number): void => {
      this.#meter.fetched(bytes)
      if (isShared) return
      // A target turns out to lack what it listed. The content is fetched within the disk limit instead.
      this.#wasShort = true
      throw new CarpinError('no_space', 'The content has yet to be fetched')
    }
    const throttle = (bytes: number): Promise<void> | undefined => {
      this.#meter.sent(bytes)
      return throttles.send?.(bytes)
    }
    return {
      signal,
      throttle,
      recheck: needs.lacking.length > 0,
      fetch: { providers: sourcesOf(this.#run), throttle: onFetched },
    }
  }

  #conclude({ lacking, blocked }: Needs, pin: Pin | undefined): void {
    const copyOf = (target: Target): MigrationCopy => {
      const refusal = blocked.get(target)
      if (refusal) return notSent(target, refusal)
      const { state = 'missing', error = pin?.error, errorCode = pin?.errorCode } = copyAt(pin, target) ?? {}
      if (state === 'pinned') return { provider: target.name, state }
      return { provider: target.name, state, error: error ?? `It is ${state} there, and not confirmed`, errorCode }
    }
    const copies = this.#run.targets.map((target) => {
      const copy = copyOf(target)
      if (!blocked.has(target) && (lacking.includes(target) || copy.error)) target.note(copy)
      return copy
    })
    conclude(this.#item, copies)
    const wasCutOff = [...blocked.values()].some((error) => error.retryable)
    const mayGoThrough = copies.some(({ state, errorCode }) => state === 'failed' && mayPass(errorCode))
    const hadNoSource = this.#run.isShared && copies.some(({ errorCode }) => errorCode === 'unretrievable')
    this.#item.retryable = Number(wasCutOff || mayGoThrough || hadNoSource)
    this.wasThere = lacking.length === 0
  }
}

const copyAt = (pin: Pin | undefined, { name }: Target): Pin['copies'][number] | undefined =>
  pin?.copies.find(({ provider }) => provider === name)
