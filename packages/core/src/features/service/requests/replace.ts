import type { Database } from '../../../ledger/ledger.ts'
import type { Chore } from '../../../ledger/work/chore.ts'
import type { Context } from '../../context.ts'
import { realOwner, replacedOwner } from '../owners.ts'

/** Takes a pin off its owner's list, to be removed once `newId` is pinned or gone. False if it is not on the list. */
export async function retire(db: Database, owner: string, oldId: string, newId: string): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable('pins')
    .set({ owner: replacedOwner(owner) })
    .where('id', '=', oldId)
    .where('owner', '=', owner)
    .executeTakeFirst()
  if (numUpdatedRows === 0n) return false
  await db
    .insertInto('replacements')
    .values({ old_id: oldId, new_id: newId })
    .onConflict((conflict) => conflict.column('old_id').doUpdateSet({ new_id: newId }))
    .execute()
  // What waited for the old pin now waits for the new one, or removing a pin in between would let it go early.
  await db.updateTable('replacements').set({ new_id: newId }).where('new_id', '=', oldId).execute()
  await db
    .updateTable('collection_members')
    .set({ pin_id: newId, link_size: null })
    .where('pin_id', '=', oldId)
    .execute()
  return true
}

export function replaceChore({ ledger: { db }, pins }: Context): Chore {
  const ready = db
    .selectFrom('replacements')
    .leftJoin('pins', 'pins.id', 'replacements.new_id')
    .select('old_id')
    .where((eb) => eb.or([eb('pins.id', 'is', null), eb('pins.state', '=', 'pinned')]))
  return {
    kind: 'replace',
    concurrency: 4,
    due: async (limit) => (await ready.limit(limit).execute()).map((row) => row.old_id),
    async run(id, signal) {
      if (!(await ready.where('old_id', '=', id).executeTakeFirst())) return
      const old = await pins.get(id)
      // Uploading the same content under the same name again gives the pin back to its owner.
      if (old && old.owner !== realOwner(old.owner)) await pins.drop([id], { wait: false, signal })
      await db.deleteFrom('replacements').where('old_id', '=', id).execute()
    },
  }
}
