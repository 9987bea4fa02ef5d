// Refuses an upload before its bytes fill the disk. The charge at its end is what keeps the quota exact.
import { randomUUID } from 'node:crypto'
import type { Ledger } from '../../../ledger/ledger.ts'
import { retry } from '../../../net/retry.ts'
import { claimToken, overQuota, roomOf } from './quota.ts'
import { assertActive, tokenOf } from './state.ts'
import type { Reservation } from './types.ts'

/** A stream of unknown length reserves this much more than it has, so that it seldom writes to the ledger. */
const headroom = 1.125

export async function reserve<T>(
  ledger: Ledger,
  owner: string,
  bytes: number,
  work: (reservation: Reservation | undefined) => Promise<T>,
): Promise<T> {
  const limited = await tokenOf(ledger.db, owner)
  if (!limited || limited.quota === null) return work(undefined)
  const id = randomUUID()
  let covered = 0

  const take = (needed: number, wanted: number): Promise<number> =>
    ledger.transaction(async (db) => {
      const token = (await claimToken(ledger, db, owner)) ?? limited
      assertActive(token)
      const room = await roomOf(db, token, id)
      if (needed > room) throw overQuota(token, room, needed)
      const size = Math.min(room, wanted)
      await db
        .insertInto('reservations')
        .values({ id, token_id: token.id, holder: ledger.locks.holder, size })
        .onConflict((conflict) => conflict.columns(['token_id', 'id']).doUpdateSet({ size }))
        .execute()
      covered = size
      return room
    })

  const room = await take(bytes, bytes)
  try {
    const cover = async (total: number): Promise<void> => {
      if (total > covered) await take(total, Math.ceil(total * headroom))
    }
    return await work({ id, room, cover })
  } finally {
    const release = ledger.db.deleteFrom('reservations').where('token_id', '=', limited.id).where('id', '=', id)
    // If the ledger stays out of reach, the reservation lapses with this process's lease.
    await retry(() => release.execute()).catch(() => {})
  }
}
