// The ledger's note of when each host's chain needs a look.
import { createHash } from 'node:crypto'
import type { Database } from '../../ledger/ledger.ts'
import type { AnnouncementRow } from '../../ledger/tables/announce.ts'
import type { Notice } from '../../util/progress.ts'
import type { AnnounceSettings } from './settings.ts'

export const serverHost = 'server'

export const findRecord = (db: Database, host: string): Promise<AnnouncementRow | undefined> =>
  db.selectFrom('announcements').selectAll().where('host', '=', host).executeTakeFirst()

/** Says that what the host has, or its URL, may have changed. */
export async function markChanged(db: Database, host: string, url = host): Promise<void> {
  await db
    .insertInto('announcements')
    .values({ host, url, changes: 0, failures: 0, due_at: 0 })
    .onConflict((conflict) =>
      conflict.column('host').doUpdateSet((eb) => ({ url, changes: eb('announcements.changes', '+', 1) })),
    )
    .execute()
}

export async function updateRecord(db: Database, host: string, values: Partial<AnnouncementRow>): Promise<void> {
  await db.updateTable('announcements').set(values).where('host', '=', host).execute()
}

/** Their URLs may hold keys. */
export const indexersDigest = ({ indexers }: AnnounceSettings): string =>
  createHash('sha256').update(String(indexers)).digest('hex').slice(0, 16)

/** An old failure at a host that a call had nothing to do with is not that call's. */
export const failureNotice = (message: string, isOwed: boolean | undefined): Notice =>
  isOwed ? { level: 'error', message, isFailure: true } : { level: 'warn', message }

/** `seen` is what the host's roots are now, in brief. */
export const isDue = (row: AnnouncementRow, seen: string): boolean => row.seen !== seen || row.due_at <= Date.now()
