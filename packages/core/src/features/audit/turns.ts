// Whose turn it is to be audited. The ledger says, so that any process on it can do the work.
import type { Database } from '../../ledger/ledger.ts'
import type { AuditTurnRow } from '../../ledger/tables/audit.ts'
import { pinRows } from '../../pins/queries.ts'
import { Breaker } from '../../providers/breaker.ts'
import type { AuditOptions, RootAudit } from './types.ts'

/** An audit that someone is waiting for. */
export interface AuditRequest extends Pick<AuditOptions, 'sample' | 'full' | 'providers' | 'repair' | 'copies'> {
  id: string
}

export const lockPrefix = 'audit:'

/** A provider that fails for three roots in a row is left alone for a minute. */
export const auditBreaker = (): Breaker => new Breaker({ failures: 3, restMs: 60_000 })

export function readTurn(db: Database, root: string): Promise<AuditTurnRow | undefined> {
  return db.selectFrom('audit_turns').selectAll().where('root', '=', root).executeTakeFirst()
}

export async function endTurn(db: Database, root: string, audited_at: number): Promise<void> {
  await db
    .insertInto('audit_turns')
    .values({ root, audited_at, request: null, result: null })
    .onConflict((conflict) => conflict.column('root').doUpdateSet({ audited_at }))
    .execute()
}

export async function forgetRoot(db: Database, root: string): Promise<void> {
  await db.deleteFrom('audits').where('root', '=', root).execute()
  await db.deleteFrom('audit_turns').where('root', '=', root).execute()
}

/** Gives the roots of pins made since `since` a first turn, one period from now. */
export async function enrol(db: Database, since: number): Promise<void> {
  await db
    .insertInto('audit_turns')
    .columns(['root', 'audited_at'])
    .expression(
      db
        .selectFrom(pinRows(db))
        .select((pin) => ['root', pin.lit(Date.now()).as('audited_at')])
        .where('created_at', '>=', since)
        .orderBy('root'),
    )
    .onConflict((conflict) => conflict.column('root').doNothing())
    .execute()
}

export async function post(db: Database, roots: string[], asked: AuditRequest): Promise<void> {
  const request = JSON.stringify(asked)
  await db
    .insertInto('audit_turns')
    .values(roots.map((root) => ({ root, audited_at: Date.now(), request, result: null })))
    .onConflict((conflict) => conflict.column('root').doUpdateSet({ request, result: null }))
    .execute()
}

/** Takes back what nobody has begun. */
export async function withdraw(db: Database, asked: AuditRequest, root?: string): Promise<void> {
  const mine = db.updateTable('audit_turns').set({ request: null }).where('request', '=', JSON.stringify(asked))
  await (root ? mine.where('root', '=', root) : mine).execute()
}

export async function answer(db: Database, root: string, request: string, audit: RootAudit | undefined): Promise<void> {
  const result = audit ? JSON.stringify({ id: (JSON.parse(request) as AuditRequest).id, audit }) : null
  await db
    .updateTable('audit_turns')
    .set({ request: null, result })
    .where('root', '=', root)
    .where('request', '=', request)
    .execute()
}

export async function answerTo(db: Database, root: string, { id }: AuditRequest): Promise<RootAudit | undefined> {
  const result = JSON.parse((await readTurn(db, root))?.result ?? 'null') as { id: string; audit: RootAudit } | null
  return result?.id === id ? result.audit : undefined
}
