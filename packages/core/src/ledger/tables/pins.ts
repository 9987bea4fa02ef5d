import { sql } from 'kysely'
import type { ErrorCode } from '../../util/errors.ts'
import { createIndexes, defineTable } from './define.ts'
import type { Database } from './schema.ts'

export type PinState = 'queued' | 'pinning' | 'pinned' | 'failed'
export type CopyState = 'queued' | 'sending' | 'accepted' | 'pinned' | 'failed' | 'lost' | 'removing'

/** The `sequence` of a pin whose place among its name's versions is not known. */
export const unordered = 0

export interface PinRow {
  id: string
  /** `user`, `set:NAME` or `token:ID`. */
  owner: string
  /** The root's key. */
  root: string
  /** The root as its owner spelled it. */
  cid: string
  name: string
  /** In lower case, for searches. */
  folded_name: string
  /** Follows from the rest, and is kept so that lists can filter on it. */
  state: PinState
  /** JSON: the providers that may hold it, in order of preference. */
  providers: string
  /** How many of them should. Null for all. */
  min_copies: number | null
  /** JSON list of multiaddrs. */
  origins: string
  /** Where the content came from: a provider's name, empty for the IPFS network, or null for this machine. */
  source: string | null
  /** The id of the budget within which its copies fetch the content, while there is one. */
  budget: string | null
  /** When to fetch the content next. Null once it has been seen whole, or after giving up. */
  fetch_at: number | null
  fetch_failures: number
  /** The most that a fetch may bring. */
  max_size: number | null
  /** What a provider's list said that it weighs, for a pin that was recovered without its content. */
  listed_size?: number | null
  /** Why the content could not be fetched, or how the store lost it. */
  error: string | null
  error_code: ErrorCode | null
  /** Unique, so that it pages. */
  created_at: number
  /** Orders the versions of a name: greater was pinned later. It is never behind the clock, so homes can compare it. */
  sequence: number
}

/** With the column that may be long, which few readers need. */
export interface WholePinRow extends PinRow {
  /** JSON object of strings. */
  meta: string
}

/** One pin's need for one copy. */
export interface WantRow {
  pin_id: string
  root: string
  provider: string
}

/**
 * `found`: an audit found blocks missing, so it is sent again whatever the provider says. `resent`: it has been, but a
 * provider may take an upload for a duplicate and mend nothing, so only another audit clears it.
 */
export const damage = { none: 0, found: 1, resent: 2 } as const

export interface CopyRow {
  root: string
  provider: string
  state: CopyState
  /** As this provider spells it. */
  cid: string
  remote_id: string | null
  /** Where it was last confirmed: a `PlaceRow`'s `place`, or failing that its `settings`. Null if nobody could tell. */
  place: string | null
  /** 1 if it was there before us. Then only an explicit unpin removes it. */
  preexisting: number
  /** 1 once we have begun to send it, so what we find there later is ours. */
  sent: number
  /** JSON: what tells its uploads from other pins of the root, while they may have made more than one. */
  uploads: string | null
  /** One of `damage`. Unless it is `none`, no CAR is evicted on the strength of this copy. */
  damaged: number
  checkpoint: string | null
  error: string | null
  error_code: ErrorCode | null
  /** Rounds in a row that ended in failure. */
  failures: number
  /** When the reconciler should look at it next. Null when nothing is left to do. */
  due_at: number | null
  /** Grows with each write, so that a stalled process cannot overwrite newer work. */
  version: number
  pinned_at: number | null
  /** When it entered its state. */
  updated_at: number
}

/** Where a name led under one choice of settings. */
export interface PlaceRow {
  /** Empty for the store. */
  provider: string
  /** A salted digest of those that say where it leads. */
  settings: string
  /** What the other end last said of itself. Null where it cannot tell. */
  place: string | null
  /** 1 if it has said something else before. */
  moved: number
  first_at: number
}

export interface PinTables {
  places: PlaceRow
  pins: WholePinRow
  wants: WantRow
  copies: CopyRow
  /** The storage in use, once an hour. */
  history: { hour: number; at: number; store_bytes: number; provider_bytes: number }
}

export async function createPinTables(db: Database): Promise<void> {
  await defineTable(db, 'history', 'hour', {
    hour: 'integer',
    at: 'bigint',
    store_bytes: 'bigint',
    provider_bytes: 'bigint',
  }).execute()

  await defineTable(db, 'pins', 'id', {
    id: 'text',
    owner: 'text',
    root: 'text',
    cid: 'text',
    name: 'text',
    folded_name: 'text',
    state: 'text',
    providers: 'text',
    min_copies: 'integer?',
    meta: 'text',
    origins: 'text',
    source: 'text?',
    fetch_at: 'bigint?',
    fetch_failures: 'integer',
    max_size: 'bigint?',
    error: 'text?',
    error_code: 'text?',
    created_at: 'bigint unique',
  }).execute()
  await createIndexes(db, 'pins', ['root'], ['name'])
  await createIndexes(db, 'pins', ['owner', 'created_at'], ['state', 'created_at'], ['owner', 'state', 'created_at'])
  await db.schema.createIndex('pins_due').on('pins').column('fetch_at').where('fetch_at', 'is not', null).execute()

  await defineTable(db, 'wants', ['pin_id', 'provider'], { pin_id: 'text', root: 'text', provider: 'text' }).execute()
  await db.schema.createIndex('wants_copy').on('wants').columns(['root', 'provider']).execute()

  await defineTable(db, 'copies', ['root', 'provider'], {
    root: 'text',
    provider: 'text',
    state: 'text',
    cid: 'text',
    remote_id: 'text?',
    preexisting: 'integer',
    sent: 'integer',
    damaged: 'integer',
    checkpoint: 'text?',
    error: 'text?',
    error_code: 'text?',
    failures: 'integer',
    due_at: 'bigint?',
    version: 'bigint',
    pinned_at: 'bigint?',
    updated_at: 'bigint',
  }).execute()
  await createIndexes(db, 'copies', ['provider', 'state'])
  await db.schema
    .createIndex('copies_due')
    .on('copies')
    .columns(['provider', 'due_at'])
    .where('due_at', 'is not', null)
    .execute()
}

export async function addListedSizes(db: Database): Promise<void> {
  await db.schema.alterTable('pins').addColumn('listed_size', 'bigint').execute()
}

export async function addUploads(db: Database): Promise<void> {
  await db.schema.alterTable('copies').addColumn('uploads', 'text').execute()
}

export async function addPlaces(db: Database): Promise<void> {
  await db.schema.alterTable('copies').addColumn('place', 'text').execute()
  await defineTable(db, 'places', ['provider', 'settings'], {
    provider: 'text',
    settings: 'text',
    place: 'text?',
    moved: 'integer',
    first_at: 'bigint',
  }).execute()
}

/** Until now, versions stood in the order in which each was first pinned. */
export async function addSequences(db: Database): Promise<void> {
  await db.schema
    .alterTable('pins')
    .addColumn('sequence', 'bigint', (column) => column.notNull().defaultTo(0))
    .execute()
  await sql`update pins set sequence = created_at`.execute(db)
  await db.schema.dropIndex('pins_name').execute()
  await createIndexes(db, 'pins', ['name', 'owner', 'sequence'])
}
