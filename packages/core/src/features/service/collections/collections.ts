import { randomUUID } from 'node:crypto'
import type { Database } from '../../../ledger/ledger.ts'
import { serialize } from '../../../ledger/serialize.ts'
import { withSignals } from '../../../util/abort.ts'
import { CarpinError } from '../../../util/errors.ts'
import type { CallOptions } from '../../../util/progress.ts'
import type { ServiceContext } from '../context.ts'
import { asKey, noSuch } from '../owners.ts'
import { addEntries, type CollectionRow, findCollection } from './members.ts'
import type { Collection, CollectionSummary, Collections } from './types.ts'

const maxCollections = 1000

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
    const { readFolder } = await import('./folder.ts')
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
        await findCollection(db, owner, id)
        const members = db.deleteFrom('collection_members').where('collection_id', '=', id)
        const { numDeletedRows } = await members.where('pin_id', '=', asKey(pin)).executeTakeFirst()
        if (numDeletedRows === 0n) throw noSuch('entry for the pin', pin)
      }),
    async pin(owner, id, options = {}) {
      await findCollection(ledger.db, owner, id)
      const { pinFolder } = await import('./folder.ts')
      const pin = async (signal: AbortSignal): ReturnType<typeof pinFolder> =>
        pinFolder(context, await findCollection(ledger.db, owner, id), { ...options, signal })
      return withSignals([options.signal, closing], (signal) =>
        ledger.locks.holding(`collection:${id}`, pin, { signal }),
      )
    },
    remove: (owner, id) =>
      change(async (db) => {
        await serialize(db, ledger.dialect, `collection ${asKey(id)}`)
        await findCollection(db, owner, id)
        await db.deleteFrom('collection_members').where('collection_id', '=', id).execute()
        await db.deleteFrom('collections').where('id', '=', id).execute()
      }),
  }
}
