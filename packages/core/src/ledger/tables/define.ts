// Released migrations are built with these, so the SQL that they give never changes.
import type { CreateTableBuilder } from 'kysely'
import type { Database } from './schema.ts'

type DataType = 'text' | 'integer' | 'bigint' | 'bytea' | 'blob'
/** A `?` marks a column that may be null. */
type ColumnType = `${DataType}${'' | '?' | ' unique'}`

/** A `key` that is a list becomes the constraint `<name>_key`. A lone name marks that column as the key. */
export function defineTable<Column extends string>(
  db: Database,
  name: string,
  key: NoInfer<Column> | NoInfer<Column>[],
  columns: Record<Column, ColumnType>,
): CreateTableBuilder<string, string> {
  let table: CreateTableBuilder<string, string> = db.schema.createTable(name)
  for (const [column, type] of Object.entries<ColumnType>(columns)) {
    table = table.addColumn(column, type.replace(/\?| unique/, '') as DataType, (built) => {
      if (column === key) return built.primaryKey()
      if (type.endsWith('?')) return built
      return type.endsWith('unique') ? built.notNull().unique() : built.notNull()
    })
  }
  return Array.isArray(key) ? table.addPrimaryKeyConstraint(`${name}_key`, key) : table
}

/** Each is named after the table and its columns. */
export async function createIndexes(db: Database, table: string, ...indexes: string[][]): Promise<void> {
  for (const columns of indexes) {
    const name = [table, ...columns].join('_')
    await db.schema.createIndex(name).on(table).columns(columns).execute()
  }
}
