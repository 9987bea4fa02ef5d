import { liveHolders } from '../../ledger/holders.ts'
import type { Context } from '../context.ts'
import type { FleetOperations } from './types.ts'

export function fleetOperations(context: Context): FleetOperations {
  const { home, options, ledger } = context
  return {
    async backup(file, { signal } = {}) {
      const { writeBackup } = await import('../backup/backup.ts')
      return writeBackup({ home, databaseUrl: options.databaseUrl }, file, signal)
    },
    rebuild: async (call = {}) => (await import('../backup/rebuild.ts')).rebuild(context, call),
    async fleetMembers() {
      const locks = await ledger.db
        .selectFrom('locks')
        .select(({ fn }) => ['holder', fn.countAll<number>().as('count')])
        .groupBy('holder')
        .execute()
      const others = (await liveHolders(ledger.db)).filter(({ id }) => id !== ledger.locks.holder)
      return others.map(({ id, machine, pid }) => ({
        host: machine.split(' ')[0] ?? '',
        pid,
        locks: locks.find(({ holder }) => holder === id)?.count ?? 0,
      }))
    },
  }
}
