// The processes on a ledger, and their leases.

import { createHash, randomUUID } from 'node:crypto'
import { readFileSync, readlinkSync } from 'node:fs'
import { hostname } from 'node:os'
import { type RawBuilder, type SqlBool, sql } from 'kysely'
import { systemCode } from '../util/errors.ts'
import { sharedNow } from './clock.ts'
import type { Database, Dialect } from './ledger.ts'
import { ledgerFormat } from './migrations.ts'
import type { CoordinationTables } from './tables/coordination.ts'

type Holder = CoordinationTables['holders'] & { now: number }

interface Lease {
  id: string
  ms: number
}

export const defaultLeaseMs = 30_000

/** Processes with the same value can see each other's ids. Containers may share a host name and not their ids. */
export const machine = `${hostname()} ${onLinux(() => readlinkSync('/proc/self/ns/pid'))}`

function onLinux(read: () => string): string {
  try {
    return read()
  } catch {
    return ''
  }
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return systemCode(error) !== 'ESRCH'
  }
}

/** Tells a process from every other, even from a later one with its id where the system says when each began. */
function markOf(pid: number): string {
  const fields = onLinux(() => readFileSync(`/proc/${pid}/stat`, 'utf8'))
    .replace(/.*\) /s, '')
    .split(' ')
  const began = fields[0] === 'Z' ? 'ended' : fields[19]
  const hash = createHash('sha256').update(`${machine} ${began}`).digest('hex')
  return `${pid.toString(16).padStart(8, '0')}-${hash.slice(0, 4)}-${hash.slice(4, 8)}`
}

/** Shaped like a UUID. It begins with the process's mark, which outlasts its row. */
export function newHolderId(): string {
  const mark = markOf(process.pid)
  return mark + randomUUID().slice(mark.length)
}

const pidIn = (id: string): number => Number.parseInt(id.slice(0, 8), 16)

/** Whether it is a process of this machine that has not ended, whatever the ledger says of it. */
export const isProcessHere = (id: string): boolean => id.startsWith(markOf(pidIn(id))) && exists(pidIn(id))

const isRunningHere = (id: string): boolean => pidIn(id) !== process.pid && isProcessHere(id)

/** For a query: whether the holder that `column` names has renewed its lease in time. */
export function hasLease(column: string): RawBuilder<SqlBool> {
  return sql`${sql.ref(column)} in (select id from holders where expires_at >= ${Date.now()})`
}

const endOf = (dialect: Dialect, ms: number): RawBuilder<number> => sql`${sharedNow(dialect)} + ${Math.ceil(ms)}`

export async function registerHolder(db: Database, dialect: Dialect, { id, ms }: Lease): Promise<void> {
  const expires_at = endOf(dialect, ms)
  await db
    .insertInto('holders')
    .values({ id, machine, pid: process.pid, expires_at, format: ledgerFormat })
    .onConflict((conflict) => conflict.column('id').doUpdateSet({ expires_at }))
    .execute()
}

/** False if others have taken this holder for dead. */
export async function renewHolder(db: Database, dialect: Dialect, { id, ms }: Lease): Promise<boolean> {
  const renewal = db.updateTable('holders').set({ expires_at: endOf(dialect, ms) })
  return (await renewal.where('id', '=', id).executeTakeFirst()).numUpdatedRows > 0n
}

function readHolders(db: Database, dialect: Dialect, id?: string): Promise<Holder[]> {
  const all = db.selectFrom('holders').selectAll().select(sharedNow(dialect).as('now'))
  return (id === undefined ? all : all.where('id', '=', id)).execute()
}

/** On this machine a killed process is known at once; elsewhere, when its lease runs out. */
const isWorking = (row: Holder): boolean => row.expires_at >= row.now && (row.machine !== machine || exists(row.pid))

/** Undefined unless it is at work. */
export async function findHolder(db: Database, dialect: Dialect, id: string): Promise<Holder | undefined> {
  return (await readHolders(db, dialect, id)).find(isWorking)
}

/** Whether it may still come back to its work: one that is only suspended may. */
export async function isHolderAlive(db: Database, id: string): Promise<boolean> {
  if (isRunningHere(id)) return true
  const row = await db.selectFrom('holders').selectAll().where('id', '=', id).executeTakeFirst()
  return row !== undefined && isWorking({ ...row, now: Date.now() })
}

/** Those at work, and those that are only suspended. */
export async function presentHolders(db: Database, dialect: Dialect): Promise<Holder[]> {
  return (await readHolders(db, dialect)).filter((row) => isWorking(row) || isRunningHere(row.id))
}

/** Removes dead holders, then every lock that has no holder. A suspended one goes only when it is `inTheWay`. */
export async function reapHolders(db: Database, dialect: Dialect, inTheWay?: string): Promise<void> {
  for (const row of await readHolders(db, dialect)) {
    const isUnchanged = sql<SqlBool>`id = ${row.id} and expires_at = ${row.expires_at}`
    if (!isWorking(row)) {
      if (row.id === inTheWay || !isRunningHere(row.id)) await db.deleteFrom('holders').where(isUnchanged).execute()
    } else if (row.expires_at > row.now + 2 * defaultLeaseMs && row.format === ledgerFormat) {
      // The clock has been set back since it was renewed.
      await db
        .updateTable('holders')
        .set({ expires_at: row.now + defaultLeaseMs })
        .where(isUnchanged)
        .execute()
    }
  }
  await db.deleteFrom('locks').where('holder', 'not in', db.selectFrom('holders').select('id')).execute()
}
