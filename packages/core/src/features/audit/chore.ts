import type { Chore } from '../../ledger/work/chore.ts'
import { parseDuration } from '../../util/units.ts'
import type { Context } from '../context.ts'
import type { AuditSettings } from './settings.ts'
import { type AuditRequest, answer, auditBreaker, endTurn, enrol, lockPrefix, readTurn } from './turns.ts'
import type { RootAudit } from './types.ts'

const enrolIntervalMs = 60_000
/** An audit that could not reach a copy, or broke off, is not left for a whole period. */
const secondTryMs = 3_600_000

/** Audits each root on the schedule, and those that a command elsewhere in the fleet has asked for. */
export function auditChore(context: Context<AuditSettings>): Chore {
  const { db, locks } = context.ledger
  const { every = '7d', repair } = context.options.audit ?? {}
  const everyMs = parseDuration(every)
  let enrolledAt = 0
  const breaker = auditBreaker()

  async function run(root: string, signal: AbortSignal): Promise<void> {
    const turn = await readTurn(db, root)
    if (!turn || (turn.request === null && (everyMs === 0 || turn.audited_at > Date.now() - everyMs))) return
    const { auditInTurn } = await import('./run.ts')
    const asked = turn.request === null ? { repair } : (JSON.parse(turn.request) as AuditRequest)
    let result: RootAudit | undefined
    const trySoon = (): Promise<void> => endTurn(db, root, Date.now() - Math.max(0, everyMs - secondTryMs))
    try {
      result = await auditInTurn(context, root, asked, { signal, breaker })
    } catch (error) {
      if (!signal.aborted) await trySoon()
      throw error
    } finally {
      if (turn.request !== null) await answer(db, root, turn.request, result)
    }
    if (!result || turn.request !== null) return
    if (result.copies.some(({ verdict }) => verdict === 'unreachable')) await trySoon()
    tell(context, result)
  }

  return {
    kind: 'audit',
    concurrency: 2,
    async due(limit) {
      const roots = db.selectFrom('audit_turns').select('root').limit(limit)
      // From the far end, since whoever asked works from the near one.
      const asked = await roots.where('request', 'is not', null).orderBy('root', 'desc').execute()
      if (asked.length > 0 || everyMs === 0) return asked.map(({ root }) => root)
      const now = Date.now()
      // The clock has been set back.
      if (now < enrolledAt) enrolledAt = 0
      if (now > enrolledAt + Math.min(everyMs, enrolIntervalMs)) {
        // Another machine's clock may be behind, or its transaction slow.
        await enrol(db, enrolledAt - 10 * enrolIntervalMs)
        enrolledAt = now
      }
      const due = await roots
        .where('audited_at', '<=', now - everyMs)
        .orderBy('audited_at')
        .execute()
      return due.map(({ root }) => root)
    },
    run: (root, stop) => locks.ifFree(lockPrefix + root, (signal) => run(root, signal), { signal: stop }),
  }
}

function tell({ notify }: Context<AuditSettings>, { cid, copies, repaired, error }: RootAudit): void {
  for (const { provider = 'the store', reason } of repaired) {
    notify({ level: 'info', message: `Repaired ${cid} at ${provider}: ${reason}` })
  }
  for (const { provider = 'the store', verdict, reason } of copies) {
    if (verdict === 'lost') notify({ level: 'warn', message: `An audit found ${cid} lost at ${provider}: ${reason}` })
  }
  if (error) notify({ level: 'error', message: `Cannot repair ${cid}: ${error}` })
}
