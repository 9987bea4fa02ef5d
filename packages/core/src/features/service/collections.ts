import { randomUUID } from 'node:crypto'
import type { Database, Ledger } from '../../ledger/ledger.ts'
import { serialize } from '../../ledger/serialize.ts'
import { rowWeight, type ServiceTables } from '../../ledger/tables/service.ts'
import { upsert } from '../../ledger/upsert.ts'
import { findPin } from '../../pins/queries.ts'
import type { PinChange } from '../../pins/records.ts'
import { withSignals } from '../../util/abort.ts'
import { CarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { ServiceContext } from './context.ts'
import { asKey, noSuch } from './owners.ts'
import { claimToken, weighRecord } from './quota.ts'
import {
  type Collection,
  type CollectionMember,
  type CollectionSummary,
  type Collections,
  maxMembers,
} from './types.ts'

export type CollectionRow = ServiceTables['collections']

const maxCollections = 1000

export async function findCollection(db: Database, owner: string, id: string): Promise<CollectionRow> {
  const row = await db.selectFrom('collections').selectAll().where('id', '=', asKey(id)).executeTakeFirst()
  if (row?.owner !== owner) throw noSuch('collection', id)
  return row
}

const isEntryName = (name: string): boolean => /^[^/\p{Cc}\p{Cs}]{1,255}$/u.test(name) && !/^\.\.?$/.test(name)

/** Its names are short, so each entry weighs the same. */
async function weighCollection(ledger: Ledger, db: Database, owner: string, id: string): Promise<void> {
  const entries = db.selectFrom('collection_members').where('collection_id', '=', id)
  const { count } = await entries.select(({ fn }) => fn.countAll<number>().as('count')).executeTakeFirstOrThrow()
  await weighRecord(ledger, db, owner, id, rowWeight * (1 + count))
}

/** Call it in a transaction. */
export async function addEntries(
  ledger: Ledger,
  db: Database,
  { id, owner }: Pick<CollectionRow, 'id' | 'owner'>,
  members: CollectionMember[],
): Promise<void> {
  // Every change takes the token first, so that no two wait for each other.
  await claimToken(ledger, db, owner)
  await serialize(db, ledger.dialect, `collection ${id}`)
  const entries = db.selectFrom('collection_members').where('collection_id', '=', id)
  const holders = new Map((await entries.select(['name', 'pin_id']).execute()).map((row) => [row.name, row.pin_id]))
  for (const member of members) {
    const pin = await findPin(db, asKey(member.pin))
    if (pin?.owner !== owner) throw noSuch('pin', member.pin)
    let name = member.name ?? (isEntryName(pin.name) ? pin.name : pin.cid)
    if (!isEntryName(name)) {
      throw new CarpinError('invalid_argument', `${JSON.stringify(name.slice(0, 100))} cannot name a folder's entry`, {
        hint: 'Use 1 to 255 characters, with no slash or control character.',
      })
    }
    // A name that nobody chose must not push another pin out.
    if ((holders.get(name) ?? member.pin) !== member.pin && member.name === undefined) {
      name = `${member.pin.slice(0, 8)}-${name}`
    }
    if (holders.set(name, member.pin).size > maxMembers) {
      throw new CarpinError('limit_exceeded', `A collection has at most ${maxMembers} entries`)
    }
    await upsert(db, 'collection_members', { collection_id: id, name }, { pin_id: member.pin, link_size: null })
  }
  await weighCollection(ledger, db, owner, id)
}

export async function leaveCollections(ledger: Ledger, { id, owner, state }: PinChange, db: Database): Promise<void> {
  if (state !== 'removed') return
  const left = await db.deleteFrom('collection_members').where('pin_id', '=', id).returning('collection_id').execute()
  for (const each of new Set(left.map((row) => row.collection_id))) await weighCollection(ledger, db, owner, each)
}

function summarize({ id, name, created_at, pin_id }: CollectionRow, count: number): CollectionSummary {
  return { id, name, created: new Date(created_at).toISOString(), count, pin: pin_id ?? undefined }
}

async function assertFree(db: Database, owner: string, name: string): Promise<void> {
  if (!/^[^\p{Cc}\p{Cs}]{1,255}$/u.test(name)) {
    throw new CarpinError('invalid_argument', "A collection's name has 1 to 255 characters, and no control character")
  }
  const taken = await db.selectFrom('collections').select('name').where('owner', '=', owner).execute()
  if (taken.some((row) => row.name === name)) {
    throw new CarpinError('already_exists', `There is already a collection named ${JSON.stringify(name)}`)
  }
  if (taken.length >= maxCollections) {
    throw new CarpinError('limit_exceeded', `One caller has at most ${maxCollections} collections`)
  }
}

export function createCollections(context: ServiceContext): Collections {
  const { ledger, closing } = context

  async function change(work: (db: Database) => Promise<void>): Promise<void> {
    await ledger.transaction(work)
    await ledger.durable()
  }

  async function get(owner: string, id: string, options: CallOptions = {}): Promise<Collection> {
    const row = await findCollection(ledger.db, owner, id)
    const { readFolder } = await import('./collection-folder.ts')
    const { cid, entries } = await readFolder(context, id, options)
    return { ...summarize(row, entries.length), cid: cid.toString(), entries }
  }

  return {
    get,
    async create(owner, name, members = []) {
      const row = { id: randomUUID(), owner, name, pin_id: null, created_at: Date.now() }
      await change(async (db) => {
        await serialize(db, ledger.dialect, `collections ${owner}`)
        await assertFree(db, owner, name)
        await db.insertInto('collections').values(row).execute()
        await addEntries(ledger, db, row, members)
      })
      return get(owner, row.id)
    },
    async list(owner) {
      const rows = await ledger.db
        .selectFrom('collections')
        .selectAll()
        .select(({ selectFrom }) =>
          selectFrom('collection_members')
            .select(({ fn }) => fn.countAll<number>().as('count'))
            .whereRef('collection_id', '=', 'collections.id')
            .as('count'),
        )
        .where('owner', '=', owner)
        .orderBy('name')
        .execute()
      return rows.map((row) => summarize(row, row.count ?? 0))
    },
    async addEntries(owner, id, members) {
      await change(async (db) => addEntries(ledger, db, await findCollection(db, owner, id), members))
      return get(owner, id)
    },
    removeEntry: (owner, id, pin) =>
      change(async (db) => {
        await claimToken(ledger, db, owner)
        await findCollection(db, owner, id)
        const members = db.deleteFrom('collection_members').where('collection_id', '=', id)
        const { numDeletedRows } = await members.where('pin_id', '=', asKey(pin)).executeTakeFirst()
        if (numDeletedRows === 0n) throw noSuch('entry for the pin', pin)
        await weighCollection(ledger, db, owner, id)
      }),
    async pin(owner, id, options = {}) {
      await findCollection(ledger.db, owner, id)
      const { pinFolder } = await import('./collection-folder.ts')
      const pin = async (signal: AbortSignal): ReturnType<typeof pinFolder> =>
        pinFolder(context, await findCollection(ledger.db, owner, id), { ...options, signal })
      return withSignals([options.signal, closing], (signal) =>
        ledger.locks.holding(`collection:${id}`, pin, { signal }),
      )
    },
    remove: (owner, id) =>
      change(async (db) => {
        await claimToken(ledger, db, owner)
        await serialize(db, ledger.dialect, `collection ${asKey(id)}`)
        await findCollection(db, owner, id)
        await weighRecord(ledger, db, owner, id, 0)
        await db.deleteFrom('collection_members').where('collection_id', '=', id).execute()
        await db.deleteFrom('collections').where('id', '=', id).execute()
      }),
  }
}
