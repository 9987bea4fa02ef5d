import { afterAll, beforeAll, describe } from 'vitest'
import { temporaryFolder } from './files.js'
import { initdbBin, startPostgres } from './postgres.js'

/** Runs a suite on SQLite and on PostgreSQL. `newHome()` gives the `{ home, databaseUrl }` of an empty ledger. */
export function describeOnEachLedger(title, suite) {
  describe(`${title}, on SQLite`, () => suite(async () => ({ home: temporaryFolder() })))
  describe.skipIf(!initdbBin)(`${title}, on PostgreSQL`, () => {
    let postgres
    beforeAll(async () => {
      postgres = await startPostgres()
    })
    afterAll(() => postgres?.stop())
    suite(async () => ({ home: temporaryFolder(), databaseUrl: await postgres.newDatabase() }))
  })
}
