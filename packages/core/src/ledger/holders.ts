import { readlinkSync } from 'node:fs'
import { hostname } from 'node:os'
import { systemCode } from '../util/errors.ts'
import type { Database } from './ledger.ts'
import type { CoordinationTables } from './tables/coordination.ts'

/** Processes with the same value can see each other's ids. Containers may share a host name and not their ids. */
const machine = `${hostname()} ${pidNamespace()}`

function pidNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid')
  } catch {
    return ''
  }
}

export async function registerHolder(db: Database, id: string, expiresAt: number): Promise<void> {
  await db
    .insertInto('holders')
    .values({ id, machine, pid: process.pid, expires_at: expiresAt })
    .onConflict((conflict) => conflict.column('id').doUpdateSet({ expires_at: expiresAt }))
    .execute()
}

/** False if others have taken this holder for dead. */
export async function renewHolder(db: Database, id: string, expiresAt: number): Promise<boolean> {
  const result = await db.updateTable('holders').set({ expires_at: expiresAt }).where('id', '=', id).executeTakeFirst()
  return result.numUpdatedRows > 0n
}

export async function isHolderAlive(db: Database, id: string): Promise<boolean> {
  const row = await db.selectFrom('holders').selectAll().where('id', '=', id).executeTakeFirst()
  return row !== undefined && isAlive(row)
}

export async function liveHolders(db: Database): Promise<CoordinationTables['holders'][]> {
  return (await db.selectFrom('holders').selectAll().execute()).filter(isAlive)
}

/** Removes dead holders, then every lock that has no holder. */
export async function reapHolders(db: Database): Promise<void> {
  for (const row of await db.selectFrom('holders').selectAll().execute()) {
    if (isAlive(row)) continue
    await db.deleteFrom('holders').where('id', '=', row.id).where('expires_at', '=', row.expires_at).execute()
  }
  await db.deleteFrom('locks').where('holder', 'not in', db.selectFrom('holders').select('id')).execute()
}

/** On this machine a killed process is known at once; elsewhere, when its lease runs out. */
function isAlive(row: CoordinationTables['holders']): boolean {
  if (row.expires_at < Date.now()) return false
  if (row.machine !== machine) return true
  try {
    return process.kill(row.pid, 0)
  } catch (error) {
    return systemCode(error) !== 'ESRCH'
  }
}
