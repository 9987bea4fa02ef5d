// Who needs which of the store's shared files, by the ledger.
import { type SqlBool, sql } from 'kysely'
import type { Database } from '../ledger/ledger.ts'
import type { RootRow, SharedFileRow } from '../ledger/tables/store.ts'
import { parseCid } from '../util/cid.ts'
import { carName, describeFile } from './backend.ts'
import { smallFileSize } from './files.ts'
import { prefixOf } from './records.ts'

export interface SizedFile {
  name: string
  size: number
}

/** False for a root that can neither lend nor borrow, which spares it the queries. */
export const mayHaveShared = (row: RootRow): boolean => row.size > smallFileSize && row.blocks > 1

/** The stored root whose own CAR, part or map a file is. */
const claimant = (name: string): ReturnType<typeof sql> => {
  const { root, part } = describeFile(name)
  return sql`select root from roots where root = ${root} and stored != 0 and coalesce(part, '') = ${part}`
}

// Inequalities on `stored`, so that SQLite does not start from its index.
const claims = sql`roots.root = shared_files.root and roots.stored != 0 and coalesce(roots.part, '') = shared_files.part`
const liveLoans = sql`loans join roots on roots.root = loans.root and roots.part = loans.part and roots.stored != 0`
const isClaimed = sql<SqlBool>`exists (select 1 from roots where ${claims})`
const isBorrowed = sql<SqlBool>`exists (select 1 from ${liveLoans} where loans.file = shared_files.name)`
const isUnneeded = sql<SqlBool>`not (${isClaimed} or ${isBorrowed})`

/** Up to `most` of the stored roots that claim or borrow a file. */
export async function usersOf(db: Database, name: string, most = 2 ** 31): Promise<string[]> {
  const { rows } = await sql<{ root: string }>`${claimant(name)}
    union all select loans.root from ${liveLoans} where loans.file = ${name} limit ${most}`.execute(db)
  return rows.map(({ root }) => root)
}

export function findSharedFile(db: Database, name: string): Promise<SharedFileRow | undefined> {
  return db.selectFrom('shared_files').selectAll().where('name', '=', name).executeTakeFirst()
}

export async function recordSharedFiles(db: Database, files: SizedFile[]): Promise<void> {
  // In one order everywhere, so that two processes cannot deadlock.
  const rows = files
    .map(({ name, size }) => ({ name, size, ...describeFile(name) }))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
  await db
    .insertInto('shared_files')
    .values(rows)
    .onConflict((conflict) => conflict.doNothing())
    .execute()
}

/** They count once the root's row names this part. */
export async function recordLoans(db: Database, root: string, part: string, lenders: SizedFile[]): Promise<void> {
  await recordSharedFiles(db, lenders)
  const made_at = Date.now()
  const tagOf = (name: string): number => prefixOf(parseCid(describeFile(name).root))
  await db
    .insertInto('loans')
    .values(lenders.map(({ name }) => ({ root, part, file: name, tag: tagOf(name), made_at })))
    .onConflict((conflict) => conflict.doNothing())
    .execute()
}

/** The shared files that a root is stored in: its own, and its lenders. */
export async function sharedFilesOf(db: Database, { root, part }: RootRow): Promise<SizedFile[]> {
  const { rows } =
    await sql<SizedFile>`select name, size from shared_files where root = ${root} and part = ${part ?? ''}
    union all select name, size from loans join shared_files on name = file
    where loans.root = ${root} and loans.part = ${part ?? ''}`.execute(db)
  return rows
}

/** Of all shared files, or of those that a root ever wrote or borrowed. Maps come first, so that none outlives its files. */
export async function unneededFiles(db: Database, root?: string): Promise<SharedFileRow[]> {
  const all = db.selectFrom('shared_files').selectAll().where(isUnneeded)
  const related = sql<SqlBool>`name in (select name from shared_files where root = ${root}
    union all select file from loans where root = ${root})`
  const files = await (root === undefined ? all : all.where(related)).execute()
  return files.sort((a, b) => Number(b.name.endsWith('.map')) - Number(a.name.endsWith('.map')))
}

/** Files that stay only for their borrowers. */
export function leftoverFiles(db: Database): Promise<SharedFileRow[]> {
  return db.selectFrom('shared_files').selectAll().where(sql<SqlBool>`not ${isClaimed} and ${isBorrowed}`).execute()
}

/** Every loan that holds a file. */
export async function borrowedFiles(db: Database): Promise<{ file: string; borrower: string; part: string }[]> {
  type Row = { file: string; borrower: string; part: string }
  return (await sql<Row>`select file, loans.root as borrower, loans.part from ${liveLoans}`.execute(db)).rows
}

/** For a ledger that may be out of date: what it would remove becomes unknown to it, and so stays. */
export async function forgetUnneededFiles(db: Database): Promise<void> {
  await db.deleteFrom('shared_files').where(isUnneeded).execute()
  await sql`delete from loans where not exists (select 1 from roots where roots.root = loans.root)`.execute(db)
}

/** What to take from the length of all stored CARs to get that of their files. */
export async function bytesSaved(db: Database): Promise<number> {
  const { rows } = await sql<{ bytes: number }>`select cast(coalesce(sum(case
      when roots.root is null then -shared_files.size
      when shared_files.part = '' then 0
      when name like '%.map' then roots.size - shared_files.size
      else -shared_files.size end), 0) as bigint) as bytes
    from shared_files left join roots on ${claims}`.execute(db)
  return rows[0]?.bytes ?? 0
}

/** The bytes that go when a stored root does. `gone` are roots that a dry run has removed. */
export async function bytesFreedBy(db: Database, row: RootRow, gone: ReadonlySet<string> = new Set()): Promise<number> {
  const files = mayHaveShared(row) ? await sharedFilesOf(db, row) : []
  if (files.length === 0) return row.size
  let bytes = 0
  for (const { name, size } of files) {
    const users = await usersOf(db, name, gone.size + 2)
    if (users.every((user) => user === row.root || gone.has(user)))
      bytes += name === carName(row.root) ? row.size : size
  }
  return bytes
}

/** The other stored roots that use any of the files of this one. */
export async function sharersOf(db: Database, row: RootRow): Promise<string[]> {
  const roots = new Set<string>()
  for (const { name } of await sharedFilesOf(db, row)) for (const user of await usersOf(db, name)) roots.add(user)
  roots.delete(row.root)
  return [...roots]
}

/**
 * Stored roots whose files have many of these blocks. Among equals the latest comes first, and a lender, which is older
 * than its borrowers however lately it was used, comes last. A block that is in two of a root's files earns it nothing.
 */
export async function likelyBases(db: Database, prefixes: number[], key: string, maxSize: number): Promise<RootRow[]> {
  const { rows } = await sql<RootRow>`with
    found as (select prefix, tag from locator where prefix in (${sql.join(prefixes)}) limit 8192),
    hits as (select tag, count(*) as blocks from found group by tag),
    best as (select count(distinct prefix) as most from found),
    users as (
      select roots.root, hits.blocks,
        case when exists (select 1 from loans where loans.tag = roots.tag) then 0 else used_at end as made_at
      from hits cross join roots where roots.tag = hits.tag
      union all select loans.root, hits.blocks, made_at from hits cross join ${liveLoans} where loans.tag = hits.tag),
    scores as (select root, sum(blocks) as score, max(made_at) as made_at from users group by root)
    select roots.* from best cross join scores cross join roots
    where roots.root = scores.root and stored != 0 and loss is null and roots.root != ${key} and size <= ${maxSize}
      and score >= ${Math.ceil(prefixes.length / 16)}
    order by case when score > most then most else score end desc, made_at desc limit 3`.execute(db)
  return rows
}
