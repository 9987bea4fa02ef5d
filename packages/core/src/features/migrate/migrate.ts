// A migration from start to end: check, list, move or plan, and report.
import { resolve } from 'node:path'
import { allEnded, withSignals } from '../../util/abort.ts'
import { toCarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import { Follower } from './links.ts'
import { listSource } from './listing.ts'
import { findLeftovers, moveAll } from './move.ts'
import { plan } from './plan.ts'
import { checkProviders, checkReadable } from './preflight.ts'
import { Items } from './records.ts'
import { keepInformed } from './report.ts'
import { checkRequest, type Run } from './run.ts'
import { Survey } from './survey.ts'
import { Tally } from './tally.ts'
import { throttleTo } from './throttle.ts'
import type { MigrateOptions, MigrationPlan, MigrationResult } from './types.ts'

export async function migrate(context: Context, options: MigrateOptions): Promise<MigrationResult> {
  const request = checkRequest(context, { ...options, report: options.report && resolve(options.report) })
  const { locks } = context.ledger
  // A dry run has items of its own, so that it can go on beside the real one.
  const key = request.dryRun ? `${request.id}-plan` : request.id
  return withSignals([options.signal, context.closing], async (outer) => {
    let lock = await locks.tryAcquire(`migration:${key}`)
    if (!lock)
      context.notify({ level: 'info', message: 'The same migration is running elsewhere. Waiting for its end.' })
    lock ??= await locks.acquire(`migration:${key}`, { signal: outer })
    const items = new Items(context.ledger, key)
    const failure = new AbortController()
    try {
      return await withSignals([outer, lock.signal, failure.signal], (signal) => {
        const stop = (error: unknown): void => failure.abort(error)
        const [survey, tally] = [new Survey(context, signal), new Tally(request)]
        const throttles = { fetched: throttleTo(request.bwlimit, signal), sent: throttleTo(request.bwlimit, signal) }
        return runOnce({ context, request, signal, stop, items, survey, tally, throttles })
      })
    } finally {
      // Ends what still waits on its own, such as the watch on a target that is down.
      failure.abort()
      await (request.dryRun ? items.clear() : Promise.resolve()).finally(lock.release)
    }
  })
}

async function runOnce(run: Run): Promise<MigrationResult> {
  const { context, request, signal, tally, survey } = run
  const { failures, problems, leftBehind } = tally
  await checkProviders(context, request, signal)
  const informer = keepInformed(run)
  let planned: MigrationPlan | undefined
  let follower: Follower | undefined
  try {
    const earlier = request.followLinks && !request.dryRun ? await findLeftovers(run) : []
    await run.items.fill(listSource(run), request.to)
    await informer.listed()
    tally.state = 'checking'
    const count = tally.snapshot().pins.total
    await allEnded(request.to.map((target) => survey.list(target, count)))
    await checkReadable(run, count)
    if (request.to.every((target) => context.providers.get(target)?.limits?.expiresAfterMs)) {
      const message = `Pins at ${request.to.join(' and ')} expire. Keep the source, or add a target whose pins last.`
      context.notify({ level: 'warn', message })
    }
    follower = request.followLinks ? new Follower(run) : undefined
    if (request.dryRun) planned = await plan(run, follower)
    else {
      tally.state = 'moving'
      await moveAll(run, follower, earlier)
    }
    await context.ledger.durable()
  } catch (thrown) {
    const error = toCarpinError(signal.aborted ? signal.reason : thrown, 'The migration')
    tally.state = 'stopped'
    tally.error = error.code === 'aborted' ? undefined : error.message
    await informer.end().catch((late) => context.notify({ level: 'warn', message: toCarpinError(late).message }))
    throw error
  }
  const { total, arrived, failed } = tally.snapshot().pins
  const links = follower?.summary
  const isSound = problems.length === 0 && (!links || links.dead + links.unchecked === 0)
  tally.state = arrived === total && isSound ? 'complete' : 'incomplete'
  await informer.end()
  const ok = planned ? failed === 0 && isSound : tally.state === 'complete'
  return { ...tally.snapshot(), ok, failures, problems, leftBehind, links, plan: planned }
}
