// What it means for a root's pins that the store has lost its CAR, or has it whole again.

import { updateRow } from '../store/records.ts'
import type { ReconcilerContext } from './context.ts'
import { pinsOf } from './queries.ts'
import { changeRoot } from './records.ts'
import { noError, wantedCopies } from './state.ts'

const lostPrefix = 'The store has lost it: '

export const failedByStoreLoss = (error: string | null | undefined): boolean => error?.startsWith(lostPrefix) === true

/** Records why the CAR is lost, or with null that it is whole. A pin that counts on the store alone fails with it. */
export async function markStored(context: ReconcilerContext, root: string, loss: string | null): Promise<void> {
  const { store } = context
  await changeRoot(context, root, async (change) => {
    const row = await change.db.selectFrom('roots').select('loss').where('root', '=', root).executeTakeFirst()
    await updateRow(change.db, root, { loss })
    if (loss !== null && !row?.loss) change.losses.push({ reason: loss })
    for (const pin of await pinsOf(change.db, root)) {
      const update = change.db.updateTable('pins').where('id', '=', pin.id)
      if (loss === null && failedByStoreLoss(pin.error)) await update.set(noError).execute()
      if (loss !== null && pin.state === 'pinned' && wantedCopies(pin, []) === 0) {
        await update.set({ error: lostPrefix + loss, error_code: 'not_found' }).execute()
      }
    }
    await change.refreshPins()
  })
  // A CAR that is still open was opened with the row as it was.
  await store.parts.pool.vacate(root)
  store.parts.blocks.clear()
}
