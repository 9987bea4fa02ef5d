import type { Database, Ledger } from '../../../ledger/ledger.ts'
import { serialize } from '../../../ledger/serialize.ts'
import type { ServiceTables } from '../../../ledger/tables/service.ts'
import type { PinChange } from '../../../pins/pins.ts'
import { CarpinError } from '../../../util/errors.ts'
import { asKey, noSuch } from '../owners.ts'
import type { CollectionMember } from './types.ts'

export type CollectionRow = ServiceTables['collections']

const maxMembers = 10_000

export async function findCollection(db: Database, owner: string, id: string): Promise<CollectionRow> {
  const row = await db.selectFrom('collections').selectAll().where('id', '=', asKey(id)).executeTakeFirst()
  if (row?.owner !== owner) throw noSuch('collection', id)
  return row
}

const isEntryName = (name: string): boolean => /^[^/\p{Cc}\p{Cs}]{1,255}$/u.test(name) && !/^\.\.?$/.test(name)

/** Call it in a transaction. */
export async function addEntries(
  { dialect }: Ledger,
  db: Database,
  { id, owner }: Pick<CollectionRow, 'id' | 'owner'>,
  members: CollectionMember[],
): Promise<void> {
  await serialize(db, dialect, `collection ${id}`)
  const entries = db.selectFrom('collection_members').where('collection_id', '=', id)
  const holders = new Map((await entries.select(['name', 'pin_id']).execute()).map((row) => [row.name, row.pin_id]))
  for (const member of members) {
    const pins = db.selectFrom('pins').select(['owner', 'name', 'cid']).where('id', '=', asKey(member.pin))
    const pin = await pins.executeTakeFirst()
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
    const link = { pin_id: member.pin, link_size: null }
    await db
      .insertInto('collection_members')
      .values({ collection_id: id, name, ...link })
      .onConflict((conflict) => conflict.columns(['collection_id', 'name']).doUpdateSet(link))
      .execute()
  }
}

export async function leaveCollections({ id, state }: PinChange, db: Database): Promise<void> {
  if (state === 'removed') await db.deleteFrom('collection_members').where('pin_id', '=', id).execute()
}
