import { rm } from 'node:fs/promises'
import { type SqlBool, sql } from 'kysely'
import type { Database } from '../ledger/ledger.ts'
import type { RootRow } from '../ledger/tables/store.ts'
import { type Condition, hasIntactCopy, hasLocalPin, hasPin, hasWaitingCopy, pinsOf } from '../pins/queries.ts'
import { isCarKept, keepsCar } from '../pins/quota.ts'
import { carName, describeFile, isMapName, mapName, storedName } from '../store/backend.ts'
import { borrowedFiles, bytesFreedBy, mayHaveShared, unneededFiles } from '../store/loans.ts'
import { unusedBytes } from '../store/map.ts'
import type { StoreParts } from '../store/parts.ts'
import { forgetRoot, releaseFiles, whileUnused } from '../store/remove.ts'
import { listStaging, stagingLock } from '../store/staging.ts'
import { ifDamaged } from '../store/stored-car.ts'
import { openMap } from '../store/thin-file.ts'
import { mapLimited } from '../util/map-limited.ts'
import type { SpaceContext } from './context.ts'
import { evictRoot, whyNotReliedOn } from './evict.ts'
import { hasCandidate, keepers, ProofRun } from './proof.ts'
import type { CarTotal, GcOptions, GcResult, KeptReason, StoreUsage } from './types.ts'

const pageSize = 200
const mostListed = 1000
/** So many roots in a row that fail show a fault in the store, and not in them. */
const mostFailures = 3
const isWanted = hasPin(keepsCar)
const none = (): CarTotal => ({ cars: 0, bytes: 0 })

export const isOverLimit = ({ bytes, staging = 0, limit }: StoreUsage): boolean =>
  limit !== undefined && bytes + staging > limit

export function storedTotal(db: Database, among = sql<SqlBool>`true`): Promise<CarTotal> {
  const sums = [
    sql<number>`count(*)`.as('cars'),
    sql<number>`cast(coalesce(sum(size), 0) as bigint)`.as('bytes'),
  ] as const
  return db.selectFrom('roots').select(sums).where('stored', '=', 1).where(among).executeTakeFirstOrThrow()
}

function count(total: CarTotal, size: number): void {
  total.cars++
  total.bytes += size
}

/** One run of garbage collection. Its steps add to `result`. */
export class Collector {
  readonly result: GcResult
  readonly #context: SpaceContext
  readonly #parts: StoreParts
  readonly #options: GcOptions
  /** CARs that are counted as `unconfirmed`, and now also wait for the copy that their proof found lost. */
  readonly #newlyWaiting = none()
  /** The roots that a dry run has removed. */
  readonly #gone = new Set<string>()
  #failuresInARow = 0
  /** Of the first root that could not be dealt with. The others still were. */
  failure: unknown

  constructor(context: SpaceContext, usage: StoreUsage, options: GcOptions) {
    this.#context = context
    this.#parts = context.store.parts
    this.#options = options
    this.result = {
      dryRun: options.dryRun ?? false,
      freed: 0,
      unwanted: none(),
      evicted: none(),
      staging: none(),
      removed: [],
      kept: { only_copy: none(), unconfirmed: none(), waiting: none(), in_use: none() },
      explained: [],
      unknown: 0,
      lingering: 0,
      usage: { ...usage },
      overLimit: isOverLimit(usage),
    }
  }

  /**
   * Removes unfinished fetches that no pin wants and nobody has written to for this long. While the store is over its
   * limit, so are those that every pin has given up on, unless they are what is left of a CAR that it had.
   */
  async removeStaging(idleMs: number): Promise<void> {
    const { ledger } = this.#parts
    for (const { name, path, key, size, modified } of await listStaging(this.#parts)) {
      if (idleMs > 0 && Date.now() - modified < idleMs) continue
      await ledger.locks.ifFree(stagingLock(name), async () => {
        const stored = await ledger.db.selectFrom('roots').select('stored').where('root', '=', name).executeTakeFirst()
        const pins = key && !stored?.stored ? await pinsOf(ledger.db, key) : []
        const isGivenUp = !stored && pins.every(({ fetch_at, error }) => fetch_at === null && error !== null)
        if (pins.length > 0 && !(isGivenUp && this.result.overLimit)) return
        if (this.#parts.backend.local) await this.#parts.ownership.assertMayRemove()
        if (!this.result.dryRun) await rm(path, { force: true })
        this.#removed('staging', name, size)
      })
    }
  }

  /** Removes the shared files that an add or a removal left when it was cut short. */
  async removeUnneededFiles(): Promise<void> {
    await this.#forOneRoot(async () => {
      const files = this.result.dryRun ? await unneededFiles(this.#parts.ledger.db) : undefined
      const freed = files?.reduce((sum, { size }) => sum + size, 0) ?? (await releaseFiles(this.#parts))
      this.result.freed += freed
      this.result.usage.bytes -= freed
      this.result.overLimit = isOverLimit(this.result.usage)
    })
  }

  /** With `untilWithinLimit`, only as many as that takes. */
  async removeUnwanted(untilWithinLimit: boolean): Promise<void> {
    for await (const { root, size, stored } of this.#oldestFirst('unwanted', untilWithinLimit ? [1] : [1, 0])) {
      if (untilWithinLimit && !this.result.overLimit) return
      await this.#forOneRoot(async () => {
        const done = await whileUnused(this.#parts, root, async (row, lost) => {
          if (!row || (await this.#isWanted(root))) return true
          const freed = row.stored ? await bytesFreedBy(this.#parts.ledger.db, row, this.#gone) : 0
          await (this.result.dryRun ? this.#parts.ownership.assertMayRemove() : forgetRoot(this.#parts, row, lost))
          if (row.stored) this.#removedRoot('unwanted', row, freed)
          return true
        })
        if (!done && stored) count(this.result.kept.in_use, size)
      })
    }
  }

  async evict(): Promise<void> {
    const { all, dryRun, signal } = this.#options
    const run = new ProofRun()
    if (!all && !this.result.overLimit) return
    for await (const row of this.#oldestFirst('evictable', [1])) {
      await this.#forOneRoot(async () => {
        const eviction = await evictRoot(this.#context, row.root, { dryRun, signal, run, gone: this.#gone })
        if (eviction.evicted) return this.#removedRoot('evicted', row, eviction.size)
        if (eviction.reason === 'not_stored') return
        count(this.result.kept[eviction.reason], row.size)
        if (eviction.detail) this.#explain(row.cid, eviction.reason, eviction.detail)
        const waiting = await storedTotal(this.#parts.ledger.db, sql`root = ${row.root} and ${hasWaitingCopy}`)
        if (waiting.cars > 0) count(this.#newlyWaiting, row.size)
      })
      if (!all && !this.result.overLimit) return
    }
  }

  /** Says why the rest could not go. */
  async countKept(): Promise<void> {
    const { db } = this.#parts.ledger
    const { kept } = this.result
    const waiting = await storedTotal(db, sql`${isWanted} and ${hasWaitingCopy}`)
    const only = await storedTotal(db, sql`${isWanted} and not (${hasWaitingCopy} or ${this.#isEvictable})`)
    for (const measure of ['cars', 'bytes'] as const) {
      kept.waiting[measure] += Math.max(0, waiting[measure] - this.#newlyWaiting[measure])
      kept.only_copy[measure] += only[measure]
    }
  }

  /** Names the CARs that stay only because their copies were made by another. */
  async explainOthersCopies(): Promise<void> {
    const named = new Set<string>()
    for (const provider of keepers(this.#context)) {
      const stays = sql<SqlBool>`not (${hasWaitingCopy} or ${hasLocalPin} or ${hasCandidate(this.#context)})`
      const roots = this.#parts.ledger.db.selectFrom('roots').select('cid').where('stored', '=', 1).where(stays)
      for (const { cid } of await roots
        .where(hasIntactCopy([provider], [provider]))
        .limit(mostListed)
        .execute()) {
        if (!named.has(cid)) this.#explain(cid, 'only_copy', whyNotReliedOn(provider))
        named.add(cid)
      }
    }
  }

  /** A ledger that was lost or restored knows too little, so files that it does not list are only counted. */
  async countUnknown(): Promise<void> {
    const { backend, ledger } = this.#parts
    const countAmong = async (names: string[]): Promise<void> => {
      if (names.length === 0) return
      const keys = names.map((name) => describeFile(name).root)
      const roots = ledger.db.selectFrom('roots').select(['root', 'stored', 'part']).where('root', 'in', keys)
      const whole = (await roots.execute()).filter(({ stored, part }) => stored && part === null)
      const shared = await ledger.db.selectFrom('shared_files').select('name').where('name', 'in', names).execute()
      const known = new Set([...whole.map(({ root }) => carName(root)), ...shared.map(({ name }) => name)])
      this.result.unknown += names.filter((name) => !known.has(name)).length
    }
    const names: string[] = []
    for await (const name of backend.list(this.#options.signal)) {
      const isCar = isMapName(name) || (storedName.exec(name)?.[2] === 'car' && name.startsWith('b'))
      if (isCar && names.push(name) === pageSize) await countAmong(names.splice(0))
    }
    await countAmong(names)
  }

  /** Of the files that roots without a pin left to their borrowers, counts the bytes that none of those uses. */
  async countLingering(): Promise<void> {
    const { ledger, backend } = this.#parts
    const loans = (await borrowedFiles(ledger.db)).filter(({ borrower }) => !this.#gone.has(borrower))
    const unwanted = new Set<string>()
    for (const file of new Set(loans.map(({ file }) => file))) {
      if (!(await this.#isWanted(describeFile(file).root))) unwanted.add(file)
    }
    const maps = new Set(
      loans.filter(({ file }) => unwanted.has(file)).map(({ borrower, part }) => mapName(borrower, part)),
    )
    const opened = await mapLimited([...maps], 16, (name) => openMap(backend, name).catch(ifDamaged))
    this.result.lingering = unusedBytes(
      opened.filter((map) => map !== undefined),
      unwanted,
    )
  }

  /** By the ledger's word. */
  get #isEvictable(): Condition {
    return sql`(${hasCandidate(this.#context)} and not (${hasWaitingCopy} or ${hasLocalPin}))`
  }

  async #forOneRoot(work: () => Promise<void>): Promise<void> {
    try {
      await work()
      this.#failuresInARow = 0
    } catch (error) {
      this.failure ??= error
      if (this.#options.signal?.aborted || ++this.#failuresInARow >= mostFailures) throw error
    }
  }

  #explain(cid: string, reason: KeptReason, detail: string): void {
    if (this.result.explained.length < mostListed) this.result.explained.push({ cid, reason, detail })
  }

  #isWanted(key: string): Promise<boolean> {
    return isCarKept(this.#parts.ledger.db, key)
  }

  async *#oldestFirst(kind: 'unwanted' | 'evictable', storedStates: number[]): AsyncGenerator<RootRow> {
    const matching = this.#parts.ledger.db
      .selectFrom('roots')
      .selectAll()
      .where((eb) => (kind === 'unwanted' ? eb.not(isWanted) : eb.and([isWanted, this.#isEvictable])))
      .orderBy('used_at')
      .orderBy('root')
      .limit(pageSize)
    for (const stored of storedStates) {
      for (let last: Pick<RootRow, 'used_at' | 'root'> | undefined = { used_at: -1, root: '' }; last; ) {
        const after = sql<boolean>`(used_at, root) > (${last.used_at}, ${last.root})`
        const page: RootRow[] = await matching
          .where('stored', '=', stored)
          .where('used_at', '>=', last.used_at)
          .where(after)
          .execute()
        for (const row of page) {
          this.#options.signal?.throwIfAborted()
          yield row
        }
        last = page[pageSize - 1]
      }
    }
  }

  #removedRoot(reason: 'unwanted' | 'evicted', row: RootRow, freed: number): void {
    if (this.result.dryRun && mayHaveShared(row)) this.#gone.add(row.root)
    this.#removed(reason, row.cid, freed)
  }

  #removed(reason: GcResult['removed'][number]['reason'], cid: string, size: number): void {
    const { result } = this
    count(result[reason], size)
    result.freed += size
    if (result.removed.length < mostListed) result.removed.push({ cid, size, reason })
    const { usage } = result
    if (reason !== 'staging') [usage.cars, usage.bytes] = [usage.cars - 1, usage.bytes - size]
    else if (usage.staging) usage.staging = Math.max(0, usage.staging - size)
    result.overLimit = isOverLimit(usage)
  }
}
