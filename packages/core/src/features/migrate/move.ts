// Takes each pin to the targets: asks them, brings the content if one lacks it, writes the want, and settles it.

import pLimit, { type LimitFunction } from 'p-limit'
import type { OutlinedCar } from '../../format/car/types.ts'
import { bringContent, type Content } from '../../pins/content.ts'
import type { Copy, Pin } from '../../pins/pin.ts'
import { type UnstoredSending, whileUnstored } from '../../pins/unstored.ts'
import { metaLimits } from '../../pins/want.ts'
import { isOutage } from '../../providers/breaker.ts'
import { fitMeta } from '../../providers/meta.ts'
import { type Budget, defaultBudget, type RootOrigin } from '../../space/budget.ts'
import type { HeldCar } from '../../store/store.ts'
import { parseCid } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { eachAtOnce } from '../../util/each-at-once.ts'
import { CarpinError, hasCode, toCarpinError } from '../../util/errors.ts'
import { type Child, outlineChild, packChild, scanChild } from './folder.ts'
import { type Follower, type LinkBudget, Lookout } from './links.ts'
import { conclude, type Item, notSent } from './records.ts'
import { type Run, sourcesOf } from './run.ts'
import { StreamedCar, takesStream } from './streamed.ts'
import { findNeeds, type Needs, sizesOf, takingUploads } from './survey.ts'
import type { MigrationCopy } from './types.ts'

/** Pins that may wait at once for a target to confirm them. */
const mostUnconfirmed = 200
/** How far the wants run ahead in a fleet: enough to keep its workers busy, and little to waste on a target that fails. */
const wantsAhead = 200
/** Each pack has threads of its own. */
const packsAtOnce = 2
/** Without a disk limit, a CAR this small is left to the store's own limit: counting and evicting it cost more than it frees. */
const worthEvicting = 2 ** 20

/** A run that moves content, with the limits that it keeps to. */
interface MovingRun extends Run {
  budget: Budget
  /** What its wants say of their content, unless that was packed here. */
  content: Content
  /** Roots that earlier runs left on disk. */
  leftovers: Set<string>
  slots: Record<'fetch' | 'pack' | 'send', LimitFunction>
  /** Whether a fleet's workers take part, each fetching what it sends. */
  isShared: boolean
  links: Follower | Lookout
  /** For a root that a link led to. */
  linkBudget?: LinkBudget | undefined
}

/** Content that an earlier run left on disk. */
type Leftover = { root: string; size: number }

/** `earlier` is what the run before left of its own items, which include those that links led to. */
export async function moveAll(run: Run, follower: Follower | undefined, earlier: Leftover[]): Promise<void> {
  const { context, request, tally } = run
  const { id, from, concurrency, bwlimit, maxDisk, source } = request
  // Workers know nothing of this process's bandwidth, and cannot read its folders.
  const isShared = context.ledger.dialect === 'postgres' && bwlimit === undefined && source.kind !== 'folder'
  const budget = await context.space.budgets.open({
    id,
    max_bytes: maxDisk ?? (await defaultBudget(context)),
    source: from ?? null,
    ignoredBelow: maxDisk === undefined ? worthEvicting : 0,
    originOf: (root) => originOf(run, root, follower),
  })
  // The default follows from this machine's disk, so it does not bind workers.
  const bindsWorkers = isShared && maxDisk !== undefined
  try {
    const leftovers = [...(await findLeftovers(run)), ...earlier]
    for (const { root, size } of leftovers) await budget.adopt(root, size)
    const moving: MovingRun = {
      ...run,
      budget,
      content: { from: 'elsewhere', provider: from, budget: bindsWorkers || !isShared ? id : undefined },
      leftovers: new Set(leftovers.map(({ root }) => root)),
      slots: {
        fetch: pLimit(concurrency),
        pack: pLimit(Math.min(concurrency, packsAtOnce)),
        send: pLimit(concurrency),
      },
      isShared,
      links: follower ?? new Lookout(run),
    }
    await moveEach(moving, 0)
    // This process fetches what links lead to, since workers would not keep to its budget.
    const linked: MovingRun = {
      ...moving,
      request: { ...request, source: { ...source, kind: 'list' } },
      isShared: false,
      linkBudget: follower?.budget,
    }
    await moving.links.finish((position) => moveEach(linked, position))
  } finally {
    // Workers go on with the wants that it leaves unfinished, within the same limit.
    const { arrived, total } = tally.snapshot().pins
    if (!bindsWorkers || arrived === total) await context.space.budgets.close(id).catch(() => {})
  }
}

/** Gateways promise nothing, so content from a bare list or a link has no origin. */
async function originOf(run: Run, root: string, follower: Follower | undefined): Promise<RootOrigin> {
  const { source, from } = run.request
  const own = await collect(run.items.read({ root }))
  const [item, names] = [own[0], own.map(({ name }) => name)]
  if (item && follower?.isLinked(item)) return {}
  if (item && from) return { origin: { provider: from, cid: item.cid }, names }
  if (!item || source.kind !== 'folder') return {}
  const isUnchanged = async (): Promise<boolean> => (await scanChild(run, item.name)).fingerprint === item.fingerprint
  return { origin: { isUnchanged }, names }
}

export async function findLeftovers({ context, items, request }: Run): Promise<Leftover[]> {
  const found = await items.stored(request.maxDisk === undefined ? worthEvicting : 0)
  for (const { key, size } of await context.store.staged()) {
    for await (const { root } of key ? items.read({ root: key }) : []) found.unshift({ root, size })
  }
  return found
}

async function* leftoversFirst({ items, leftovers }: MovingRun, from = 0): AsyncGenerator<Item> {
  const taken = new Set<number>()
  for (const root of leftovers) {
    for await (const item of items.read({ root })) if (item.position >= from && taken.add(item.position)) yield item
  }
  for await (const item of items.read({ state: 'waiting' }, from)) if (!taken.has(item.position)) yield item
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
      await context.pins.want(parseCid(item.cid), { name: item.name, to, content, meta: await metaFor(run, item) })
    }
    if (ahead.push(item) > wantsAhead) yield ahead.shift() as Item
  }
  yield* ahead
}

/** Moves the items from this position on. */
async function moveEach(run: MovingRun, from: number): Promise<void> {
  const { items, tally, signal, request } = run
  const moving = pLimit(2 * request.concurrency)
  const wantedAhead = new Set<number>()
  /** The latest move of each root, since one root under several names is moved once. */
  const latest = new Map<string, Promise<unknown>>()

  async function moveInTurn(item: Item): Promise<boolean> {
    const leave = await new Promise<() => void>((entered) => moving(() => new Promise<void>(entered)))
    try {
      signal.throwIfAborted()
      return await moveOne(run, item, leave)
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
      if (!item.retryable) tally.ended(item, !wantedAhead.delete(item.position) && wasThere)
    })
    return anyArrived
  }

  await moveThese(run.isShared ? wantingAhead(run, wantedAhead) : leftoversFirst(run, from))
  // What an outage cut off is wanted again, as a rerun would, for as long as that gets anywhere.
  while (await moveThese(items.read({ retryable: 1 }, from)));
  for await (const item of items.read({ retryable: 1 }, from)) tally.ended(item, false)
}

const copyAt = (pin: Pin | undefined, target: string): Copy | undefined =>
  pin?.copies.find(({ provider }) => provider === target)

/**
 * Leaves the outcome in the item, and gives whether every target had it already. Only an abort, or a fault of the
 * ledger, throws. `onAccepted` is called once nothing is left but to wait for the targets to confirm.
 */
async function moveOne(run: MovingRun, item: Item, onAccepted: () => void): Promise<boolean> {
  const { context, request, survey, tally, budget, slots, signal, isShared, linkBudget } = run
  const meter = tally.meter()
  let child: Child | undefined
  let car: HeldCar | undefined
  /** In place of `car`, for content that found no room: what is streamed, and what the other targets are told. */
  let oversized: { outline: OutlinedCar; refusal: CarpinError } | undefined
  let needs: Needs | undefined

  const throttle = (way: 'fetched' | 'sent') => (bytes: number) => {
    // A target has turned out to lack what it listed.
    if (needs?.lacking.length === 0) needs.lacking = request.to
    meter[way](bytes)
    return run.throttles[way]?.(bytes)
  }

  async function pack(scanned: Child): Promise<void> {
    car = await slots.pack(() => packChild(run, budget, item, scanned))
    // From here on, a rerun knows whose CAR this is.
    await run.items.save({ ...item, state: 'waiting' })
  }

  /** Throws the error again, unless it is for want of room and one of these targets can do without. */
  async function outlineInstead(error: unknown, targets: string[]): Promise<void> {
    if (!hasCode(error, 'no_space') || !targets.some((target) => takesStream(run, target))) throw error
    const scanned = child
    const outline = await (scanned ? slots.pack(() => outlineChild(run, item, scanned)) : slots.fetch(outlineSource))
    oversized = { outline, refusal: error }
  }

  function outlineSource(): Promise<OutlinedCar> {
    const root = parseCid(item.cid)
    const options = { signal, providers: sourcesOf(run), throttle: throttle('fetched') }
    return StreamedCar.outline(
      root,
      () => context.retriever.streamDag(root, options),
      (size) => linkBudget?.charge(item.root, Math.max(size, item.size ?? 0)),
    )
  }

  /** A folder has no root to ask about until it is packed, unless it is as an earlier run left it. */
  async function identifyChild(): Promise<void> {
    child = await slots.fetch(() => scanChild(run, item.name))
    if (child.fingerprint === item.fingerprint) return
    const stopped = request.to.map((target) => survey.whyStopped(target))
    if (stopped.every(Boolean)) throw stopped[0]
    if (request.expect === undefined) Object.assign(item, { root: '', cid: '', fingerprint: null })
    tally.resize(item, child.size)
    await pack(child).catch((error: unknown) => outlineInstead(error, request.to))
  }

  async function fetch(targets: string[]): Promise<void> {
    // It may have waited long for its turn.
    await Promise.all(targets.map((target) => survey.breaker.ready(target)))
    const live = targets.filter((target) => !survey.whyStopped(target))
    if (live.length === 0) return
    const caps = live.map((target) => context.providers.get(target)?.limits?.maxCarSize ?? Number.POSITIVE_INFINITY)
    let received = 0
    car = await bringContent(context, parseCid(item.cid), {
      signal,
      providers: sourcesOf(run),
      budget: request.id,
      size: item.size ?? undefined,
      cap: { bytes: Math.max(...caps), at: live.join(', ') },
      throttle(bytes) {
        received += bytes
        linkBudget?.checkFetch(item.root, received)
        return throttle('fetched')(bytes)
      },
      onProgress({ total }) {
        if (total !== undefined && item.size === null) tally.resize(item, Math.min(total, 2 ** 50))
      },
    })
  }

  /** Comes before the want, so that content which cannot be had leaves no pin. */
  async function bring(targets: string[]): Promise<void> {
    if (car || oversized || isShared || targets.length === 0) return
    const stored = await context.store.open(item.cid)
    if (stored) car = await budget.hold(stored, signal)
    else await (child ? pack(child) : slots.fetch(() => fetch(targets)))
  }

  async function wantAndSettle({ lacking, blocked, holders }: Needs): Promise<Pin | undefined> {
    // A fetch that fails may have shown the size, and so that some targets need no upload.
    const uploads = (): string[] => takingUploads(run, lacking, sizesOf(item), holders)
    const refuseUploads = (error: unknown): void => {
      signal.throwIfAborted()
      for (const target of uploads()) blocked.set(target, toCarpinError(error))
    }
    await bring(uploads())
      .catch((error: unknown) => outlineInstead(error, uploads()))
      .then(() => car && linkBudget?.charge(item.root, car.size))
      .catch(refuseUploads)
    const options = { signal, throttle: throttle('sent'), fetch: { throttle: throttle('fetched') } }

    async function send(sending?: UnstoredSending): Promise<Pin | undefined> {
      for (const target of lacking) {
        const stopped = survey.whyStopped(target)
        if (stopped) blocked.set(target, stopped)
      }
      const to = request.to.filter((target) => !blocked.has(target))
      if (to.length === 0) return undefined
      const held = car ?? sending?.unstored.car
      const content: Content = held && child ? { from: 'here', car: held } : run.content
      const pin = await context.pins.want(parseCid(item.cid), {
        name: item.name,
        to,
        content,
        meta: await metaFor(run, item),
      })
      if (pin.state === 'pinned' && lacking.length === 0) return pin
      return context.pins.settle(pin.id, { ...options, ...sending, wait: 'accepted', recheck: lacking.length > 0 })
    }
    function sendInTurn(): Promise<Pin | undefined> {
      // Without a CAR the reconciler may wait for disk, which only those that need a slot to send can give up.
      if (!oversized) return (car ? slots.send : slots.fetch)(() => send())
      const { outline, refusal } = oversized
      for (const target of uploads()) if (!takesStream(run, target)) blocked.set(target, refusal)
      return slots.send(() => whileUnstored(context, outline, signal, send))
    }

    let accepted = await sendInTurn()
    // In a fleet it is the copy that fetches, and so that finds no room.
    const cramped = uploads()
      .flatMap((target) => copyAt(accepted, target) ?? [])
      .find((copy) => copy.errorCode === 'no_space' && takesStream(run, copy.provider))
    if (isShared && cramped) {
      await outlineInstead(new CarpinError('no_space', cramped.error ?? ''), uploads()).catch(refuseUploads)
      if (oversized) accepted = await sendInTurn()
    }
    if (!accepted?.copies.some(({ state }) => state === 'accepted')) return accepted
    onAccepted()
    return context.pins.settle(accepted.id, options)
  }

  try {
    if (request.source.kind === 'folder') await identifyChild()
    needs = await findNeeds(run, item)
    const pin = (await finishedPin(run, item, needs)) ?? (await wantAndSettle(needs))
    const size = car?.size ?? pin?.size
    if (size) tally.resize(item, size)
    concludeFrom(run, item, needs, pin)
    if (item.state === 'arrived') await run.links.read(item, car)
    return needs.lacking.length === 0
  } catch (thrown) {
    signal.throwIfAborted()
    const error = toCarpinError(thrown)
    // A ledger that takes no wants would otherwise cost a download for every pin. `not_found` is an unpin meanwhile.
    if (needs && error.code !== 'not_found') throw error
    const copies = request.to.map((target) => notSent(target, error))
    conclude(item, copies, error.retryable)
    return false
  } finally {
    meter.end()
    await car?.release()
    if (oversized?.outline instanceof StreamedCar) await oversized.outline.close()
    // A worker, or an earlier run, may have left its CAR.
    const mayBeLeft = !car && !signal.aborted && (isShared || run.leftovers.has(item.root))
    const left = mayBeLeft ? await context.store.describe(item.root) : undefined
    if (left?.stored) await budget.letGo(item.root, left.size, signal)
  }
}

/** The pin as an earlier run left it, if nothing is left to write. */
async function finishedPin(run: Run, item: Item, needs: Needs): Promise<Pin | undefined> {
  if (needs.confirmed < run.request.to.length) return undefined
  const meta = Object.entries(JSON.parse(item.meta ?? '{}'))
  const pins = (await earlierPins(run, item)).filter((pin) => meta.every(([key, value]) => pin.meta[key] === value))
  return pins.find((pin) => run.request.to.every((target) => copyAt(pin, target)?.state === 'pinned'))
}

const earlierPins = ({ context }: Run, { cid, name }: Item): Promise<Pin[]> =>
  collect(context.pins.list({ cids: [cid], name, owner: 'user' }))

/** The source's meta joins what the pin has here already. */
async function metaFor(run: Run, item: Item): Promise<Pin['meta'] | undefined> {
  if (!item.meta) return undefined
  const [earlier] = await earlierPins(run, item)
  return fitMeta({ ...earlier?.meta, ...JSON.parse(item.meta) }, metaLimits)
}

function concludeFrom(run: MovingRun, item: Item, { lacking, blocked }: Needs, pin: Pin | undefined): void {
  const copies = run.request.to.map((provider): MigrationCopy => {
    const refusal = blocked.get(provider)
    if (refusal) return notSent(provider, refusal)
    const { state = 'missing', error = pin?.error, errorCode = pin?.errorCode } = copyAt(pin, provider) ?? {}
    const cause = state === 'pinned' ? {} : { error: error ?? `It is ${state} there, and not confirmed`, errorCode }
    const copy: MigrationCopy = { provider, state, ...cause }
    if (lacking.includes(provider) || state !== 'pinned') run.survey.note(copy)
    return copy
  })
  // Another worker may reach the source, and room that others had filled may come free.
  const mayPass = ({ state, errorCode: code }: MigrationCopy): boolean =>
    (state === 'failed' && isOutage(code)) || (run.isShared && (code === 'unretrievable' || code === 'no_space'))
  conclude(item, copies, [...blocked.values()].some(({ retryable }) => retryable) || copies.some(mayPass))
}
