import { presentHolders } from '../../ledger/holders.ts'
import type { Ledger } from '../../ledger/ledger.ts'
import type { FleetMember } from './types.ts'

export async function fleetMembers(ledger: Ledger): Promise<FleetMember[]> {
  const locks = await ledger.db
    .selectFrom('locks')
    .select(({ fn }) => ['holder', fn.countAll<number>().as('count')])
    .groupBy('holder')
    .execute()
  const others = (await presentHolders(ledger.db, ledger.dialect)).filter(({ id }) => id !== ledger.locks.holder)
  return others.map(({ id, machine, pid }) => ({
    host: machine.split(' ')[0] ?? '',
    pid,
    locks: locks.find(({ holder }) => holder === id)?.count ?? 0,
  }))
}
