// A token pays for a root in the transaction that gives its pin the content, so no race can overrun a quota.

import { randomUUID } from 'node:crypto'
import { sql } from 'kysely'
import { isHolderAlive } from '../../ledger/holders.ts'
import type { Database, Ledger } from '../../ledger/ledger.ts'
import { serialize } from '../../ledger/serialize.ts'
import { rowWeight, type TokenRow } from '../../ledger/tables/service.ts'
import { upsert } from '../../ledger/upsert.ts'
import { retry } from '../../net/retry.ts'
import { pinsOf } from '../../pins/queries.ts'
import type { PinChange, Quota } from '../../pins/records.ts'
import { rootKey } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import { activeTokenOf, assertActive, realOwner, tokenIdOf, tokenOf } from './owners.ts'

/** The records of some 20,000 ordinary pins cost a token nothing. */
const freeRecords = 10_000_000

const leftOf = ({ quota, used, records = 0 }: TokenRow): number =>
  (quota ?? Number.POSITIVE_INFINITY) - used - Math.max(0, records - freeRecords)

/** The id of the reservation for a root's staged blocks. */
const stagedId = (root: string): string => `staged:${root}`

/** What a row with these texts takes in the ledger. */
export const weightOf = (...texts: string[]): number =>
  texts.reduce((sum, text) => sum + Buffer.byteLength(text), rowWeight)

function overQuota(token: TokenRow, room: number, needed?: number): CarpinError {
  const quota = `The token's quota of ${formatSize(token.quota ?? 0)} has ${formatSize(room)} left`
  return new CarpinError('quota_exceeded', needed ? `${quota}, and this needs ${formatSize(needed)}` : quota, {
    hint: "Remove some pins, or ask the server's operator for more.",
  })
}

/** Reads the owner's token, and keeps other transactions from its quota until this one ends. */
export async function claimToken({ dialect }: Ledger, db: Database, owner: string): Promise<TokenRow | undefined> {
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
  let room = leftOf(token)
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

async function hasPinOf(db: Database, owner: string, root: string): Promise<boolean> {
  return (await pinsOf(db, root)).some((pin) => realOwner(pin.owner) === realOwner(owner))
}

async function release(db: Database, token: TokenRow, id: string): Promise<void> {
  await db.deleteFrom('reservations').where('token_id', '=', token.id).where('id', '=', id).execute()
}

/** Says what a pin, job or collection now weighs, which is 0 once it is gone. Only growth can be refused. */
export async function weighRecord(
  ledger: Ledger,
  db: Database,
  owner: string,
  id: string,
  size: number,
): Promise<void> {
  const token = await claimToken(ledger, db, owner)
  if (!token) return
  const old = await db.selectFrom('record_charges').select('size').where('id', '=', id).executeTakeFirst()
  const growth = size - (old?.size ?? 0)
  if (growth === 0) return
  const records = (token.records ?? 0) + growth
  const needed = Math.min(growth, records - freeRecords)
  if (needed > 0) {
    const room = await roomOf(db, token)
    if (needed > room) throw overQuota(token, room, needed)
  }
  if (size > 0) await upsert(db, 'record_charges', { id }, { size })
  else await db.deleteFrom('record_charges').where('id', '=', id).execute()
  await db.updateTable('tokens').set({ records }).where('id', '=', token.id).execute()
}

export function createQuota(ledger: Ledger): Quota {
  return {
    async room(owner, root) {
      const token = await activeTokenOf(ledger.db, owner)
      if (!token || token.quota === null || (await isCharged(ledger.db, token, root))) return undefined
      if (leftOf(token) <= 0) throw overQuota(token, 0)
      return leftOf(token)
    },
    weigh: ({ id, owner, name, meta, origins }, db) =>
      weighRecord(ledger, db, owner, id, weightOf(name, meta, origins)),
    holdStaged: (owner, root, size) =>
      ledger.transaction(async (db) => {
        const token = await claimToken(ledger, db, owner)
        if (!token) return true
        const id = stagedId(root)
        await release(db, token, id)
        if (!(await hasPinOf(db, owner, root)) || size > (await roomOf(db, token))) return false
        if (size > 0)
          await upsert(db, 'reservations', { token_id: token.id, id }, { holder: ledger.locks.holder, size })
        return true
      }),
    async charge({ owner, root, size, reservation }, db) {
      const token = await claimToken(ledger, db, owner)
      if (!token) return
      assertActive(token)
      if (!(await isCharged(db, token, root))) {
        if (token.quota !== null) await release(db, token, stagedId(root))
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
export async function refund(ledger: Ledger, { id, owner, cid, state }: PinChange, db: Database): Promise<void> {
  const token = state === 'removed' ? await claimToken(ledger, db, owner) : undefined
  if (!token) return
  await weighRecord(ledger, db, owner, id, 0)
  const root = rootKey(cid)
  if (await hasPinOf(db, owner, root)) return
  await release(db, token, stagedId(root))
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
    // If the ledger stays out of reach, the reservation lapses with this process's lease.
    await retry(() => release(ledger.db, limited, id)).catch(() => {})
  }
}
