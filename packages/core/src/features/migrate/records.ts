// A migration's rows in the ledger. Its items live there rather than in memory, and the report is read from them.

import type { Ledger } from '../../ledger/ledger.ts'
import type { MigrationItemRow } from '../../ledger/tables/migrate.ts'
import { upsert } from '../../ledger/upsert.ts'
import type { CarpinError } from '../../util/errors.ts'
import type { Migration, MigrationCopy, MigrationItem } from './types.ts'

export type Item = MigrationItemRow
export type ListedItem = Pick<Item, 'root' | 'cid' | 'name'> & Partial<Pick<Item, 'size' | 'fingerprint' | 'meta'>>

const pageSize = 500

export async function readMigrations({ db, locks }: Ledger): Promise<Migration[]> {
  const rows = await db.selectFrom('migrations').selectAll().orderBy('started_at', 'desc').execute()
  return Promise.all(
    rows.map(async ({ summary, holder }): Promise<Migration> => {
      const migration = JSON.parse(summary) as Migration
      if (!migration.running || (holder !== null && (await locks.isAlive(holder)))) return migration
      return { ...migration, running: false, state: 'stopped', bytesPerSecond: undefined, secondsLeft: undefined }
    }),
  )
}

export async function saveMigration({ db, locks }: Ledger, migration: Migration): Promise<void> {
  const values = {
    summary: JSON.stringify(migration),
    holder: migration.running ? locks.holder : null,
    started_at: Date.parse(migration.started),
  }
  await upsert(db, 'migrations', { id: migration.id }, values)
}

export function describeItem({ cid, name, size, state, copies, error, meta }: Item): MigrationItem {
  return {
    cid,
    name,
    size: size ?? undefined,
    state,
    copies: JSON.parse(copies) as MigrationCopy[],
    error: error ?? undefined,
    meta: meta ? JSON.parse(meta) : undefined,
  }
}

export class Items {
  readonly #db: Ledger['db']
  readonly #migration: string

  constructor({ db }: Ledger, migration: string) {
    this.#db = db
    this.#migration = migration
  }

  async clear(): Promise<void> {
    await this.#db.deleteFrom('migration_items').where('migration', '=', this.#migration).execute()
  }

  /** Replaces the items with a new listing. */
  fill(listing: AsyncIterable<ListedItem>, targets: string[]): Promise<void> {
    return this.append(listing, targets, 0)
  }

  /** Adds to the `count` items that this run has. The first to come replace those of the run before. */
  async append(listing: AsyncIterable<ListedItem>, targets: string[], count: number): Promise<void> {
    const copies = JSON.stringify(targets.map((provider) => ({ provider, state: 'unknown' })))
    const fresh = {
      migration: this.#migration,
      size: null,
      fingerprint: null,
      retryable: 0,
      error: null,
      meta: null,
      copies,
    }
    const batch: Item[] = []
    let position = count
    const flush = async (): Promise<void> => {
      if (position === batch.length) await this.clear()
      if (batch.length > 0) await this.#db.insertInto('migration_items').values(batch.splice(0)).execute()
    }
    for await (const listed of listing) {
      if (batch.push({ ...fresh, ...listed, state: 'waiting', position: position++ }) === pageSize) await flush()
    }
    await flush()
  }

  async save({ migration, position, ...values }: Item): Promise<void> {
    await this.#db
      .updateTable('migration_items')
      .set(values)
      .where('migration', '=', migration)
      .where('position', '=', position)
      .execute()
  }

  /** In the listing's order from a position on, a page at a time. */
  async *read(
    filter: Partial<Pick<Item, 'state' | 'retryable' | 'root' | 'position'>> = {},
    from = 0,
  ): AsyncGenerator<Item> {
    const matching = this.#db
      .selectFrom('migration_items')
      .selectAll()
      .where((item) => item.and({ ...filter, migration: this.#migration }))
    // One root has few items, and ordering them would take SQLite off that index.
    if (filter.root !== undefined) return yield* await matching.execute()
    for (let after: number | undefined = from - 1; after !== undefined; ) {
      const page: Item[] = await matching.where('position', '>', after).orderBy('position').limit(pageSize).execute()
      after = page[pageSize - 1]?.position
      yield* page
    }
  }

  /** The roots among the items whose CARs are in the store, and of at least this size. */
  stored(minSize: number): Promise<{ root: string; size: number }[]> {
    const roots = this.#db.selectFrom('migration_items').select('root').where('migration', '=', this.#migration)
    const stored = this.#db.selectFrom('roots').select(['root', 'size']).where('stored', '=', 1)
    return stored.where('size', '>=', minSize).where('root', 'in', roots).execute()
  }
}

export function notSent(provider: string, { code, message, hint }: CarpinError): MigrationCopy {
  return { provider, state: 'missing', error: [message, hint].filter(Boolean).join('. '), errorCode: code }
}

/** Writes how it ended at each target into the item. A cause that all share is given once. */
export function conclude(item: Item, copies: MigrationCopy[], mayPass = false): void {
  const failed = copies.filter(({ error, state }) => error !== undefined && state !== 'pinned')
  const isShared = failed.length === copies.length && failed.every(({ error }) => error === failed[0]?.error)
  const causes = isShared ? [failed[0]?.error] : failed.map(({ provider, error }) => `${provider}: ${error}`)
  item.retryable = Number(mayPass)
  item.copies = JSON.stringify(copies)
  item.error = causes.join('\n').replaceAll('\0', '') || null
  item.state = copies.every(({ state }) => state === 'pinned') ? 'arrived' : failed.length > 0 ? 'failed' : 'waiting'
}
