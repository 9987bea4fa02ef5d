// Every row that names a provider, but for pins, wants and copies, which `pins/relabel.ts` changes.
import { sql } from 'kysely'
import { isRecord } from '../util/documents/problem.ts'
import type { Database } from './ledger.ts'

/** The keys in JSON columns under which a provider's name stands, or a list of them. */
const namingKeys = ['provider', 'providers', 'targets', 'to']

/** Where both names have a row, that of `to` is the newer, and stays. */
export async function renameInRecords(db: Database, from: string, to: string): Promise<void> {
  for (const [table, key] of [
    ['audits', 'root'],
    ['places', 'settings'],
    ['rate_limits', undefined],
  ] as const) {
    const same = key ? sql`other.${sql.id(key)} = ${sql.id(table, key)}` : sql`1 = 1`
    await sql`delete from ${sql.id(table)} where provider = ${from}
      and exists (select 1 from ${sql.id(table)} as other where other.provider = ${to} and ${same})`.execute(db)
    await db.updateTable(table).set({ provider: to }).where('provider', '=', from).execute()
  }
  await db.updateTable('budgets').set({ source: to }).where('source', '=', from).execute()

  // There may be an item for every pin, so the database does these by itself.
  const [before, after] = [from, to].map((name) => `"provider":${JSON.stringify(name)}`)
  await db
    .updateTable('migration_items')
    .set({ copies: sql`replace(copies, ${before}, ${after})` })
    .execute()

  const renamed = (name: string): string => (name === from ? to : name)
  const inJson = (value: unknown, key = ''): unknown => {
    if (typeof value === 'string') return namingKeys.includes(key) ? renamed(value) : value
    if (Array.isArray(value)) return value.map((item) => inJson(item, key))
    // What is in `meta` is the user's own.
    if (!isRecord(value) || key === 'meta') return value
    if (key === 'source' && value.kind === 'provider') return { ...value, name: inJson(value.name, 'provider') }
    return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, inJson(member, name)]))
  }
  for (const [table, column] of [
    ['jobs', 'options'],
    ['migrations', 'summary'],
    ['audit_turns', 'request'],
    ['audit_turns', 'result'],
  ] as const) {
    const { rows } = await sql<{ text: string }>`select distinct ${sql.id(column)} as text from ${sql.id(table)}
      where ${sql.id(column)} like ${`%${JSON.stringify(from)}%`}`.execute(db)
    for (const { text } of rows) {
      const changed = JSON.stringify(inJson(JSON.parse(text)))
      await sql`update ${sql.id(table)} set ${sql.id(column)} = ${changed} where ${sql.id(column)} = ${text}`.execute(
        db,
      )
    }
  }
}

/** Past migrations keep the name, as a record of what they did. */
export async function forgetInRecords(db: Database, name: string): Promise<void> {
  for (const table of ['audits', 'places', 'rate_limits'] as const) {
    await db.deleteFrom(table).where('provider', '=', name).execute()
  }
  await db.updateTable('budgets').set({ source: null }).where('source', '=', name).execute()
}
