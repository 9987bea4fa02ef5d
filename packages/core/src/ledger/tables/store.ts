import { sql } from 'kysely'
import { createIndexes, defineTable } from './define.ts'
import type { Database, Dialect } from './schema.ts'

/** A whole DAG that the store holds or once held. */
export interface RootRow {
  /** The root's key. */
  root: string
  /** The prefix of the root's own digest: its short name in `locator`. */
  tag: number
  /** As it was first spelled. `size` is for this spelling. */
  cid: string
  size: number
  blocks: number
  largest_cid: string
  largest_size: number
  /** 1 while the store has the CAR. */
  stored: number
  /** 1 if the store has its index file. A small CAR gets one only when it is evicted. */
  indexed: number
  /** Why an audit found the CAR gone or damaged. Its good blocks are still read, until a whole one replaces it. */
  loss: string | null
  used_at: number
  /** The id of its part and map if it is, or last was, stored thin. */
  part: string | null
}

/** A part, a map, or a whole CAR that has been lent, for as long as it may be in the store. */
export interface SharedFileRow {
  name: string
  /** The root that it was written for, which may be gone. */
  root: string
  /** Empty for a whole CAR. */
  part: string
  size: number
}

/** A file that one map of a root points at. It holds the file while the root is stored with that `part`. */
export interface LoanRow {
  root: string
  part: string
  file: string
  /** Under which `locator` lists the file's blocks. That outlasts the file, for a borrower that is evicted. */
  tag: number
  made_at: number
}

/** A limit on the disk that some wants may take up together. */
export interface BudgetRow {
  id: string
  max_bytes: number
  /** A provider from which their content can be had again. */
  source: string | null
}

/** One root's share of a budget. */
export interface DiskReservationRow {
  budget: string
  /** The root's key, or a label for content that is being packed. */
  root: string
  bytes: number
  /**
   * `active`: being fetched or sent, so it ends by itself, if its holder lives. `paused`: work that will be taken up
   * again. `spent`: goes whenever the room is wanted. `stuck`: could not be removed.
   */
  state: 'active' | 'paused' | 'spent' | 'stuck'
  holder: string
  since: number
}

export interface StoreTables {
  budgets: BudgetRow
  disk_reservations: DiskReservationRow
  /** One row, once the ledger has claimed a store: the id by which that store knows it. */
  identity: { id: string }
  roots: RootRow
  shared_files: SharedFileRow
  loans: LoanRow
  /** Which roots may hold a block whose digest starts with `prefix`. Their indexes have the last word. */
  locator: { prefix: number; tag: number }
}

export async function createStoreTables(db: Database, dialect: Dialect): Promise<void> {
  await defineTable(db, 'roots', 'root', {
    root: 'text',
    tag: 'bigint',
    cid: 'text',
    size: 'bigint',
    blocks: 'bigint',
    largest_cid: 'text',
    largest_size: 'bigint',
    stored: 'integer',
    indexed: 'integer',
    used_at: 'bigint',
  }).execute()
  await createIndexes(db, 'roots', ['tag'])
  await db.schema.createIndex('roots_use').on('roots').columns(['stored', 'used_at', 'size']).execute()

  const locator = defineTable(db, 'locator', ['prefix', 'tag'], { prefix: 'bigint', tag: 'bigint' })
  await (dialect === 'sqlite' ? locator.modifyEnd(sql`without rowid`) : locator).execute()
}

export async function addBudgets(db: Database): Promise<void> {
  await db.schema.alterTable('pins').addColumn('budget', 'text').execute()
  await defineTable(db, 'budgets', 'id', { id: 'text', max_bytes: 'bigint', source: 'text?' }).execute()
  await defineTable(db, 'disk_reservations', ['budget', 'root'], {
    budget: 'text',
    root: 'text',
    bytes: 'bigint',
    state: 'text',
    holder: 'text',
    since: 'bigint',
  }).execute()
}

export async function addLosses(db: Database): Promise<void> {
  await db.schema.alterTable('roots').addColumn('loss', 'text').execute()
}

export async function addIdentity(db: Database): Promise<void> {
  await defineTable(db, 'identity', 'id', { id: 'text' }).execute()
}

export async function addLoans(db: Database): Promise<void> {
  await db.schema.alterTable('roots').addColumn('part', 'text').execute()
  await defineTable(db, 'shared_files', 'name', { name: 'text', root: 'text', part: 'text', size: 'bigint' }).execute()
  await createIndexes(db, 'shared_files', ['root'])
  await defineTable(db, 'loans', ['root', 'part', 'file'], {
    root: 'text',
    part: 'text',
    file: 'text',
    tag: 'bigint',
    made_at: 'bigint',
  }).execute()
  await createIndexes(db, 'loans', ['file'], ['tag', 'made_at'])
}
