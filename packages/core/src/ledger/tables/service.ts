import { type RawBuilder, sql } from 'kysely'
import type { ErrorCode } from '../../util/errors.ts'
import { createIndexes, defineTable } from './define.ts'
import type { Database, Dialect } from './schema.ts'

/** What a row and its indexes are taken to weigh, besides the texts that a caller chooses. */
export const rowWeight = 512

/** For a query: what a row with this text weighs. */
export const weightOfText = (dialect: Dialect, text: string): RawBuilder<number> =>
  sql`${sql.lit(rowWeight)} + ${sql.raw(dialect === 'sqlite' ? `length(cast(${text} as blob))` : `octet_length(${text})`)}`

/** Never deleted, so that revoking the last token leaves the server closed. */
export interface TokenRow {
  id: string
  name: string
  /** SHA-256 of the secret, in hex. */
  hash: string
  /** Separated by commas. */
  scopes: string
  /** 1 if the server announces its pins. */
  announce: number
  quota: number | null
  /** The sum of its charges. */
  used: number
  /** The sum of its record charges. It starts at 0. */
  records?: number | undefined
  rate_requests: number | null
  rate_period: number | null
  /** When its allowance of requests will be full again, in microseconds. */
  rate_full_at: number
  created_at: number
  expires_at: number | null
  revoked_at: number | null
  used_at: number | null
}

export interface JobItemRow {
  id: string
  job_id: string
  position: number
  owner: string
  kind: 'file' | 'url' | 'ipfs'
  /** An IPFS path, or a URL's origin. */
  source: string
  /** Sealed with the service key, and kept only until it has been fetched. */
  sealed_url: string | null
  name: string
  pin_id: string | null
  /** When to fetch it next. Null once it has a pin, or after giving up. */
  due_at: number | null
  failures: number
  error: string | null
  error_code: ErrorCode | null
}

export interface WebhookRow {
  id: string
  owner: string
  origin: string
  /** Sealed with the service key. */
  sealed_url: string
  created_at: number
  delivered_at: number | null
  /** Events that were given up on. */
  dropped: number
  error: string | null
}

export interface DeliveryRow {
  id: string
  webhook_id: string
  pin_id: string
  /** Orders the waiting events of one pin. */
  position: number
  body: string
  failures: number
  due_at: number
}

export interface ServiceTables {
  tokens: TokenRow
  /** What a token pays for: each root once, however many of its pins name it. */
  charges: { token_id: string; root: string; size: number }
  /** What the rows of a token's pin, job or collection weigh, by its id. */
  record_charges: { id: string; size: number }
  /** Room set aside for content on its way in. It lapses with the process that holds it. */
  reservations: { id: string; token_id: string; holder: string; size: number }
  /** Unused ones only. `terms` is JSON: what the minter chose for the pin. */
  upload_tokens: { hash: string; owner: string; max_size: number; terms: string; expires_at: number }
  /** Pins that stay until their successors are pinned. */
  replacements: { old_id: string; new_id: string }
  /** `options` is JSON. */
  jobs: { id: string; owner: string; options: string; created_at: number }
  job_items: JobItemRow
  /** `pin_id` is the pin of its folder. */
  collections: { id: string; owner: string; name: string; pin_id: string | null; created_at: number }
  /** `link_size` is the Tsize of its link in the folder, once its content has been seen. */
  collection_members: { collection_id: string; name: string; pin_id: string; link_size: number | null }
  webhooks: WebhookRow
  deliveries: DeliveryRow
}

export async function createServiceTables(db: Database): Promise<void> {
  await defineTable(db, 'tokens', ['id'], {
    id: 'text',
    name: 'text',
    hash: 'text',
    scopes: 'text',
    quota: 'bigint?',
    used: 'bigint',
    rate_requests: 'bigint?',
    rate_period: 'bigint?',
    rate_full_at: 'bigint',
    created_at: 'bigint',
    expires_at: 'bigint?',
    revoked_at: 'bigint?',
    used_at: 'bigint?',
  }).execute()
  await createIndexes(db, 'tokens', ['hash'])
  await defineTable(db, 'charges', ['token_id', 'root'], { token_id: 'text', root: 'text', size: 'bigint' }).execute()
  await defineTable(db, 'reservations', ['token_id', 'id'], {
    id: 'text',
    token_id: 'text',
    holder: 'text',
    size: 'bigint',
  }).execute()
  await defineTable(db, 'replacements', ['old_id'], { old_id: 'text', new_id: 'text' }).execute()
  await createIndexes(db, 'replacements', ['new_id'])
  await defineTable(db, 'jobs', ['id'], { id: 'text', owner: 'text', options: 'text', created_at: 'bigint' }).execute()
  await createIndexes(db, 'jobs', ['owner', 'created_at'])
  await defineTable(db, 'job_items', ['id'], {
    id: 'text',
    job_id: 'text',
    position: 'bigint',
    owner: 'text',
    kind: 'text',
    source: 'text',
    name: 'text',
    sealed_url: 'text?',
    pin_id: 'text?',
    due_at: 'bigint?',
    failures: 'bigint',
    error: 'text?',
    error_code: 'text?',
  }).execute()
  await createIndexes(db, 'job_items', ['job_id', 'position'], ['due_at'], ['owner', 'due_at'])
  await defineTable(db, 'collections', ['id'], {
    id: 'text',
    owner: 'text',
    name: 'text',
    pin_id: 'text?',
    created_at: 'bigint',
  }).execute()
  await createIndexes(db, 'collections', ['owner', 'name'])
  await defineTable(db, 'collection_members', ['collection_id', 'name'], {
    collection_id: 'text',
    name: 'text',
    pin_id: 'text',
    link_size: 'bigint?',
  }).execute()
  await createIndexes(db, 'collection_members', ['pin_id'])
  await defineTable(db, 'webhooks', ['id'], {
    id: 'text',
    owner: 'text',
    origin: 'text',
    sealed_url: 'text',
    created_at: 'bigint',
    delivered_at: 'bigint?',
    dropped: 'bigint',
    error: 'text?',
  }).execute()
  await createIndexes(db, 'webhooks', ['owner'])
  await defineTable(db, 'deliveries', ['id'], {
    id: 'text',
    webhook_id: 'text',
    pin_id: 'text',
    position: 'bigint',
    body: 'text',
    failures: 'bigint',
    due_at: 'bigint',
  }).execute()
  await createIndexes(db, 'deliveries', ['webhook_id', 'pin_id', 'position'], ['due_at'])
}

export async function addUploadTokens(db: Database): Promise<void> {
  await defineTable(db, 'upload_tokens', ['hash'], {
    hash: 'text',
    owner: 'text',
    max_size: 'bigint',
    terms: 'text',
    expires_at: 'bigint',
  }).execute()
  await createIndexes(db, 'upload_tokens', ['owner', 'expires_at'], ['expires_at'])
}

export async function addRecordCharges(db: Database, dialect: Dialect): Promise<void> {
  await defineTable(db, 'record_charges', ['id'], { id: 'text', size: 'bigint' }).execute()
  await db.schema
    .alterTable('tokens')
    .addColumn('records', 'bigint', (column) => column.notNull().defaultTo(0))
    .execute()
  const row = sql.lit(rowWeight)
  const weigh = (text: string): RawBuilder<number> => weightOfText(dialect, text)
  const records = sql`(select id, token, size from (
    select id, replace(owner, 'replaced:', '') as token, ${weigh('name || meta || origins')} as size from pins
    union all select id, owner, ${weigh('options')} + (select coalesce(sum(${weigh("source || name || coalesce(sealed_url, '')")}), 0)
      from job_items where job_id = jobs.id) from jobs
    union all select id, owner, ${row} * (1 + (select count(*) from collection_members where collection_id = collections.id))
      from collections
  ) as owned where token like 'token:%') as weighed`
  await sql`insert into record_charges (id, size) select id, size from ${records}`.execute(db)
  await sql`update tokens set records = totals.size
    from (select token, sum(size) as size from ${records} group by token) as totals
    where totals.token = 'token:' || tokens.id`.execute(db)
}
