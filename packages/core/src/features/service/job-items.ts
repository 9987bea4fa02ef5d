import { parseAddress } from '../../format/address.ts'
import { isLocked } from '../../ledger/locks.ts'
import type { JobItemRow } from '../../ledger/tables/service.ts'
import type { Chore } from '../../ledger/work/chore.ts'
import { nextTry } from '../../net/retry.ts'
import type { Pin } from '../../pins/pin.ts'
import { NoRoomYet, turnLockPrefix } from '../../pins/quota.ts'
import { policyFrom } from '../../providers/policy.ts'
import { withSignals } from '../../util/abort.ts'
import { parseCid } from '../../util/cid.ts'
import { type CarpinError, toCarpinError } from '../../util/errors.ts'
import { addEntries, findCollection } from './collections.ts'
import type { ServiceContext } from './context.ts'
import { itemLockPrefix } from './jobs.ts'
import { activeTokenOf } from './owners.ts'
import { shortCause } from './quota.ts'
import type { JobOptions } from './types.ts'

const itemsAtOnce = 8
const cancelCheckMs = 1000
const maxRetryAfterMs = 3_600_000

/** The pin's id follows from its owner, root and name, so doing this again after a crash gives the same pin. */
async function pinItem(
  context: ServiceContext,
  item: JobItemRow,
  options: JobOptions,
  signal: AbortSignal,
): Promise<Pin> {
  const { owner, name } = item
  const { to, copies, meta, profile } = options
  const want = { owner, name, to, copies, meta }
  await activeTokenOf(context.ledger.db, owner)
  if (item.sealed_url !== null) {
    const url = new URL((await context.key()).open(item.sealed_url, item.id))
    const { pinUrl } = await import('./download.ts')
    return pinUrl(context, url, { ...want, profile, signal, wait: false })
  }
  const { root, path } = parseAddress(item.source)
  const cid = path.length === 0 ? root : parseCid((await context.retriever.stat(item.source, { signal })).cid)
  return context.pins.want(cid, want)
}

async function record({ ledger }: ServiceContext, { id }: JobItemRow, changes: Partial<JobItemRow>): Promise<void> {
  const ended = changes.due_at === null ? { sealed_url: null } : {}
  const unfinished = ledger.db.updateTable('job_items').where('id', '=', id).where('due_at', 'is not', null)
  await unfinished.set({ ...changes, ...ended }).execute()
}

function recordFailure(context: ServiceContext, item: JobItemRow, error: CarpinError): Promise<void> {
  const failures = item.failures + 1
  const due_at = nextTry({ ...policyFrom(context.options), maxRetryAfterMs }, failures, error) ?? null
  const cause = shortCause(error.message.replaceAll('\0', ''))
  return record(context, item, { failures, due_at, error: cause, error_code: error.code })
}

/** Gives the reason if the pin cannot join, as when the collection is gone or full. */
async function join({ ledger }: ServiceContext, pin: Pin, collection: string): Promise<CarpinError | undefined> {
  try {
    await ledger.transaction(async (db) =>
      addEntries(ledger, db, await findCollection(db, pin.owner, collection), [{ pin: pin.id }]),
    )
    return undefined
  } catch (thrown) {
    const error = toCarpinError(thrown)
    if (error.code === 'not_found' || error.code === 'limit_exceeded') return error
    throw error
  }
}

async function runItem(context: ServiceContext, id: string, stop: AbortSignal): Promise<void> {
  const due = context.ledger.db
    .selectFrom('job_items')
    .innerJoin('jobs', 'jobs.id', 'job_items.job_id')
    .selectAll('job_items')
    .select('jobs.options')
    .where('job_items.id', '=', id)
    .where('due_at', '<=', Date.now())
  const item = await due.executeTakeFirst()
  if (!item) return
  const options = JSON.parse(item.options) as JobOptions

  // Another process may remove the job, or revoke its token.
  const cancelled = new AbortController()
  const look = async (): Promise<void> => {
    if (!(await due.executeTakeFirst())) cancelled.abort()
  }
  const timer = setInterval(() => look().catch(() => {}), cancelCheckMs)
  try {
    const pin = await withSignals([stop, cancelled.signal], (signal) => pinItem(context, item, options, signal))
    const left = options.collection === undefined ? undefined : await join(context, pin, options.collection)
    await record(context, item, {
      pin_id: pin.id,
      due_at: null,
      error: left?.message ?? null,
      error_code: left?.code ?? null,
    })
  } catch (error) {
    stop.throwIfAborted()
    // One that gave way is still due.
    if (!(error instanceof NoRoomYet)) await recordFailure(context, item, toCarpinError(error))
  } finally {
    clearInterval(timer)
  }
}

export function jobChore(context: ServiceContext): Chore {
  const { ledger } = context
  return {
    kind: 'job',
    concurrency: itemsAtOnce,
    async due(limit) {
      // By place in the job, so that a small job does not wait for the whole of a large one.
      const rows = await ledger.db
        .selectFrom('job_items')
        .select('id')
        .where('due_at', '<=', Date.now())
        .where(({ not }) => not(isLocked(itemLockPrefix, 'job_items.id')))
        .where(({ not }) => not(isLocked(turnLockPrefix, 'job_items.owner')))
        .orderBy('position')
        .orderBy('due_at')
        .limit(limit)
        .execute()
      return rows.map((row) => row.id)
    },
    run: (id, stop) =>
      ledger.locks.ifFree(itemLockPrefix + id, (signal) => runItem(context, id, signal), { signal: stop }),
  }
}
