// The store's rows in the ledger.
import { createHash } from 'node:crypto'
import { sql } from 'kysely'
import type { CID } from 'multiformats/cid'
import { inlineBlock } from '../format/car/hash.ts'
import type { Database, Ledger } from '../ledger/ledger.ts'
import { prepared, preparedByName } from '../ledger/prepared.ts'
import type { RootRow } from '../ledger/tables/store.ts'
import { rootKey } from '../util/cid.ts'
import { type BlockIndex, prefixLength } from './block-index.ts'
import { encodeHead } from './scan.ts'
import type { RootRecord } from './store.ts'

const prefixesPerQuery = 4096

export function prefixOf(cid: CID): number {
  const { digest } = cid.multihash
  const even = inlineBlock(cid) || digest.length < prefixLength ? createHash('sha256').update(digest).digest() : digest
  return Buffer.from(even.subarray(0, prefixLength)).readUIntBE(0, prefixLength)
}

export function toRecord(row: RootRow): RootRecord {
  const largestBlock = { cid: row.largest_cid, size: row.largest_size }
  return { cid: row.cid, size: row.size, blocks: row.blocks, largestBlock, stored: row.stored === 1 }
}

type Search = [prefix: number, storedIsNot: number, limit: number]
const byKey = prepared((db, key: string) => db.selectFrom('roots').selectAll().where('root', '=', key))
// An inequality on `stored`, so that SQLite does not start from its index.
const byOwnBlock = prepared((db, prefix: number, storedIsNot: number, limit: number) =>
  db.selectFrom('roots').selectAll().where('tag', '=', prefix).where('stored', '!=', storedIsNot).limit(limit),
)
const byChildBlock = prepared((db, prefix: number, storedIsNot: number, limit: number) =>
  db
    .selectFrom('locator')
    .innerJoin('roots', 'roots.tag', 'locator.tag')
    .selectAll('roots')
    .where('prefix', '=', prefix)
    .where('stored', '!=', storedIsNot)
    .limit(limit),
)

// `locator` lists a borrowed block under its lender alone, so that a version adds rows only for what is new.
const byBorrowedBlock = prepared((db, prefix: number, storedIsNot: number, limit: number) =>
  db
    .selectFrom('locator')
    .innerJoin('loans', 'loans.tag', 'locator.tag')
    .innerJoin('roots', 'roots.root', 'loans.root')
    .selectAll('roots')
    .where('prefix', '=', prefix)
    .where('stored', '!=', storedIsNot)
    .orderBy('made_at', 'desc')
    .limit(limit),
)

/** Whether any of those three gives a row. A read from the network asks for each block, and mostly none does. */
const byAnyBlock = prepared((db, prefix: number, storedIsNot: number) =>
  db.selectNoFrom(sql.lit(1).as('found')).where(
    sql<boolean>`exists (select 1 from roots where tag = ${prefix} and stored != ${storedIsNot})
      or exists (select 1 from locator join roots on roots.tag = locator.tag
        where prefix = ${prefix} and stored != ${storedIsNot})
      or exists (select 1 from locator join loans on loans.tag = locator.tag join roots on roots.root = loans.root
        where prefix = ${prefix} and stored != ${storedIsNot})`,
  ),
)

export async function findRow({ db }: Ledger, key: string): Promise<RootRow | undefined> {
  return (await byKey(db, key)).rows[0]
}

const update = preparedByName((db, { key, ...changes }: Partial<RootRow> & { key: string }) =>
  db.updateTable('roots').set(changes).where('root', '=', key),
)

export async function updateRow(db: Database, key: string, changes: Partial<RootRow>): Promise<void> {
  await update(db, { key, ...changes })
}

/** Roots that may hold the block, the block's own first. */
export async function* candidateRows(
  { db }: Ledger,
  cid: CID,
  { limit, storedOnly }: { limit: number; storedOnly: boolean },
): AsyncGenerator<RootRow> {
  const search: Search = [prefixOf(cid), storedOnly ? 0 : -1, limit]
  if ((await byAnyBlock(db, search[0], search[1])).rows.length === 0) return
  yield* (await byOwnBlock(db, ...search)).rows
  yield* (await byChildBlock(db, ...search)).rows
  // Any number of a file's borrowers may lack the block.
  yield* (await byBorrowedBlock(db, search[0], search[1], 2 ** 31)).rows
}

/** Each batch is one JSON value, which costs far less than a parameter for each prefix. */
async function* prefixBatches(ledger: Ledger, index: BlockIndex): AsyncGenerator<ReturnType<typeof sql<number>>> {
  const tag = prefixOf(index.header.root)
  const select = (json: string): ReturnType<typeof sql<number>> =>
    ledger.dialect === 'sqlite'
      ? sql<number>`select value from json_each(${json})`
      : sql<number>`select value::bigint from json_array_elements_text(${json}::json)`
  let batch: number[] = []
  for await (const prefixes of index.prefixes()) {
    // The root's own block is found by `roots.tag`.
    batch.push(...prefixes.filter((prefix) => prefix !== tag))
    if (batch.length < prefixesPerQuery) continue
    yield select(JSON.stringify(batch))
    batch = []
  }
  if (batch.length > 0) yield select(JSON.stringify(batch))
}

/** Lists the blocks of a CAR or a part under its root. It comes before the row, so that a root with a row has them all. */
export async function recordBlocks(ledger: Ledger, index: BlockIndex): Promise<void> {
  const tag = prefixOf(index.header.root)
  for await (const batch of prefixBatches(ledger, index)) {
    await sql`insert into locator (prefix, tag) select value, cast(${tag} as bigint) from (${batch}) as batch
      where true on conflict do nothing`.execute(ledger.db)
  }
}

export async function newRow(index: BlockIndex, state: Pick<RootRow, 'stored' | 'indexed' | 'part'>): Promise<RootRow> {
  const { root, rootLength, bodyLength, blocks } = index.header
  const largest = await index.largestBlock()
  return {
    root: rootKey(root),
    tag: prefixOf(root),
    cid: root.toString(),
    size: encodeHead(root, rootLength).length + bodyLength,
    blocks,
    largest_cid: largest.cid.toString(),
    largest_size: largest.length,
    loss: null,
    used_at: Date.now(),
    ...state,
  }
}

const upsertRow = preparedByName((db, { newLoss, ...row }: RootRow & { newLoss: null | undefined }) => {
  const { stored, indexed, part, used_at } = row
  return db
    .insertInto('roots')
    .values(row)
    .onConflict((conflict) => conflict.column('root').doUpdateSet({ stored, indexed, part, used_at, loss: newLoss }))
    .returningAll()
})

/** A root that has a row keeps its first spelling, and its `loss` unless its CAR was just `written`. */
export async function recordRow(db: Database, row: RootRow, { written = false } = {}): Promise<RootRow> {
  return (await upsertRow(db, { newLoss: written ? null : undefined, ...row })).rows[0] as RootRow
}

/** Records a root whose index file is in the store. If it has a row, whether it is stored stays as it is. */
export async function recordList(ledger: Ledger, index: BlockIndex): Promise<void> {
  await recordBlocks(ledger, index)
  await ledger.db
    .insertInto('roots')
    .values(await newRow(index, { stored: 0, indexed: 1, part: null }))
    .onConflict((conflict) => conflict.column('root').doUpdateSet({ indexed: 1 }))
    .execute()
}

/** Two roots can share a tag, and then its rows. So do a lender's borrowers. */
async function isTagInUse({ db }: Ledger, tag: number): Promise<boolean> {
  const loans = db.selectFrom('loans').select('tag').where('tag', '=', tag)
  const roots = db.selectFrom('roots').select('tag').where('tag', '=', tag)
  return (await roots.unionAll(loans).limit(1).executeTakeFirst()) !== undefined
}

/** For a lender that has lost its last borrower. If its root went first, so did its index, and every row must be read. */
export async function forgetLentBlocks(ledger: Ledger, tag: number): Promise<void> {
  if (!(await isTagInUse(ledger, tag))) await ledger.db.deleteFrom('locator').where('tag', '=', tag).execute()
}

/** For a root whose row is gone. */
export async function forgetBlocks(ledger: Ledger, index: BlockIndex): Promise<void> {
  const tag = prefixOf(index.header.root)
  if (await isTagInUse(ledger, tag)) return
  for await (const batch of prefixBatches(ledger, index)) {
    await sql`delete from locator where tag = ${tag} and prefix in (${batch})`.execute(ledger.db)
  }
}

/** Notes when roots were used, and writes that down in batches. */
export class UseLog {
  readonly #ledger: Ledger
  #used = new Map<string, number>()
  #timer: NodeJS.Timeout | undefined

  constructor(ledger: Ledger) {
    this.#ledger = ledger
  }

  touch(key: string): void {
    this.#used.set(key, Date.now())
    this.#timer ??= setTimeout(() => this.flush(), 5000).unref()
  }

  /** A failure only makes the order of eviction less exact. */
  async flush(): Promise<void> {
    clearTimeout(this.#timer)
    this.#timer = undefined
    // In one order everywhere, so that two processes cannot deadlock.
    const used = [...this.#used].sort(([a], [b]) => (a < b ? -1 : 1))
    this.#used = new Map()
    for (let at = 0; at < used.length; at += 500) {
      await this.#ledger
        .ifWritable((ledger) =>
          ledger.transaction().execute(async (db) => {
            for (const [key, time] of used.slice(at, at + 500)) await updateRow(db, key, { used_at: time })
          }),
        )
        .catch(() => {})
    }
  }
}
