import { setTimeout as sleep } from 'node:timers/promises'
import type { ServiceContext } from '../context.ts'
import { assertActive, tokenOf } from '../tokens/state.ts'
import { checkJob, createJob, deleteJobs } from './create.ts'
import { findJob, readJob } from './read.ts'
import type { Job, JobSummary, Jobs } from './types.ts'

const leastWatchMs = 250

export function createJobs(context: ServiceContext): Jobs {
  const { ledger } = context
  const { db } = ledger
  const get = async (owner: string, id: string): Promise<Job> => readJob(db, await findJob(db, owner, id))

  return {
    get,
    check: (owner, options) => checkJob(context, owner, options),
    create: async (owner, inputs, options = {}) => readJob(db, await createJob(context, owner, inputs, options)),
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
        const { items: _, ...summary } = await readJob(db, row)
        summaries.push(summary)
      }
      return summaries
    },
    // Any process may do the work, so the ledger is the only place to see it.
    async *watch(owner, id, { signal } = {}) {
      for (let last = ''; ; ) {
        const token = await tokenOf(db, owner)
        if (token) assertActive(token)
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
      await ledger.transaction((transaction) => deleteJobs(transaction, [id]))
      await ledger.durable()
    },
  }
}
