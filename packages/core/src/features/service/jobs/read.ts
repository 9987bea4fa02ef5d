import { type RawBuilder, sql } from 'kysely'
import type { Database } from '../../../ledger/ledger.ts'
import type { ServiceTables } from '../../../ledger/tables/service.ts'
import { asKey, noSuch } from '../owners.ts'
import type { Job, JobItem } from './types.ts'

export type JobRow = ServiceTables['jobs']

export const lockPrefix = 'job:'

/** For a query on `job_items`: whether some process has the item in hand. */
export const isInHand = (): RawBuilder<boolean> =>
  sql<boolean>`exists (select 1 from locks where locks.name = cast(${lockPrefix} as text) || job_items.id)`

export async function findJob(db: Database, owner: string, id: string): Promise<JobRow> {
  const row = await db.selectFrom('jobs').selectAll().where('id', '=', asKey(id)).executeTakeFirst()
  if (row?.owner !== owner) throw noSuch('job', id)
  return row
}

async function readItems(db: Database, jobId: string): Promise<JobItem[]> {
  const rows = await db
    .selectFrom('job_items')
    .leftJoin('pins', 'pins.id', 'job_items.pin_id')
    .selectAll('job_items')
    .select(['pins.state', 'pins.cid', 'pins.error as pin_error', 'pins.error_code as pin_code', isInHand().as('busy')])
    .where('job_id', '=', jobId)
    .orderBy('position')
    .execute()
  const failed = rows.flatMap((row) => (row.state === 'failed' && row.pin_id) || [])
  const copies =
    failed.length === 0
      ? []
      : await db
          .selectFrom('wants')
          .innerJoin('copies', (join) =>
            join.onRef('copies.root', '=', 'wants.root').onRef('copies.provider', '=', 'wants.provider'),
          )
          .select(['pin_id', 'error', 'error_code'])
          .where('pin_id', 'in', failed)
          .where('error', 'is not', null)
          .execute()
  const failedCopies = new Map(copies.map((copy) => [copy.pin_id, copy]))

  return rows.map((row) => {
    const waiting = row.busy ? 'fetching' : 'queued'
    const copy = failedCopies.get(row.pin_id ?? '')
    return {
      kind: row.kind,
      source: row.source,
      name: row.name,
      state: row.pin_id === null ? (row.due_at === null ? 'failed' : waiting) : (row.state ?? 'removed'),
      cid: row.cid ?? undefined,
      pin: row.pin_id ?? undefined,
      error: row.error ?? row.pin_error ?? copy?.error ?? undefined,
      errorCode: row.error_code ?? row.pin_code ?? copy?.error_code ?? undefined,
    }
  })
}

export async function readJob(db: Database, { id, created_at }: JobRow): Promise<Job> {
  const items = await readItems(db, id)
  const count = (state: JobItem['state']): number => items.filter((item) => item.state === state).length
  const [pinned, failed] = [count('pinned'), count('failed')]
  const hasEnded = pinned + failed + count('removed') === items.length
  const state = hasEnded ? (failed > 0 ? 'failed' : 'done') : 'running'
  return { id, state, created: new Date(created_at).toISOString(), total: items.length, pinned, failed, items }
}
