import { sql } from 'kysely'
import { defineTable } from './define.ts'
import type { Database } from './schema.ts'

/** The latest audit of one root in one place. */
export interface AuditRow {
  /** The root's key. */
  root: string
  /** Empty for the store. */
  provider: string
  verdict: 'held' | 'retrievable' | 'claimed' | 'lost' | 'unreachable'
  audited_at: number
  /** Blocks in the DAG. 0 where that is unknown. */
  blocks: number
  /** Blocks that were asked for and answered, and how many of those were gone or wrong. */
  sampled: number
  missing: number
  reason: string | null
}

/** When each pinned root last had its turn, or was first seen. */
export interface AuditTurnRow {
  root: string
  audited_at: number
  /** JSON: the options of an audit that was asked for, so that any process of a fleet can do it. */
  request: string | null
  /** JSON: what the latest such audit found, for the process that asked. */
  result: string | null
}

export interface AuditTables {
  audits: AuditRow
  audit_turns: AuditTurnRow
}

export async function createAuditTables(db: Database): Promise<void> {
  await defineTable(db, 'audits', ['root', 'provider'], {
    root: 'text',
    provider: 'text',
    verdict: 'text',
    audited_at: 'bigint',
    blocks: 'bigint',
    sampled: 'bigint',
    missing: 'bigint',
    reason: 'text?',
  }).execute()
  await defineTable(db, 'audit_turns', 'root', {
    root: 'text',
    audited_at: 'bigint',
    request: 'text?',
    result: 'text?',
  }).execute()
  await db.schema.createIndex('audit_turns_oldest').on('audit_turns').column('audited_at').execute()
  await db.schema
    .createIndex('audit_turns_asked')
    .on('audit_turns')
    .column('root')
    .where(sql.ref('request'), 'is not', null)
    .execute()
}
