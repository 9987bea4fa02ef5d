// A token pays for a root in the transaction that gives its pin the content, so no race can overrun a quota.

import { randomUUID } from 'node:crypto'
import { sql } from 'kysely'
import { isHolderAlive } from '../../ledger/holders.ts'
import type { Database, Ledger } from '../../ledger/ledger.ts'
import { serialize } from '../../ledger/serialize.ts'
import type { TokenRow } from '../../ledger/tables/service.ts'
import { upsert } from '../../ledger/upsert.ts'
import { retry } from '../../net/retry.ts'
import { pinsOf } from '../../pins/queries.ts'
import type { PinChange, Quota } from '../../pins/records.ts'
import { rootKey } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import { activeTokenOf, assertActive, realOwner, replacedOwner, tokenIdOf, tokenOf } from './owners.ts'

function overQuota(token: TokenRow, room: number, needed?: number): CarpinError {
  const quota = `The token's quota of ${formatSize(token.quota ?? 0)} has ${formatSize(room)} left`
  return new CarpinError('quota_exceeded', needed ? `${quota}, and this needs ${formatSize(needed)}` : quota, {
    hint: "Remove some pins, or ask the server's operator for more.",
  })
}

/** Reads the owner's token, and keeps other transactions from its quota until this one ends. */
async function claimToken({ dialect }: Ledger, db: Database, owner: string): Promise<TokenRow | undefined> {
  if (tokenIdOf(owner) === undefined) return undefined
  await serialize(db, dialect, realOwner(owner))
  return tokenOf(db, owner)
}

/** What is neither used nor reserved, not counting the reservation `own`. Dead processes' reservations go. */
async function roomOf(db: Database, token: TokenRow, own = ''): Promise<number> {
  if (token.quota === null) return Number.POSITIVE_INFINITY
  const held = await db
    .selectFrom('reservations')
    .select(({ fn }) => ['holder', fn.sum<number>('size').as('size')])
    .where('token_id', '=', token.id)
    .where('id', '!=', own)
    .groupBy('holder')
    .execute()
  let room = token.quota - token.used
  for (const { holder, size } of held) {
    if (await isHolderAlive(db, holder)) room -= size
    else await db.deleteFrom('reservations').where('token_id', '=', token.id).where('holder', '=', holder).execute()
  }
  return Math.max(0, room)
}

async function isCharged(db: Database, { id }: TokenRow, root: string): Promise<boolean> {
  const charges = db.selectFrom('charges').select('size').where('token_id', '=', id).where('root', '=', root)
  return (await charges.executeTakeFirst()) !== undefined
}

async function addToUsed(db: Database, id: string, bytes: number): Promise<void> {
  await db
    .updateTable('tokens')
    .set((eb) => ({ used: eb('used', '+', bytes) }))
    .where('id', '=', id)
    .execute()
}

export function createQuota(ledger: Ledger): Quota {
  return {
    async room(owner, root) {
      const token = await activeTokenOf(ledger.db, owner)
      if (!token || token.quota === null || (await isCharged(ledger.db, token, root))) return undefined
      if (token.used >= token.quota) throw overQuota(token, 0)
      return token.quota - token.used
    },
    async charge({ owner, root, size, reservation }, db) {
      const token = await claimToken(ledger, db, owner)
      if (!token) return
      assertActive(token)
      if (!(await isCharged(db, token, root))) {
        const room = await roomOf(db, token, reservation)
        if (size > room) throw overQuota(token, room, size)
        await db.insertInto('charges').values({ token_id: token.id, root, size }).execute()
        await addToUsed(db, token.id, size)
      }
      if (reservation === undefined) return
      await db
        .updateTable('reservations')
        .set({ size: sql`case when size > ${size} then size - ${size} else 0 end` })
        .where('token_id', '=', token.id)
        .where('id', '=', reservation)
        .execute()
    },
  }
}

/** Gives a root's bytes back once the token's last pin of it is gone. */
export async function refund(ledger: Ledger, { owner, cid, state }: PinChange, db: Database): Promise<void> {
  const token = state === 'removed' ? await claimToken(ledger, db, owner) : undefined
  if (!token) return
  const root = rootKey(cid)
  const owners = [realOwner(owner), replacedOwner(realOwner(owner))]
  if ((await pinsOf(db, root)).some((pin) => owners.includes(pin.owner))) return
  const charges = db.deleteFrom('charges').where('token_id', '=', token.id).where('root', '=', root)
  const charge = await charges.returning('size').executeTakeFirst()
  if (charge) await addToUsed(db, token.id, -charge.size)
}

/** Room in a quota, set aside while content is on its way in. */
export interface Reservation {
  /** Pass it as a pin's `reservation`, so that the content takes the reserved room. */
  id: string
  /** What the quota had left when it was made. */
  room: number
  /** Makes it cover this many bytes in all, or throws `quota_exceeded`. */
  cover(bytes: number): Promise<void>
}

/** A stream of unknown length reserves this much more than it has, so that it seldom writes to the ledger. */
const headroom = 1.125

/**
 * Runs `work` with `bytes` of the owner's quota set aside, or with undefined if it has no quota. That refuses an upload
 * before its bytes fill the disk. The charge at its end is what keeps the quota exact.
 */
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
      await upsert(db, 'reservations', { token_id: token.id, id }, { holder: ledger.locks.holder, size })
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
