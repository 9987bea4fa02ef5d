import type { Compilable, CompiledQuery, DialectAdapter, QueryResult } from 'kysely'
import type { Database } from './ledger.ts'

/**
 * A query that is built once, since building costs more than SQLite takes to run it. `build` is given stand-ins for
 * the values, and may only pass them on as parameters. Plugins do not see the query again, so the one that holds back
 * writes after an upgrade does not apply.
 */
export function prepared<Values extends (string | number)[], Row>(
  build: (db: Database, ...values: Values) => Compilable<Row>,
): (db: Database, ...values: Values) => Promise<QueryResult<Row>> {
  const byDialect = new WeakMap<DialectAdapter, CompiledQuery<Row>>()
  const standIns = Array.from<unknown, unknown>({ length: build.length - 1 }, (_, place) => `\0${place}`)
  return (db, ...values) => {
    const { adapter } = db.getExecutor()
    const query = byDialect.get(adapter) ?? build(db, ...(standIns as Values)).compile()
    byDialect.set(adapter, query)
    const parameters = query.parameters.map((given) => values[standIns.indexOf(given)] ?? given)
    return db.executeQuery({ ...query, parameters })
  }
}
