// Takes each pin to the targets: asks them, brings the content if one lacks it, writes the want, and settles it.

import { setTimeout as sleep } from 'node:timers/promises'
import pLimit, { type LimitFunction } from 'p-limit'
import { bringContent, type Content } from '../../pins/content.ts'
import type { Copy, Pin } from '../../pins/pin.ts'
import type { SettleOptions } from '../../pins/round.ts'
import { isOutage } from '../../providers/breaker.ts'
import { type Budget, defaultBudget } from '../../space/budget.ts'
import type { Origin } from '../../space/proof.ts'
import type { HeldCar } from '../../store/store.ts'
import { parseCid } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { toCarpinError } from '../../util/errors.ts'
import { type Child, packChild, scanChild } from './folder.ts'
import { conclude, type Item, notSent } from './records.ts'
import { eachAtOnce, type Run, sourcesOf } from './run.ts'
import { findNeeds, type Needs, takingUploads } from './survey.ts'
import type { Meter } from './tally.ts'
import type { MigrationCopy } from './types.ts'

/** Pins that may wait at once for a target to confirm them. */
const mostUnconfirmed = 200
/** How far the wants run ahead in a fleet: enough to keep its workers busy, and little to waste on a target that fails. */
const wantsAhead = 200
/** Each pack has threads of its own. */
const packsAtOnce = 2
/** Without a disk limit, a CAR this small is left to the store's own limit: evicting it costs more than it frees. */
const worthEvicting = 2 ** 20
/** How much idle time the bandwidth limit may make up for at once. It absorbs the lateness of timers. */
const burstMs = 100

type Throttle = (bytes: number) => Promise<void>

/** A run that moves content, with the limits that it keeps to. */
interface MovingRun extends Run {
  budget: Budget
  /** What its wants say of their content, unless that was packed here. */
  content: Content
  /** Roots that earlier runs left on disk. */
  leftovers: Set<string>
  slots: Record<'fetch' | 'pack' | 'send', LimitFunction>
  throttles: Record<'fetched' | 'sent', Throttle | undefined>
  /** Whether a fleet's workers take part, each fetching what it sends. */
  isShared: boolean
}

export async function moveAll(run: Run): Promise<void> {
  const { context, request, signal, tally } = run
  const { id, from, concurrency, bwlimit, maxDisk, source } = request
  // Workers know nothing of this process's bandwidth, and cannot read its folders.
  const isShared = context.ledger.dialect === 'postgres' && bwlimit === undefined && source.kind !== 'folder'
  const budget = await context.space.budgets.open({
    id,
    max_bytes: maxDisk ?? (await defaultBudget(context)),
    source: from ?? null,
    ignoredBelow: maxDisk === undefined ? worthEvicting : 0,
    originOf: (root) => originOf(run, root),
  })
  // The default follows from this machine's disk, so it does not bind workers.
  const bindsWorkers = isShared && maxDisk !== undefined
  try {
    await moveEach({
      ...run,
      budget,
      content: { from: 'elsewhere', provider: from, budget: bindsWorkers || !isShared ? id : undefined },
      leftovers: await adoptLeftovers(run, budget),
      slots: {
        fetch: pLimit(concurrency),
        pack: pLimit(Math.min(concurrency, packsAtOnce)),
        send: pLimit(concurrency),
      },
      throttles: { fetched: throttleTo(bwlimit, signal), sent: throttleTo(bwlimit, signal) },
      isShared,
    })
  } finally {
    // Workers go on with the wants that it leaves unfinished, within the same limit.
    const { arrived, total } = tally.snapshot().pins
    if (!bindsWorkers || arrived === total) await context.space.budgets.close(id).catch(() => {})
  }
}

/** Holds all of its callers together to so many bytes a second. */
function throttleTo(bytesPerSecond: number | undefined, signal: AbortSignal): Throttle | undefined {
  if (bytesPerSecond === undefined) return undefined
  let freeAt = performance.now()
  return async (bytes) => {
    const now = performance.now()
    freeAt = Math.max(freeAt, now - burstMs) + (bytes * 1000) / bytesPerSecond
    if (freeAt > now) await sleep(freeAt - now, undefined, { signal })
  }
}

/** Gateways promise nothing, so content from a bare list has no origin. */
async function originOf(run: Run, root: string): Promise<{ origin: Origin | undefined; names: string[] }> {
  const { source, from } = run.request
  const own = await collect(run.items.read({ root }))
  const [item, names] = [own[0], own.map(({ name }) => name)]
  if (!item || source.kind !== 'folder')
    return { origin: item && from ? { provider: from, cid: item.cid } : undefined, names }
  return {
    origin: { isUnchanged: async () => (await scanChild(run, item.name)).fingerprint === item.fingerprint },
    names,
  }
}

async function adoptLeftovers({ context, items }: Run, budget: Budget): Promise<Set<string>> {
  const found = await items.stored(budget.terms.ignoredBelow ?? 0)
  for (const { key, size } of await context.store.staged()) {
    for await (const { root } of key ? items.read({ root: key }) : []) found.unshift({ root, size })
  }
  for (const { root, size } of found) await budget.adopt(root, size)
  return new Set(found.map(({ root }) => root))
}

async function* leftoversFirst({ items, leftovers }: MovingRun): AsyncGenerator<Item> {
  const taken = new Set<number>()
  for (const root of leftovers) {
    for await (const item of items.read({ root })) if (!taken.has(item.position) && taken.add(item.position)) yield item
  }
  for await (const item of items.read({ state: 'waiting' })) if (!taken.has(item.position)) yield item
}

/** Writes each want some way ahead of this process's own work, so that the fleet's workers find plenty to do. */
async function* wantingAhead(run: MovingRun, wantedAhead: Set<number>): AsyncGenerator<Item> {
  const { context, request, survey, signal, content } = run
  const ahead: Item[] = []
  for await (const item of leftoversFirst(run)) {
    signal.throwIfAborted()
    const to = request.to.filter((target) => !survey.whyStopped(target))
    const held = await Promise.all(to.map((target) => survey.has(target, item).catch(() => true)))
    if (held.includes(false)) {
      wantedAhead.add(item.position)
      await context.pins.want(parseCid(item.cid), { name: item.name, to, content })
    }
    if (ahead.push(item) > wantsAhead) yield ahead.shift() as Item
  }
  yield* ahead
}

async function moveEach(run: MovingRun): Promise<void> {
  const { items, tally, signal, request } = run
  const moving = pLimit(2 * request.concurrency)
  const wantedAhead = new Set<number>()
  /** The latest move of each root, since one root under several names is moved once. */
  const latest = new Map<string, Promise<unknown>>()

  function end(item: Item, wasThere: boolean): void {
    const wasWantedAhead = wantedAhead.delete(item.position)
    tally.ended(item, wasThere && !wasWantedAhead)
    run.onEnded(item)
  }

  async function moveInTurn(item: Item): Promise<boolean> {
    const leave = await new Promise<() => void>((entered) => moving(() => new Promise<void>(entered)))
    try {
      signal.throwIfAborted()
      return await new Move(run, item, leave).run()
    } catch (error) {
      run.stop(error)
      throw error
    } finally {
      leave()
    }
  }

  /** Gives whether any arrived. */
  async function moveThese(chosen: AsyncIterable<Item>): Promise<boolean> {
    let anyArrived = false
    await eachAtOnce(chosen, 2 * request.concurrency + mostUnconfirmed, async (item) => {
      const key = item.root || `child:${item.position}`
      const moved = (latest.get(key) ?? Promise.resolve()).then(() => moveInTurn(item))
      latest.set(key, moved)
      const wasThere = await moved.finally(() => latest.get(key) === moved && latest.delete(key))
      await items.save(item)
      anyArrived ||= item.state === 'arrived'
      if (!item.retryable) end(item, wasThere)
    })
    return anyArrived
  }

  await moveThese(run.isShared ? wantingAhead(run, wantedAhead) : leftoversFirst(run))
  // What an outage cut off is wanted again, as a rerun would, for as long as that gets anywhere.
  while (await moveThese(items.read({ retryable: 1 })));
  for await (const item of items.read({ retryable: 1 })) end(item, false)
}

const copyAt = (pin: Pin | undefined, target: string): Copy | undefined =>
  pin?.copies.find(({ provider }) => provider === target)

/** One pin's way. */
class Move {
  readonly #run: MovingRun
  readonly #item: Item
  readonly #meter: Meter
  /** Called once nothing is left but to wait for the targets to confirm. */
  readonly #onAccepted: () => void
  #child: Child | undefined
  #car: HeldCar | undefined
  #hadTraffic = false

  constructor(run: MovingRun, item: Item, onAccepted: () => void) {
    this.#run = run
    this.#item = item
    this.#meter = run.tally.meter()
    this.#onAccepted = onAccepted
  }

  /** Leaves the outcome in the item, and gives whether every target had it. Only an abort, or a fault of the ledger, throws. */
  async run(): Promise<boolean> {
    const { request, signal } = this.#run
    let needs: Needs | undefined
    try {
      needs = await this.#prepare()
      const pin = (await this.#finishedPin(needs)) ?? (await this.#wantAndSettle(needs))
      // A target has turned out to lack what it listed.
      if (this.#hadTraffic && needs.lacking.length === 0) needs.lacking = request.to
      this.#conclude(needs, pin)
      return needs.lacking.length === 0
    } catch (thrown) {
      signal.throwIfAborted()
      const error = toCarpinError(thrown)
      // A ledger that takes no wants would otherwise cost a download for every pin. `not_found` is an unpin meanwhile.
      if (needs && error.code !== 'not_found') throw error
      const copies = request.to.map((target) => notSent(target, error))
      conclude(this.#item, copies, error.retryable)
      return false
    } finally {
      this.#meter.end()
      await (this.#car?.release() ?? this.#letGo())
    }
  }

  /** A worker, or an earlier run, may have left its CAR. */
  async #letGo(): Promise<void> {
    const { context, budget, leftovers, isShared, signal } = this.#run
    const { root } = this.#item
    if (signal.aborted || !(isShared || leftovers.has(root))) return
    const record = await context.store.describe(root)
    if (record?.stored) await budget.letGo(root, record.size, signal)
  }

  /** A folder has no root to ask about until it is packed, unless it is as an earlier run left it. */
  async #prepare(): Promise<Needs> {
    const [run, item] = [this.#run, this.#item]
    if (run.request.source.kind !== 'folder') return findNeeds(run, item)
    const child = await run.slots.fetch(() => scanChild(run, item.name))
    this.#child = child
    if (child.fingerprint !== item.fingerprint) {
      const stopped = run.request.to.map((target) => run.survey.whyStopped(target))
      if (stopped.every(Boolean)) throw stopped[0]
      if (run.request.expect === undefined) Object.assign(item, { root: '', cid: '', fingerprint: null })
      run.tally.resize(item, child.size)
      await this.#pack(child)
    }
    return findNeeds(run, item)
  }

  /** The pin as an earlier run left it, if nothing is left to write. */
  async #finishedPin({ confirmed }: Needs): Promise<Pin | undefined> {
    const { context, request } = this.#run
    const { cid, name } = this.#item
    if (confirmed < request.to.length) return undefined
    for await (const pin of context.pins.list({ cids: [cid], name, owner: 'user' })) {
      if (request.to.every((target) => copyAt(pin, target)?.state === 'pinned')) return pin
    }
    return undefined
  }

  async #pack(child: Child): Promise<void> {
    const run = this.#run
    this.#car = await run.slots.pack(() => packChild(run, run.budget, this.#item, child))
    // From here on, a rerun knows whose CAR this is.
    await run.items.save({ ...this.#item, state: 'waiting' })
  }

  async #fetch(targets: string[]): Promise<void> {
    const [run, item] = [this.#run, this.#item]
    const { context, survey } = run
    // It may have waited long for its turn.
    await Promise.all(targets.map((target) => survey.breaker.ready(target)))
    const live = targets.filter((target) => !survey.whyStopped(target))
    if (live.length === 0) return
    const caps = live.map((target) => context.providers.get(target)?.limits?.maxCarSize ?? Number.POSITIVE_INFINITY)
    this.#car = await bringContent(context, parseCid(item.cid), {
      signal: run.signal,
      providers: sourcesOf(run),
      budget: run.request.id,
      size: item.size ?? undefined,
      cap: { bytes: Math.max(...caps), at: live.join(', ') },
      throttle: this.#throttle('fetched'),
      onProgress({ total }) {
        if (total !== undefined && item.size === null) run.tally.resize(item, Math.min(total, 2 ** 50))
      },
    })
  }

  /** Comes before the want, so that content which cannot be had leaves no pin. */
  async #bring(needs: Needs): Promise<void> {
    const { context, budget, slots, signal } = this.#run
    const uploads = takingUploads(this.#run, needs.lacking)
    if (uploads.length === 0) return
    try {
      const stored = await context.store.open(this.#item.cid)
      if (stored) this.#car = await budget.hold(stored, signal)
      else await (this.#child ? this.#pack(this.#child) : slots.fetch(() => this.#fetch(uploads)))
    } catch (error) {
      signal.throwIfAborted()
      for (const target of uploads) needs.blocked.set(target, toCarpinError(error))
    }
  }

  async #wantAndSettle(needs: Needs): Promise<Pin | undefined> {
    const { context, request, survey, slots, isShared, signal } = this.#run
    const { cid, name } = this.#item
    if (!this.#car && !isShared) await this.#bring(needs)
    const car = this.#car
    const content: Content = car && this.#child ? { from: 'here', car } : this.#run.content
    const options: SettleOptions = {
      signal,
      throttle: this.#throttle('sent'),
      fetch: { throttle: this.#throttle('fetched') },
    }
    // Without a CAR the reconciler may wait for disk, which only those that need a slot to send can give up.
    const accepted = await (car ? slots.send : slots.fetch)(async () => {
      for (const target of needs.lacking) {
        const stopped = survey.whyStopped(target)
        if (stopped) needs.blocked.set(target, stopped)
      }
      const to = request.to.filter((target) => !needs.blocked.has(target))
      if (to.length === 0) return undefined
      const pin = await context.pins.want(parseCid(cid), { name, to, content })
      if (pin.state === 'pinned' && needs.lacking.length === 0) return pin
      return context.pins.settle(pin.id, { ...options, wait: 'accepted', recheck: needs.lacking.length > 0 })
    })
    if (!accepted?.copies.some(({ state }) => state === 'accepted')) return accepted
    this.#onAccepted()
    return context.pins.settle(accepted.id, options)
  }

  #throttle(way: 'fetched' | 'sent'): SettleOptions['throttle'] {
    return (bytes) => {
      this.#hadTraffic = true
      this.#meter[way](bytes)
      return this.#run.throttles[way]?.(bytes)
    }
  }

  #conclude({ lacking, blocked }: Needs, pin: Pin | undefined): void {
    const { request, survey, tally, isShared } = this.#run
    const copies = request.to.map((provider): MigrationCopy => {
      const refusal = blocked.get(provider)
      if (refusal) return notSent(provider, refusal)
      const { state = 'missing', error = pin?.error, errorCode = pin?.errorCode } = copyAt(pin, provider) ?? {}
      const cause = state === 'pinned' ? {} : { error: error ?? `It is ${state} there, and not confirmed`, errorCode }
      const copy: MigrationCopy = { provider, state, ...cause }
      if (lacking.includes(provider) || state !== 'pinned') survey.note(copy)
      return copy
    })
    const size = this.#car?.size ?? pin?.size
    if (size) tally.resize(this.#item, size)
    // Another worker may reach the source, and room that others had filled may come free.
    const mayPass = ({ state, errorCode }: MigrationCopy): boolean =>
      (state === 'failed' && isOutage(errorCode)) ||
      (isShared && (errorCode === 'unretrievable' || errorCode === 'no_space'))
    conclude(this.#item, copies, [...blocked.values()].some(({ retryable }) => retryable) || copies.some(mayPass))
  }
}
