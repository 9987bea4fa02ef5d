// A token pays for a root in the transaction that gives its pin the content, so no race can overrun a quota.

import { randomUUID } from 'node:crypto'
import { sql } from 'kysely'
import { isHolderAlive } from '../../ledger/holders.ts'
import type { Database, Ledger } from '../../ledger/ledger.ts'
import { serialize } from '../../ledger/serialize.ts'
import { rowWeight, type TokenRow, weightOfText } from '../../ledger/tables/service.ts'
import { upsert } from '../../ledger/upsert.ts'
import { retry } from '../../net/retry.ts'
import { pinsOf } from '../../pins/queries.ts'
import { NoRoomYet, type Quota } from '../../pins/quota.ts'
import type { PinChange } from '../../pins/records.ts'
import { rootKey } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import { assertActive, noSuch, realOwner, tokenIdOf, tokenOf } from './owners.ts'

/** The records of some 20,000 ordinary pins cost a token nothing. */
const freeRecords = 10_000_000

/** All weigh the same, so that an index can count them. */
const eventWeight = 2 * rowWeight

interface Account extends TokenRow {
  /** What its waiting events and unused upload tokens weigh, if it has a quota. */
  waiting: number
}

const leftOf = ({ quota, used, records = 0, waiting }: Account): number =>
  (quota ?? Number.POSITIVE_INFINITY) - used - Math.max(0, records + waiting - freeRecords)

/** With a root, the id of the reservation for its blocks that wait for another round. */
const stagedPrefix = 'staged:'
const stagedId = (root: string): string => stagedPrefix + root
/** Begins the id of the reservation of a fetch or download that is running. */
export const runningPrefix = 'running:'

/** Cuts the cause that an event or a job's item keeps, since its weight does not follow that. */
export const shortCause = (message: string): string => (message.length > 1000 ? `${message.slice(0, 997)}...` : message)

/** What a row with these texts takes in the ledger. */
export const weightOf = (...texts: string[]): number =>
  texts.reduce((sum, text) => sum + Buffer.byteLength(text), rowWeight)

function overQuota(token: Account, room: number, needed?: number): CarpinError {
  const format = needed && formatSize(needed) === formatSize(room) ? (bytes: number) => `${bytes} bytes` : formatSize
  const reserved = room < leftOf(token) ? ' beside what its unfinished uploads and pins have reserved' : ''
  const quota = `The token's quota of ${formatSize(token.quota ?? 0)} has ${format(room)} left${reserved}`
  return new CarpinError('quota_exceeded', needed ? `${quota}, and this needs at least ${format(needed)}` : quota, {
    hint: `${reserved ? 'Wait for those to end, remove' : 'Remove'} some pins, or ask the server's operator for more.`,
  })
}

/**
 * Events and upload tokens are weighed as they stand, and have no charges. One transaction may record events for many
 * tokens, which it could not all claim without deadlocks, and a backup leaves upload tokens out.
 */
async function accountOf({ dialect }: Ledger, db: Database, owner: string): Promise<Account | undefined> {
  const id = tokenIdOf(owner)
  if (id === undefined) return undefined
  const real = realOwner(owner)
  const waiting = sql<number>`case when quota is null then 0 else
    (select count(*) * ${sql.lit(eventWeight)} from deliveries where webhook_id in (select id from webhooks where owner = ${real}))
    + (select coalesce(sum(${weightOfText(dialect, 'terms')}), 0) from upload_tokens where owner = ${real}) end`
  return db.selectFrom('tokens').selectAll().select(waiting.as('waiting')).where('id', '=', id).executeTakeFirst()
}

/** Reads the owner's token, and keeps other transactions from its quota until this one ends. */
export async function claimToken(ledger: Ledger, db: Database, owner: string): Promise<Account | undefined> {
  if (tokenIdOf(owner) === undefined) return undefined
  await serialize(db, ledger.dialect, realOwner(owner))
  return accountOf(ledger, db, owner)
}

/** What is neither used nor reserved, not counting `own`, nor running fetches if asked. Dead processes' reservations go. */
async function roomOf(db: Database, token: Account, own = '', ignoresRunning = false): Promise<number> {
  if (token.quota === null) return Number.POSITIVE_INFINITY
  const held = await db
    .selectFrom('reservations')
    .select(({ fn }) => ['holder', fn.sum<number>('size').as('size')])
    .where('token_id', '=', token.id)
    .where('id', '!=', own)
    .$if(ignoresRunning, (rest) => rest.where('id', 'not like', `${runningPrefix}%`))
    .groupBy('holder')
    .execute()
  let room = leftOf(token)
  for (const { holder, size } of held) {
    if (await isHolderAlive(db, holder)) room -= size
    else await db.deleteFrom('reservations').where('token_id', '=', token.id).where('holder', '=', holder).execute()
  }
  return Math.max(0, room)
}

/**
 * Gives the room, if that is enough. The refusal is only for now if running fetches hold what is missing, or if it is
 * one of those that asks and any reservation does.
 */
async function assertRoom(db: Database, token: Account, needed: number, own = ''): Promise<number> {
  const room = await roomOf(db, token, own)
  if (needed <= room) return room
  const most = own.startsWith(runningPrefix) ? Math.max(0, leftOf(token)) : await roomOf(db, token, own, true)
  throw needed <= most ? new NoRoomYet() : overQuota(token, most, needed)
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

export async function assertRecordFits(db: Database, token: Account, size: number): Promise<void> {
  const needed = Math.min(size, (token.records ?? 0) + token.waiting + size - freeRecords)
  if (needed > 0) await assertRoom(db, token, needed)
}

/** Says what a pin, job or collection now weighs, which is 0 once it is gone. Only growth can be refused. */
export async function weighRecord(
  ledger: Ledger,
  db: Database,
  owner: string,
  id: string,
  size: number,
  mayRefuse = true,
): Promise<void> {
  const token = await claimToken(ledger, db, owner)
  if (!token) return
  const old = await db.selectFrom('record_charges').select('size').where('id', '=', id).executeTakeFirst()
  const growth = size - (old?.size ?? 0)
  if (growth === 0) return
  const records = (token.records ?? 0) + growth
  if (mayRefuse) await assertRecordFits(db, token, growth)
  if (size > 0) await upsert(db, 'record_charges', { id }, { size })
  else await db.deleteFrom('record_charges').where('id', '=', id).execute()
  await db.updateTable('tokens').set({ records }).where('id', '=', token.id).execute()
}

/** The most that this root may bring for this owner. Undefined for no limit. */
export async function limitFor(ledger: Ledger, owner: string, root: string): Promise<number | undefined> {
  const token = await accountOf(ledger, ledger.db, owner)
  if (token) assertActive(token)
  if (!token || token.quota === null || (await isCharged(ledger.db, token, root))) return undefined
  if (leftOf(token) <= 0) throw overQuota(token, 0)
  return leftOf(token)
}

/** Sets room aside for a root's staged blocks until its next round, in place of `running`. False if there is none. */
export function holdStaged(ledger: Ledger, owner: string, root: string, size: number, running = ''): Promise<boolean> {
  return ledger.transaction(async (db) => {
    const token = await claimToken(ledger, db, owner)
    if (!token) return true
    const id = stagedId(root)
    await release(db, token, id)
    if (size === 0 || !(await hasPinOf(db, owner, root)) || size > (await roomOf(db, token, running))) return false
    await release(db, token, running)
    await upsert(db, 'reservations', { token_id: token.id, id }, { holder: ledger.locks.holder, size })
    return true
  })
}

/** The roots whose staged blocks hold room of this token's, the smallest first. */
export async function stagedRoots(db: Database, tokenId: string): Promise<string[]> {
  const held = db.selectFrom('reservations').select('id').where('token_id', '=', tokenId)
  const rows = await held.where('id', 'like', `${stagedPrefix}%`).orderBy('size').execute()
  return rows.map(({ id }) => id.slice(stagedPrefix.length))
}

export function createCharges(ledger: Ledger): Omit<Quota, 'fetch'> {
  return {
    // A pin's failure is recorded whatever it weighs.
    weigh: ({ id, owner, name, meta, origins, error }, db) =>
      weighRecord(ledger, db, owner, id, weightOf(name, meta, origins, error ?? ''), error === null),
    async charge({ owner, root, size, reservation }, db) {
      const token = await claimToken(ledger, db, owner)
      if (!token) return
      assertActive(token)
      if (!(await isCharged(db, token, root))) {
        if (token.quota !== null) await release(db, token, stagedId(root))
        await assertRoom(db, token, size, reservation)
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
  left: number
  /** As much of that as no other reservation held. */
  room: number
  /** Makes it cover this many bytes in all, or throws `quota_exceeded`. */
  cover(bytes: number): Promise<void>
}

/** A stream of unknown length reserves this much more than it has, so that it seldom writes to the ledger. */
export const withHeadroom = (bytes: number): number => Math.ceil(bytes * 1.125)

/**
 * Makes a reservation cover `needed` bytes, and up to `wanted`, and gives what it covers. One for a `root` takes over
 * from that root's staged blocks, and needs nothing once the root is paid for.
 */
export function setAside(
  ledger: Ledger,
  owner: string,
  { id, needed, wanted, root }: { id: string; needed: number; wanted: number; root?: string | undefined },
): Promise<{ covered: number; left: number; room: number }> {
  return ledger.transaction(async (db) => {
    const token = await claimToken(ledger, db, owner)
    if (!token) throw noSuch('token', owner)
    assertActive(token)
    if (root !== undefined) await release(db, token, stagedId(root))
    const isPaid = root !== undefined && (await isCharged(db, token, root))
    const room = await assertRoom(db, token, isPaid ? 0 : needed, id)
    const size = isPaid ? 0 : Math.min(room, wanted)
    await upsert(db, 'reservations', { token_id: token.id, id }, { holder: ledger.locks.holder, size })
    return { covered: isPaid ? wanted : size, left: Math.max(0, leftOf(token)), room }
  })
}

/** If the ledger stays out of reach, the reservation lapses with this process's lease. */
export const endReservation = ({ db }: Ledger, token: TokenRow, id: string): Promise<void> =>
  retry(() => release(db, token, id)).catch(() => {})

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
  let held = await setAside(ledger, owner, { id, needed: bytes, wanted: bytes })
  const cover = async (needed: number): Promise<void> => {
    if (needed > held.covered) held = await setAside(ledger, owner, { id, needed, wanted: withHeadroom(needed) })
  }
  try {
    return await work({ id, left: held.left, room: held.room, cover })
  } finally {
    await endReservation(ledger, limited, id)
  }
}
