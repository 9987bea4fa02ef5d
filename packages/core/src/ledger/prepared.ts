// Queries that are built once, since building costs more than SQLite takes to run one.

import type { Compilable, CompiledQuery, DialectAdapter, QueryResult } from 'kysely'
import type { Database } from './ledger.ts'

type Prepared<Values extends unknown[], Row> = (db: Database, ...values: Values) => Promise<QueryResult<Row>>

/** `build` is given stand-ins for the values, and may only pass them on as parameters. */
export function prepared<Values extends (string | number)[], Row>(
  build: (db: Database, ...values: Values) => Compilable<Row>,
): Prepared<Values, Row> {
  return compiledOnce(build.length - 1, (db, standIns) => build(db, ...(standIns as Values)))
}

/** The same for values by name, such as a row to insert. Those that are undefined are left out. */
export function preparedByName<Values extends object, Row>(
  build: (db: Database, values: Values) => Compilable<Row>,
): Prepared<[Values], Row> {
  const byNames = new Map<string, Prepared<unknown[], Row>>()
  return (db, values) => {
    const names = (Object.keys(values) as (keyof Values)[]).filter((name) => values[name] !== undefined)
    const named = (list: unknown[]): Values => Object.fromEntries(names.map((name, at) => [name, list[at]])) as Values
    const key = names.join()
    const query = byNames.get(key) ?? compiledOnce(names.length, (db, standIns) => build(db, named(standIns)))
    byNames.set(key, query)
    return query(db, ...names.map((name) => values[name]))
  }
}

function compiledOnce<Row>(
  count: number,
  build: (db: Database, standIns: unknown[]) => Compilable<Row>,
): Prepared<unknown[], Row> {
  const byDialect = new WeakMap<DialectAdapter, { query: CompiledQuery<Row>; places: number[] }>()
  return async (db, ...values) => {
    const executor = db.getExecutor()
    let compiled = byDialect.get(executor.adapter)
    if (!compiled) {
      const standIns: unknown[] = Array.from({ length: count }, (_, place) => `\0${place}`)
      const query = build(db, standIns).compile()
      compiled = { query, places: query.parameters.map((given) => standIns.indexOf(given)) }
      byDialect.set(executor.adapter, compiled)
    }
    const { query, places } = compiled
    // A plugin may refuse it, as the one that holds back writes after an upgrade does.
    executor.transformQuery(query.query, query.queryId)
    const parameters = places.map((place, at) => (place < 0 ? query.parameters[at] : values[place]))
    return executor.executeQuery({ ...query, parameters })
  }
}
