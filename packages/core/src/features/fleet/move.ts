import { access } from 'node:fs/promises'
import { join } from 'node:path'
import { ledgerFormat } from '../../ledger/migrations.ts'
import { withDatabase } from '../../ledger/open.ts'
import { assertEmpty, assertUnused, type Batch, loadSnapshot, readSnapshot } from '../../ledger/snapshot.ts'
import { copyStore } from '../../store/copy.ts'
import { leftoverFiles } from '../../store/loans.ts'
import { ledgerId, setLedgerId } from '../../store/owner.ts'
import { defaultHome } from '../../util/default-home.ts'
import { CarpinError } from '../../util/errors.ts'
import { countRows } from '../backup/backup.ts'
import type { LedgerCounts } from '../backup/types.ts'
import type { MoveOptions } from './types.ts'

/** The ledger goes last and all at once, so a move that stopped can be run again. The home is left as it is. */
export async function moveToFleet(options: MoveOptions): Promise<LedgerCounts> {
  const { home = defaultHome(), databaseUrl, store, fromStore, force } = options
  if (!databaseUrl || !store?.url) {
    throw new CarpinError('invalid_argument', 'A fleet needs a database and a store to move to', {
      hint: 'Set CARPIN_DATABASE_URL and CARPIN_STORE.',
    })
  }
  await access(join(home, 'ledger.db')).catch(() => {
    throw new CarpinError('not_found', `The home ${home} has no ledger to move`, { hint: 'Name it with --home.' })
  })
  return withDatabase({ home }, (source, sourceEngine) =>
    withDatabase({ home, databaseUrl }, async (target, engine) => {
      await assertUnused(source, sourceEngine)
      if (!force) await assertEmpty(target, engine)
      const leftovers = new Set((await leftoverFiles(source)).map(({ name }) => name))
      const { damaged } = await copyStore({ url: fromStore }, store, home, { ...options, leftovers })
      if (damaged[0]) {
        const { name, reason } = damaged[0]
        throw new CarpinError(
          'invalid_car',
          `${damaged.length} file(s) in the store are damaged, such as ${name}: ${reason}`,
          {
            hint: 'Without the database and the bucket in the settings, run "carpin audit --full --repair" and "carpin gc". Then move again.',
          },
        )
      }
      await assertUnused(source, sourceEngine)

      const counts = { pins: 0, rows: 0 }
      const fill = (put: (batch: Batch) => Promise<void>): Promise<void> =>
        readSnapshot(source, sourceEngine, (batch) => {
          options.signal?.throwIfAborted()
          countRows(counts, batch)
          return put(batch)
        })
      const owner = await ledgerId(target)
      await loadSnapshot(target, engine, { format: ledgerFormat, force, fill })
      // The fleet's store may already belong to the ledger that was replaced.
      if (owner) await setLedgerId(target, owner)
      return counts
    }),
  )
}
