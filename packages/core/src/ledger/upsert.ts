import type { Kysely } from 'kysely'
import type { Database, Tables } from './tables/schema.ts'

/** Writes the row with this primary key, whether or not it exists. */
export async function upsert<Table extends keyof Tables, Key extends keyof Tables[Table]>(
  db: Database,
  table: Table,
  key: Pick<Tables[Table], Key>,
  values: NoInfer<Omit<Tables[Table], Key>>,
): Promise<void> {
  await (db as unknown as Kysely<Record<string, Record<string, unknown>>>)
    .insertInto<string>(table)
    .values({ ...key, ...values })
    .onConflict((conflict) => conflict.columns(Object.keys(key)).doUpdateSet(values as object))
    .execute()
}
