import { randomUUID } from 'node:crypto'
import { findNamed } from '../../pins/named.ts'
import { pinnedRoots } from '../../pins/queries.ts'
import type { Breaker } from '../../providers/breaker.ts'
import { findProvider } from '../../providers/calls.ts'
import { allEnded, withSignals } from '../../util/abort.ts'
import { rootKey } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { CarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { Context } from '../context.ts'
import type { Holder } from '../links/tracer.ts'
import { auditRoot } from './audit-root.ts'
import { withReport } from './report.ts'
import { type AuditSettings, defaultSample } from './settings.ts'
import { type AuditRequest, answerTo, auditBreaker, endTurn, forgetRoot, lockPrefix, post, withdraw } from './turns.ts'
import type { AuditOptions, AuditSummary, RootAudit } from './types.ts'

const pageSize = 500
const rootsAtOnce = 4

/** Audits one root, whose lock the caller holds. */
export async function auditInTurn(
  context: Context<AuditSettings>,
  root: string,
  { full, sample, providers, repair, copies }: Omit<AuditRequest, 'id'>,
  call: CallOptions & { signal: AbortSignal; breaker: Breaker },
): Promise<RootAudit | undefined> {
  const { db } = context.ledger
  const size = full ? Infinity : (sample ?? context.options.audit?.sample ?? defaultSample)
  const result = await auditRoot(context, root, { ...call, sample: size, providers, repair, copies })
  if (!result) await forgetRoot(db, root)
  else if (!providers) await endTurn(db, root, Date.now())
  return result
}

function check(context: Context, { sample, copies, providers = [], repair }: AuditOptions): void {
  for (const [name, value] of Object.entries({ sample, copies })) {
    if (value === undefined || (Number.isInteger(value) && value >= 1)) continue
    throw new CarpinError('invalid_argument', `${name} must be a whole number from 1, not ${value}`)
  }
  for (const name of providers) findProvider(context.providers, name)
  if (repair && copies !== undefined) context.pins.check({ copies })
}

async function namedRoots(context: Context, { cids = [], names = [], owner }: AuditOptions): Promise<string[]> {
  const roots = new Set<string>()
  for (const filter of [...cids.map((cid) => ({ cids: [cid] })), ...names.map((name) => ({ name }))]) {
    const found = await ('name' in filter
      ? findNamed(context, filter.name, owner)
      : collect(context.pins.list({ ...filter, owner })))
    for (const pin of found) roots.add(rootKey(pin.cid))
    if (found.length > 0) continue
    const what = 'name' in filter ? `name ${JSON.stringify(filter.name.slice(0, 300))}` : `CID ${filter.cids}`
    throw new CarpinError('not_found', `No pin has the ${what}`, { hint: 'Run "carpin ls" to see the pins.' })
  }
  return [...roots].sort()
}

async function* pagesOfRoots(context: Context, options: AuditOptions): AsyncGenerator<string[]> {
  if (options.cids || options.names) {
    const roots = await namedRoots(context, options)
    while (roots.length > 0) yield roots.splice(0, pageSize)
    return
  }
  for (let after = ''; ; ) {
    const roots = await pinnedRoots(context.ledger.db, after, pageSize, options.owner)
    if (roots.length === 0) return
    after = roots.at(-1) as string
    yield roots
  }
}

export function audit(context: Context<AuditSettings>, options: AuditOptions): Promise<AuditSummary> {
  check(context, options)
  if (options.report === undefined) return auditAll(context, options)
  return withReport(options.report, options, (reporting) => auditAll(context, reporting))
}

/** In a fleet, each page is posted for the workers too. This process takes what they have not, and reads the rest. */
async function auditAll(context: Context<AuditSettings>, options: AuditOptions): Promise<AuditSummary> {
  const { db, locks, dialect } = context.ledger
  const { sample, full, providers, repair, copies, onProgress, onResult } = options
  const request: AuditRequest = { id: randomUUID(), sample, full, providers, repair, copies }
  const isShared = dialect === 'postgres'
  const breaker = auditBreaker()
  const verdicts = { held: 0, retrievable: 0, claimed: 0, lost: 0, unreachable: 0 }
  const summary: AuditSummary = { roots: 0, short: 0, repaired: 0, verdicts }
  const holders: Holder[] = []

  async function settle(root: string, signal: AbortSignal): Promise<void> {
    if (isShared) await withdraw(db, request, root)
    const answered = isShared ? await answerTo(db, root, request) : undefined
    const result = answered ?? (await auditInTurn(context, root, request, { signal, onProgress, breaker }))
    if (!result) return
    summary.roots++
    summary.short += Number(result.short)
    summary.repaired += result.repaired.length
    for (const { verdict } of result.copies) verdicts[verdict]++
    if (options.links) holders.push({ cid: result.cid, name: result.names[0] ?? '' })
    onResult?.(result)
  }
  async function workThrough(queue: string[], signal: AbortSignal): Promise<void> {
    try {
      for (let root = queue.shift(); root !== undefined; root = queue.shift()) {
        await locks.holding(lockPrefix + root, (held) => settle(root, held), { signal })
      }
    } finally {
      // After a failure, the others take no more.
      queue.length = 0
    }
  }

  await withSignals([options.signal, context.closing], async (signal) => {
    try {
      for await (const roots of pagesOfRoots(context, options)) {
        if (isShared) await post(db, roots, request)
        await allEnded(Array.from({ length: rootsAtOnce }, () => workThrough(roots, signal)))
      }
    } finally {
      if (isShared) await withdraw(db, request)
    }
    if (options.links)
      summary.links = await (await import('./links.ts')).auditLinks(context, holders, { ...options, signal })
  })
  await context.ledger.durable()
  return summary
}
