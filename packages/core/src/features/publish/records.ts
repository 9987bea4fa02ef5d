// What the ledger remembers of each name. The name itself is the truth, and a home that starts empty asks it.
import type { Database } from '../../ledger/ledger.ts'
import type { PublicationRow } from '../../ledger/tables/publish.ts'
import { upsert } from '../../ledger/upsert.ts'
import type { Pointer, Publisher } from './publisher.ts'

/** Moving a name and pruning exclude each other, so that neither acts on what the other is about to change. */
export const namesLock = 'publish'

export const allRecords = (db: Database): Promise<PublicationRow[]> =>
  db.selectFrom('publications').selectAll().orderBy('publisher').execute()

export const findRecord = (db: Database, label: string): Promise<PublicationRow | undefined> =>
  db.selectFrom('publications').selectAll().where('publisher', '=', label).executeTakeFirst()

export function pointerOf({ value, ttl_ms, last_value, last_until }: PublicationRow): Pointer {
  const last = last_until === null ? undefined : { value: last_value ?? undefined, until: last_until }
  return { value, ttlMs: ttl_ms, last }
}

export async function saveRecord(db: Database, label: string, publisher: Publisher, pointer: Pointer): Promise<void> {
  await upsert(
    db,
    'publications',
    { publisher: label },
    {
      address: publisher.address,
      value: pointer.value,
      ttl_ms: pointer.ttlMs,
      last_value: pointer.last?.value ?? null,
      last_until: pointer.last?.until ?? null,
      record: pointer.record ? Buffer.from(pointer.record).toString('base64') : null,
      failures: 0,
      due_at: publisher.upkeep ? Date.now() + publisher.upkeep.everyMs : null,
    },
  )
}

export async function putOff(db: Database, label: string, failures: number, dueAt: number): Promise<void> {
  await db.updateTable('publications').set({ failures, due_at: dueAt }).where('publisher', '=', label).execute()
}
