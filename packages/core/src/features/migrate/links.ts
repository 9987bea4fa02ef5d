// What a migration does about links: it follows them, or else looks for some and says that it did not.
import type { CID } from 'multiformats/cid'
import { claimedSize } from '../../format/unixfs/read/node.ts'
import { oneBlock, wantRoot } from '../../format/unixfs/read/wanted.ts'
import { asPinName } from '../../pins/name.ts'
import type { HeldCar } from '../../store/store.ts'
import { allEnded } from '../../util/abort.ts'
import { parseCid, rootKey } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { eachAtOnce } from '../../util/each-at-once.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import { describeLink, fileOf } from '../links/describe.ts'
import { glanceAt } from '../links/glance.ts'
import { type Destination, LinkTracer, noSuchPath, type Outcome } from '../links/tracer.ts'
import type { LinkCheck, LinkSummary } from '../links/types.ts'
import { describeItem, type Item, type ListedItem } from './records.ts'
import { type Run, sourcesOf } from './run.ts'

/** Moves or plans the items from this position on. */
type Take = (from: number) => Promise<void>

const mostOpened = 200
const mostFilesLookedUp = 200

const overBudget = (budget: number): string =>
  `the budget of ${formatSize(budget)} for linked content has no room for it`

/** The bytes that linked roots may add up to. Each counts as what it claims until it has been seen. */
export class LinkBudget {
  readonly #total: number
  readonly #charged = new Map<string, number>()
  #left: number

  constructor(total: number) {
    this.#total = this.#left = total
  }

  /** Stops a fetch that has surely outgrown its room. Racing sources may send a block more than once. */
  checkFetch(root: string, received: number): void {
    const least = received / 4 - 2 ** 20
    if (least > (this.#charged.get(root) ?? 0)) this.charge(root, least)
  }

  /** Throws if it does not fit. */
  charge(root: string, size: number): void {
    const room = this.#left + (this.#charged.get(root) ?? 0)
    if (size > room) {
      const message = `It is ${formatSize(size)} or more, and ${overBudget(this.#total)}`
      throw new CarpinError('limit_exceeded', message, { hint: 'Raise --link-budget' })
    }
    this.#left = room - size
    this.#charged.set(root, size)
  }
}

export class Follower {
  readonly budget: LinkBudget
  readonly #run: Run
  readonly #tracer: LinkTracer
  /** Why each root that links led to before was not moved. */
  readonly #troubles = new Map<string, Outcome>()
  /** The position of the first item that a link led to. */
  readonly #listed: number

  constructor(run: Run) {
    const { context, request, signal, tally, throttles } = run
    this.#run = run
    this.#listed = tally.snapshot().pins.total
    this.budget = new LinkBudget(request.linkBudget)
    const onLink = (check: LinkCheck): void => this.#leave(check)
    this.#tracer = new LinkTracer(context, { signal, providers: sourcesOf(run), throttle: throttles.fetched, onLink })
  }

  get summary(): LinkSummary {
    return this.#tracer.summary
  }

  isLinked({ position }: Item): boolean {
    return position >= this.#listed
  }

  /** For each item that has arrived, or would, and before its CAR may be evicted. */
  async read(item: Item, car?: HeldCar): Promise<void> {
    const { request, tally } = this.#run
    if (request.dryRun && request.source.kind === 'folder' && !this.isLinked(item)) {
      const reason = 'a dry run does not read the links in a folder'
      tally.leave({ kind: 'link', cid: '', name: item.name, reason })
    } else await this.#tracer.read({ cid: item.cid, name: item.name }, { car, size: item.size ?? undefined })
  }

  /** For when the listed items have ended. */
  async finish(take: Take): Promise<void> {
    const { request, items, survey, tally } = this.#run
    await this.#tracer.trace(async (destinations, round) => {
      const sizes = new Map<Destination, number | undefined>()
      await eachAtOnce(destinations, request.concurrency, async (destination) => {
        if (await this.#isKnown(destination)) return
        if (!tally.knowsPrivate) destination.trouble = mayBePrivate
        else if (round > request.linkDepth) {
          const reason = `it is more than ${request.linkDepth} links away. Raise --link-depth`
          destination.trouble = { verdict: 'unchecked', reason }
        } else sizes.set(destination, await this.#sizeOf(destination))
      })
      const fresh = destinations.filter((destination) => sizes.has(destination) && !destination.trouble)
      const from = tally.snapshot().pins.total
      await items.append(this.#admit(fresh, sizes), request.to, from)
      await allEnded(request.to.map((target) => survey.list(target, fresh.length)))
      await take(from)
      for (const destination of fresh) if (!destination.trouble) await this.#isKnown(destination)
      for (const { root, trouble } of destinations) if (trouble) this.#troubles.set(root, trouble)
    })
  }

  /** Whether the run has dealt with it, or with a root that it is part of. If that went wrong, it notes how. */
  async #isKnown(destination: Destination): Promise<boolean> {
    const { context, request, items, tally, signal } = this.#run
    const { root } = destination
    signal.throwIfAborted()
    destination.trouble = tally.isPrivate(root) ? isPrivate : this.#troubles.get(root)
    if (destination.trouble) return true
    const cid = parseCid(root)
    const own = await collect(items.read({ root }))
    if (own.length > 0 && own.every(({ state }) => state === 'failed')) {
      const { copies, error = '' } = describeItem(own[0] as Item)
      // Content that the account lists, or that a target or a limit refused, may well exist.
      const isInAccount = request.source.kind === 'provider' && !this.isLinked(own[0] as Item)
      const isGone = !isInAccount && copies.some(({ errorCode }) => errorCode === 'unretrievable')
      const verdict = isGone ? 'dead' : 'unchecked'
      destination.trouble = { verdict, reason: `it failed: ${error.replaceAll('\n', '; ')}` }
    }
    if (own.length > 0 || this.#tracer.holderOf(cid)) return true
    for (const above of await context.store.rootsHolding(cid)) {
      if ((await collect(items.read({ root: above, state: 'arrived' }))).length > 0) return true
    }
    return false
  }

  /** From the root's block, so that a dead link leaves no pin, and a large one costs no download. */
  async #sizeOf(destination: Destination): Promise<number | undefined> {
    const { context, signal } = this.#run
    const cid = parseCid(destination.links.first.cid)
    try {
      return (await context.store.describe(cid))?.size ?? claimedSize(wantRoot(cid, oneBlock), await this.#blockOf(cid))
    } catch (error) {
      signal.throwIfAborted()
      destination.trouble = { verdict: 'dead', reason: toCarpinError(error).message.replaceAll('\n', '; ') }
      return undefined
    }
  }

  #blockOf(cid: CID): Promise<Uint8Array> {
    const options = { signal: this.#run.signal, providers: sourcesOf(this.#run) }
    return this.#run.context.retriever.streamBlocks(cid, options, (blocks) => blocks.load(wantRoot(cid, oneBlock)))
  }

  /** The smallest come first, so that the budget leaves out as few as it can, and the same ones each time. */
  async *#admit(fresh: Destination[], sizes: Map<Destination, number | undefined>): AsyncGenerator<ListedItem> {
    const { context, tally } = this.#run
    const sizeOf = (destination: Destination): number => sizes.get(destination) ?? 0
    for (const destination of fresh.toSorted((a, b) => sizeOf(a) - sizeOf(b) || (a.root < b.root ? -1 : 1))) {
      const { root, links } = destination
      try {
        this.budget.charge(root, sizeOf(destination))
      } catch (error) {
        const { message, hint } = toCarpinError(error)
        destination.trouble = { verdict: 'unchecked', reason: `${message}. ${hint}` }
        continue
      }
      // Another run may have met another of its links first, and must not leave a second pin.
      const pin = await context.pins.first({ cids: [root], owner: 'user' })
      const { holder, file, cid } = links.first
      const from = fileOf({ root: holder.cid, name: holder.name.replace(/^linked from /, ''), file })
      const size = sizes.get(destination) ?? null
      tally.listed(size)
      yield { root, cid: String(parseCid(cid)), name: pin?.name ?? asPinName(`linked from ${from}`), size }
    }
  }

  #leave(check: LinkCheck): void {
    const { verdict, reason } = check
    if (verdict === 'ok') return
    // That root has arrived, and the report must not call it missing.
    const cid = reason === noSuchPath.reason ? '' : check.cid
    const kind = reason === isPrivate.reason ? 'private' : 'link'
    this.#run.tally.leave({ kind, cid, name: '', reason: describeLink(check) })
  }
}

const isPrivate: Outcome = { verdict: 'dead', reason: 'it is a private file, which is never moved' }
const mayBePrivate: Outcome = {
  verdict: 'unchecked',
  reason: 'it may be a private file, and the key may not list those. Use one that may',
}

/** Looks at a few files of each CAR that passes, and fetches nothing. */
export class Lookout {
  readonly #run: Run
  #opened = 0
  #lookedUp = 0
  #first: string | undefined
  #unlisted: { cid: string; file: string } | undefined

  constructor(run: Run) {
    this.#run = run
  }

  async read(item: Item, passing?: HeldCar): Promise<void> {
    const { context, items } = this.#run
    if (this.#unlisted || this.#lookedUp >= mostFilesLookedUp) return
    const mayOpen = !passing && this.#opened++ < mostOpened
    const opened = mayOpen ? await context.store.open(item.cid, { readOnly: true }).catch(() => undefined) : undefined
    const car = passing ?? opened
    const links = car ? await glanceAt(parseCid(item.cid), car).finally(() => opened?.release()) : []
    for (const [cid, path] of new Map(links.toReversed().map(({ cid, file }) => [cid, file]))) {
      const file = fileOf({ root: item.cid, name: item.name, file: path })
      this.#first ??= file
      if (this.#unlisted || this.#lookedUp++ >= mostFilesLookedUp) return
      if ((await collect(items.read({ root: rootKey(cid) }))).length === 0) this.#unlisted ??= { cid, file }
    }
  }

  async finish(): Promise<void> {
    const { context, items, tally } = this.#run
    const advice = 'Links were not followed: run it again with --follow-links'
    const unlisted = this.#unlisted
    // A folder's children get their roots only as they are packed, and a link may lead to a file within one.
    const roots = unlisted ? [rootKey(unlisted.cid), ...(await context.store.rootsHolding(parseCid(unlisted.cid)))] : []
    const own = await Promise.all(roots.map((root) => collect(items.read({ root }))))
    if (unlisted && own.flat().length === 0) {
      const { cid, file } = unlisted
      const kind = tally.isPrivate(rootKey(cid)) ? 'private' : 'link'
      tally.leave({ kind, cid, name: '', reason: `${file} links to it, and there may be more. ${advice}` })
    } else if (this.#first !== undefined) {
      context.notify({ level: 'warn', message: `${this.#first} holds links, and other files may. ${advice}` })
    }
  }
}
