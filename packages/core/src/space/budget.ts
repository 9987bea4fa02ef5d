// A limit on the disk that some wants may take up together, as a migration's do: how content comes in and goes under it.

import type { CID } from 'multiformats/cid'
import type { BudgetRow } from '../ledger/tables/store.ts'
import type { BringOptions, Fetch, FetchBudget } from '../pins/content.ts'
import { copiesOf, pinsOf } from '../pins/queries.ts'
import { isDamaged } from '../pins/state.ts'
import { whileUnused } from '../store/remove.ts'
import type { HeldCar, StagingOptions } from '../store/store.ts'
import { rootKey, tryParseCid } from '../util/cid.ts'
import { CarpinError } from '../util/errors.ts'
import { WaitNotices } from '../util/progress.ts'
import { formatSize } from '../util/units.ts'
import type { SpaceContext } from './context.ts'
import type { EvictOptions } from './evict.ts'
import type { Origin } from './proof.ts'
import { DiskReservations, type Reclaim } from './reservations.ts'
import { freeBytes, stagedBytes } from './reserve.ts'
import type { Eviction } from './types.ts'

/** The row, and what only the process that opened the budget knows. */
export interface BudgetTerms extends BudgetRow {
  /** Content under this size is left to the store's own limit, and costs no reservation. */
  ignoredBelow?: number | undefined
  originOf?(root: string): Promise<RootOrigin>
}

/** Where a root can be had again, and the names of the user's pins that may rest on that. */
export type RootOrigin = { origin?: Origin | undefined; names?: string[] }

type Evict = (root: string, options: EvictOptions) => Promise<Eviction>

/** A DAG that repeats blocks is smaller than it claims, so one that claims too much gets this far to show it. */
const benefitOfDoubt = 64 * 2 ** 20
/** What is claimed for a DAG of unknown size, until its root block tells. */
const firstClaim = 2 ** 20
/** Less than this is fetched again from its start, which keeps the blocks in order. */
const worthResuming = 16 * 2 ** 20

/** Each CAR is evicted just after it is sent, and reading much of it back would double the traffic. */
const proofSample = 4

/** A CAR is longer than its blocks by their CIDs. */
export const withOverhead = (size: number): number => Math.ceil(size * 1.01) + 1024

export function overBudget(needs: string, max: number): CarpinError {
  return new CarpinError('no_space', `It needs ${needs} of disk, and the limit is ${formatSize(max)}`, {
    hint: 'Raise --max-disk, or use a home on a larger disk',
  })
}

/** Half of the room that there is. */
export async function defaultBudget({ store }: Pick<SpaceContext, 'store'>): Promise<number> {
  const room = (await freeBytes(await store.scratchFolder())) + (await stagedBytes(store))
  return Math.min(Math.floor(room / 2), Number.MAX_SAFE_INTEGER)
}

const waitingForDisk = new CarpinError('no_space', 'The fetch is waiting for disk')
const isGone = (eviction: Eviction): boolean => eviction.evicted || eviction.reason === 'not_stored'

export class Budget implements FetchBudget {
  readonly terms: BudgetTerms
  readonly #context: SpaceContext
  readonly #evict: Evict
  readonly #reservations: DiskReservations

  constructor(context: SpaceContext, evict: Evict, terms: BudgetTerms) {
    this.terms = terms
    this.#context = context
    this.#evict = (root, options) => evict(root, { ...options, sample: proofSample })
    this.#reservations = new DiskReservations(
      context.ledger,
      terms,
      (root, signal) => this.#reclaim(root, signal),
      new WaitNotices(context.notify),
    )
  }

  /** Counts what was on disk before. It goes only when nothing else can make room. */
  adopt(root: string, bytes: number): Promise<void> {
    return this.#reservations.set(root, bytes, 'paused')
  }

  /** Counts a CAR until it is released, and then lets go of it. */
  async hold(car: HeldCar, signal: AbortSignal | undefined): Promise<HeldCar> {
    if (this.#ignores(car.size)) return car
    const root = rootKey(car.root)
    await this.#reservations
      .set(root, car.size, 'active')
      .catch((error) => car.release().then(() => Promise.reject(error)))
    return { ...car, release: () => car.release().finally(() => this.letGo(root, car.size, signal)) }
  }

  /** Evicts a CAR if its copies allow that. Otherwise it stays for as long as there is room. */
  async letGo(root: string, size: number, signal: AbortSignal | undefined): Promise<void> {
    if (this.#ignores(size)) return
    const isFreed = await this.#evict(root, { signal }).then(isGone, () => false)
    await this.#reservations.set(root, isFreed ? 0 : size, 'spent')
  }

  /** Waits for room for a CAR whose root is not known until `make` has stored it. */
  async add(label: string, size: number, signal: AbortSignal, make: () => Promise<HeldCar>): Promise<HeldCar> {
    if (this.#ignores(size)) return make()
    await this.#reservations.claim(label, size, signal)
    try {
      return await this.hold(await make(), signal)
    } finally {
      await this.#reservations.set(label, 0, 'spent')
    }
  }

  /** Waits for room, and keeps the fetch within it. After a failure, what came stays until its room is wanted. */
  fetch(cid: CID, options: BringOptions, fetch: Fetch): Promise<HeldCar> {
    const { ledger, store } = this.#context
    const { signal = this.#context.closing, rebuild } = options
    const work = async (stop: AbortSignal): Promise<HeldCar> =>
      this.hold(await this.#fetchInTurns(rootKey(cid), options, stop, fetch), signal)
    // A limit that leaves small content out is not exact, and so is not worth a lock for each root.
    if (this.terms.ignoredBelow) return work(signal)
    // The round of another copy may have fetched it meanwhile.
    const unlessStored: typeof work = async (stop) => (!rebuild && (await store.open(cid))) || work(stop)
    return ledger.locks.holding(`reservation:${rootKey(cid)}`, unlessStored, { signal })
  }

  #ignores(size: number): boolean {
    return size < (this.terms.ignoredBelow ?? 0)
  }

  async #fetchInTurns(root: string, options: BringOptions, signal: AbortSignal, fetch: Fetch): Promise<HeldCar> {
    const { ledger, store } = this.#context
    const { max_bytes: max } = this.terms
    const { cap } = options
    const ceiling = Math.min(max, cap?.bytes ?? max)
    let { size } = options
    let staged = await this.#reservations.heldBy(root)
    let claimed = 0
    let growing: Promise<void> | undefined
    let isTooLarge = false
    /** Why the fetch was stopped, to wait in turn for this much disk. */
    let stop: { bytes: number; toReorder: boolean } | undefined

    const estimate = (): number => (size === undefined ? 0 : withOverhead(size))
    /** The room to hold for it, going by what it claims. */
    const expected = (): number => Math.min(max, (size ?? 0) > ceiling ? benefitOfDoubt : estimate())

    function tooLarge(bytes: number): CarpinError {
      isTooLarge = true
      const needs = estimate() > bytes ? `about ${formatSize(estimate())}` : `at least ${formatSize(bytes)}`
      if (ceiling === max) return overBudget(needs, max)
      const message = `It is ${needs}, over the limit of ${formatSize(ceiling)} at ${cap?.at}`
      return new CarpinError('limit_exceeded', message, { hint: 'Use another provider for it' })
    }
    const grow = async (bytes: number, toReorder: boolean): Promise<void> => {
      // One that has outgrown what it claims asks for plenty, so that it has to ask, and stop, only a few times.
      const hasOutgrown = !toReorder && bytes > expected()
      const granted = await this.#reservations.tryGrow(root, bytes, hasOutgrown ? Math.ceil(1.25 * bytes) : bytes)
      if (granted === undefined) {
        stop = { bytes: hasOutgrown ? 4 * bytes : bytes, toReorder }
        throw waitingForDisk
      }
      claimed = granted
      growing = undefined
    }
    const beforeGrowth: StagingOptions['beforeGrowth'] = (bytes, cause) => {
      const toReorder = cause === 'reorder'
      if (!toReorder && (bytes > ceiling || (bytes > benefitOfDoubt && (size ?? 0) > ceiling))) throw tooLarge(bytes)
      const needs = toReorder ? bytes : Math.max(bytes, expected())
      if (needs > claimed && !this.#ignores(needs)) growing ??= grow(needs, toReorder)
      else if (!toReorder) staged = bytes
      return growing
    }
    const onProgress: BringOptions['onProgress'] = (progress) => {
      if (progress.total !== undefined) size ??= Math.min(progress.total, 2 ** 50)
      options.onProgress?.(progress)
    }

    // Another machine could not remove it when it wanted the room.
    const isStagingPrivate = ledger.dialect === 'postgres' && !store.backend.local
    let claim = Math.max(staged, expected() || (this.terms.ignoredBelow ? 0 : Math.min(firstClaim, max / 16)))
    for (let startedOver = false; ; ) {
      claimed = staged === 0 && this.#ignores(claim) ? 0 : await this.#reservations.claim(root, claim, signal)
      try {
        const car = await fetch({ signal, onProgress, beforeGrowth })
        if (claimed > 0 && this.#ignores(car.size)) await this.#reservations.set(root, 0, 'spent').catch(() => {})
        return car
      } catch (error) {
        await growing?.catch(() => {})
        growing = undefined
        const pause = error === waitingForDisk ? stop : undefined
        claim = pause?.bytes ?? 0
        // Blocks that came out of order are put in order in a second file. From one source, whole, they may not be.
        const cannotReorder = pause?.toReorder === true && claim > max
        const isBetterRestarted = pause?.toReorder === false && (staged < worthResuming || 2 * claim > max)
        if (isTooLarge || cannotReorder || isBetterRestarted || (isStagingPrivate && !pause?.toReorder)) {
          staged = await this.#discardStaging(root, signal).then(
            () => 0,
            () => staged,
          )
        }
        await this.#reservations.set(root, staged, pause ? 'paused' : 'spent')
        if (!pause) throw error
        if (cannotReorder && startedOver) throw overBudget(`${formatSize(claim)}, to put its blocks in order,`, max)
        if (cannotReorder) [claim, startedOver] = [claim / 2, true]
      }
    }
  }

  async #discardStaging(root: string, signal: AbortSignal): Promise<void> {
    const cid = tryParseCid(root)
    if (cid) await (await this.#context.store.openStaging(cid, { signal })).discard()
  }

  /** A CAR that its copies do not yet free goes only if the place that it came from still has the content. */
  async #reclaim(root: string, signal: AbortSignal): ReturnType<Reclaim> {
    const { ledger, store } = this.#context
    const { source, originOf } = this.terms
    const record = tryParseCid(root) && (await store.describe(root))
    if (!record?.stored) return this.#discardStaging(root, signal).then(() => 'gone')
    if (!(await whileUnused(store.parts, root, async () => true))) return 'busy'
    let eviction = await this.#evict(root, { signal })
    const { origin, names } = (await originOf?.(root)) ?? {
      origin: source === null ? undefined : { provider: source, cid: record.cid },
    }
    /** Another pin of the root may count on the store alone. */
    const mayRest = async (): Promise<boolean> =>
      !(await copiesOf(ledger.db, root)).some((copy) => copy.provider === source && isDamaged(copy)) &&
      (await pinsOf(ledger.db, root)).every(
        (pin) => pin.owner === 'user' && (names?.includes(pin.name) ?? pin.source === source),
      )
    if (origin && !isGone(eviction)) eviction = await this.#evict(root, { signal, origin, mayRest })
    return isGone(eviction) ? 'gone' : 'reason' in eviction && eviction.reason === 'in_use' ? 'busy' : 'stuck'
  }
}

/** The ledger's budgets. A process has one object for each, in which its claims take turns. */
export class Budgets {
  readonly #context: SpaceContext
  readonly #evict: Evict
  readonly #known = new Map<string, Budget>()

  constructor(context: SpaceContext, evict: Evict) {
    this.#context = context
    this.#evict = evict
  }

  /** Puts a budget in force for every process, with what it counted before. */
  async open(terms: BudgetTerms): Promise<Budget> {
    const { id, max_bytes, source } = terms
    await this.#context.ledger.db
      .insertInto('budgets')
      .values({ id, max_bytes, source })
      .onConflict((conflict) => conflict.column('id').doUpdateSet({ max_bytes }))
      .execute()
    return this.#remember(terms)
  }

  /** Undefined once it is closed. */
  async find(id: string): Promise<Budget | undefined> {
    const row = await this.#context.ledger.db.selectFrom('budgets').selectAll().where('id', '=', id).executeTakeFirst()
    const known = this.#known.get(id)
    return row && (known?.terms.max_bytes === row.max_bytes ? known : this.#remember(row))
  }

  /** What it counted is left to the store's own limit. */
  async close(id: string): Promise<void> {
    const { db } = this.#context.ledger
    this.#known.delete(id)
    await db.deleteFrom('budgets').where('id', '=', id).execute()
    await db.deleteFrom('disk_reservations').where('budget', '=', id).execute()
  }

  #remember(terms: BudgetTerms): Budget {
    const budget = new Budget(this.#context, this.#evict, terms)
    this.#known.set(terms.id, budget)
    return budget
  }
}
