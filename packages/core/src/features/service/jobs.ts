import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { formatAddress, tryParseAddress } from '../../format/address.ts'
import type { Database, Ledger } from '../../ledger/ledger.ts'
import { isLocked } from '../../ledger/locks.ts'
import { serialize } from '../../ledger/serialize.ts'
import type { JobItemRow, ServiceTables } from '../../ledger/tables/service.ts'
import { doubtedAmong } from '../../pins/list.ts'
import { asPinName } from '../../pins/name.ts'
import { copiesWantedBy, pinRows } from '../../pins/queries.ts'
import { CarpinError } from '../../util/errors.ts'
import { addEntries, findCollection } from './collections.ts'
import type { ServiceContext } from './context.ts'
import { checkUrl } from './guard.ts'
import { activeTokenOf, asKey, noSuch } from './owners.ts'
import { weighRecord, weightOf } from './quota.ts'
import type { Job, JobInput, JobItem, JobOptions, JobSummary, Jobs } from './types.ts'

const maxItems = 1000
const leastWatchMs = 250
export const itemLockPrefix = 'job:'
const maxWaiting = 10_000
const keepMs = 30 * 86_400_000
const rowsPerInsert = 200

type Described = Pick<JobItemRow, 'kind' | 'source' | 'name'> & Partial<JobItemRow>

export async function checkJob({ pins, ledger }: ServiceContext, owner: string, options: JobOptions): Promise<void> {
  pins.check(options)
  if (options.collection !== undefined) await findCollection(ledger.db, owner, options.collection)
}

/** The last segment if it looks like a file's name. Any other may be a secret. */
function nameIn(url: URL): string {
  const last = url.pathname.slice(url.pathname.lastIndexOf('/') + 1)
  try {
    const name = decodeURIComponent(last)
    if (/^[^/\p{Cc}]{1,240}\.[A-Za-z0-9]{1,8}$/u.test(name)) return name
  } catch {
    // It is not percent-encoded text.
  }
  return url.hostname
}

async function describe(
  context: ServiceContext,
  owner: string,
  input: JobInput,
  id: string,
  place: number,
): Promise<Described> {
  if ('pin' in input) {
    const pin = await context.pins.get(asKey(input.pin))
    if (pin?.owner !== owner) throw noSuch('pin', input.pin)
    return { kind: 'file', source: '', name: pin.name, pin_id: pin.id, due_at: null }
  }
  const source = input.source.trim()
  const what = `Source ${place + 1}`
  const address = tryParseAddress(source)
  if (address) {
    const path = formatAddress(address)
    if (path.includes('\0') || path.length > 8192) throw new CarpinError('invalid_argument', `${what} has a bad path`)
    return { kind: 'ipfs', source: path, name: input.name ?? asPinName(address.path.at(-1) ?? '') }
  }
  if (!/^https?:\/\//i.test(source)) {
    throw new CarpinError('invalid_argument', `${what} is neither an http(s) URL nor an IPFS address`, {
      hint: 'An IPFS address is CID, CID/path, /ipfs/CID/path or ipfs://CID/path.',
    })
  }
  const url = checkUrl(source, context.guard, what)
  const sealed_url = (await context.key()).seal(url.href, id)
  return { kind: 'url', source: url.origin, name: input.name ?? nameIn(url), sealed_url }
}

async function deleteJob(ledger: Ledger, db: Database, owner: string, id: string): Promise<void> {
  await weighRecord(ledger, db, owner, id, 0)
  await db.deleteFrom('job_items').where('job_id', '=', id).execute()
  await db.deleteFrom('jobs').where('id', '=', id).execute()
}

/** Forgets some of the owner's old jobs, and gives a time that none of the rest has, so that they page. */
async function makeRoom(ledger: Ledger, db: Database, owner: string, adding: number): Promise<number> {
  const own = db.selectFrom('jobs').where('owner', '=', owner)
  const unfinished = db.selectFrom('job_items').where('owner', '=', owner).where('due_at', 'is not', null)
  const { count } = await unfinished.select(({ fn }) => fn.countAll<number>().as('count')).executeTakeFirstOrThrow()
  if (count + adding > maxWaiting) {
    throw new CarpinError('rate_limited', `One caller has at most ${maxWaiting} items waiting`, {
      retryAfterMs: 60_000,
    })
  }
  const old = own
    .select('id')
    .where('created_at', '<', Date.now() - keepMs)
    .where('id', 'not in', unfinished.select('job_id'))
  for (const { id } of await old.limit(10).execute()) await deleteJob(ledger, db, owner, id)
  const newest = await own.select('created_at').orderBy('created_at', 'desc').limit(1).executeTakeFirst()
  return Math.max(Date.now(), (newest?.created_at ?? 0) + 1)
}

async function createJob(
  context: ServiceContext,
  owner: string,
  inputs: JobInput[],
  options: JobOptions,
): Promise<JobRow> {
  const { ledger, pins, chores } = context
  const { to, copies, meta, profile, collection } = options
  if (inputs.length === 0) throw new CarpinError('invalid_argument', 'A job needs at least one source')
  if (inputs.filter((input) => 'source' in input).length > maxItems) {
    throw new CarpinError('limit_exceeded', `A job has at most ${maxItems} sources`, { hint: 'Split it into several.' })
  }
  await checkJob(context, owner, options)

  const job_id = randomUUID()
  const items: JobItemRow[] = []
  for (const [position, input] of inputs.entries()) {
    const id = randomUUID()
    const described = await describe(context, owner, input, id, position)
    pins.check({ name: described.name })
    const waiting = { sealed_url: null, pin_id: null, due_at: Date.now(), failures: 0, error: null, error_code: null }
    items.push({ id, job_id, position, owner, ...waiting, ...described })
  }
  const members = items.flatMap(({ pin_id }) => (pin_id === null ? [] : { pin: pin_id }))

  const job = await ledger.transaction(async (db) => {
    await serialize(db, ledger.dialect, `jobs ${owner}`)
    const created_at = await makeRoom(ledger, db, owner, items.length - members.length)
    const row = { id: job_id, owner, options: JSON.stringify({ to, copies, meta, profile, collection }), created_at }
    const weight = items.reduce((sum, item) => sum + weightOf(item.source, item.name, item.sealed_url ?? ''), 0)
    await weighRecord(ledger, db, owner, job_id, weightOf(row.options) + weight)
    await db.insertInto('jobs').values(row).execute()
    for (let start = 0; start < items.length; start += rowsPerInsert) {
      await db
        .insertInto('job_items')
        .values(items.slice(start, start + rowsPerInsert))
        .execute()
    }
    if (collection !== undefined) await addEntries(ledger, db, await findCollection(db, owner, collection), members)
    return row
  })
  await ledger.durable()
  chores.wake('job')
  return job
}

type JobRow = ServiceTables['jobs']

async function findJob(db: Database, owner: string, id: string): Promise<JobRow> {
  const row = await db.selectFrom('jobs').selectAll().where('id', '=', asKey(id)).executeTakeFirst()
  if (row?.owner !== owner) throw noSuch('job', id)
  return row
}

async function readItems(context: ServiceContext, jobId: string): Promise<JobItem[]> {
  const { db } = context.ledger
  const rows = await db
    .selectFrom('job_items')
    .leftJoin(pinRows(db), 'pin.id', 'job_items.pin_id')
    .selectAll('job_items')
    .select(['pin.state', 'pin.cid', 'pin.error as pin_error', 'pin.error_code as pin_code'])
    .select(isLocked(itemLockPrefix, 'job_items.id').as('busy'))
    .where('job_id', '=', jobId)
    .orderBy('position')
    .execute()
  const failed = rows.flatMap((row) => (row.state === 'failed' && row.pin_id) || [])
  const copies = (await copiesWantedBy(db, failed)).filter(({ error }) => error !== null)
  const failedCopies = new Map(copies.map((copy) => [copy.pin_id, copy]))
  const doubted = await doubtedAmong(context, rows)

  return rows.map((row) => {
    const waiting = row.busy ? 'fetching' : 'queued'
    const copy = failedCopies.get(row.pin_id ?? '')
    const inDoubt = doubted.get(row.pin_id ?? '')
    const doubt = inDoubt?.copies.find(({ error }) => error !== undefined)
    return {
      kind: row.kind,
      source: row.source,
      name: row.name,
      state:
        row.pin_id === null ? (row.due_at === null ? 'failed' : waiting) : (inDoubt?.state ?? row.state ?? 'removed'),
      cid: row.cid ?? undefined,
      pin: row.pin_id ?? undefined,
      error: row.error ?? row.pin_error ?? copy?.error ?? doubt?.error,
      errorCode: row.error_code ?? row.pin_code ?? copy?.error_code ?? doubt?.errorCode,
    }
  })
}

async function readJob(context: ServiceContext, { id, created_at }: JobRow): Promise<Job> {
  const items = await readItems(context, id)
  const count = (state: JobItem['state']): number => items.filter((item) => item.state === state).length
  const [pinned, failed] = [count('pinned'), count('failed')]
  const hasEnded = pinned + failed + count('removed') === items.length
  const state = hasEnded ? (failed > 0 ? 'failed' : 'done') : 'running'
  return { id, state, created: new Date(created_at).toISOString(), total: items.length, pinned, failed, items }
}

export function createJobs(context: ServiceContext): Jobs {
  const { ledger } = context
  const { db } = ledger
  const get = async (owner: string, id: string): Promise<Job> => readJob(context, await findJob(db, owner, id))

  return {
    get,
    create: async (owner, inputs, options = {}) => readJob(context, await createJob(context, owner, inputs, options)),
    async list(owner, { before, limit = 20 } = {}) {
      const rows = await db
        .selectFrom('jobs')
        .selectAll()
        .where('owner', '=', owner)
        .where('created_at', '<', before?.getTime() ?? Number.MAX_SAFE_INTEGER)
        .orderBy('created_at', 'desc')
        .limit(limit)
        .execute()
      const summaries: JobSummary[] = []
      for (const row of rows) {
        const { items: _, ...summary } = await readJob(context, row)
        summaries.push(summary)
      }
      return summaries
    },
    // Any process may do the work, so the ledger is the only place to see it.
    async *watch(owner, id, { signal } = {}) {
      for (let last = ''; ; ) {
        await activeTokenOf(db, owner)
        const job = await get(owner, id)
        const seen = JSON.stringify(job)
        if (seen !== last) yield job
        if (job.state !== 'running') return
        last = seen
        await sleep(leastWatchMs + job.total, undefined, { signal })
      }
    },
    async remove(owner, id) {
      await findJob(db, owner, id)
      await ledger.transaction((transaction) => deleteJob(ledger, transaction, owner, id))
      await ledger.durable()
    },
  }
}
