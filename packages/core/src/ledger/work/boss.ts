import PgBoss from 'pg-boss'
import type { Locks } from '../locks.ts'
import type { Dispatcher } from './dispatcher.ts'

/**
 * Shares work out among a fleet. Every worker offers the keys that the ledger says are due; pg-boss keeps one job
 * for each key and gives it to one worker. Its jobs are never retried: when a worker dies its locks run out, the
 * ledger shows the key as due again, and it is offered afresh.
 */
export function bossDispatcher(databaseUrl: string, locks: Locks): Dispatcher {
  let started: Promise<PgBoss> | undefined
  const queues = new Set<string>()

  async function start(): Promise<PgBoss> {
    const boss = new PgBoss({
      connectionString: databaseUrl,
      schema: 'carpin_jobs',
      max: 2,
      schedule: false,
      retryLimit: 0,
      retentionMinutes: 60,
      deleteAfterHours: 1,
    })
    // The ledger's own queries report an outage.
    boss.on('error', () => {})
    try {
      return await locks.holding('job-tables', () => boss.start())
    } catch (error) {
      started = undefined
      await (boss.getDb() as { close?(): Promise<void> }).close?.().catch(() => {})
      throw error
    }
  }

  return {
    async take({ kind: name }, due, count) {
      started ??= start()
      const boss = await started
      if (!queues.has(name)) {
        await locks.holding('job-tables', () => boss.createQueue(name, { name, policy: 'short' }))
        queues.add(name)
      }
      // Sorted, so that two workers who offer the same keys cannot deadlock.
      await boss.insert(due.toSorted().map((key) => ({ name, singletonKey: key, data: { key } })))
      const jobs = await boss.fetch<{ key: string }>(name, { batchSize: count })
      return jobs.map(({ id, data }) => ({ key: data.key, done: async () => void (await boss.deleteJob(name, id)) }))
    },
    async close() {
      await started?.then((boss) => boss.stop({ graceful: false })).catch(() => {})
    },
  }
}
