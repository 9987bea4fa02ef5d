// A process that is suspended just as it asks a provider to remove a root still asks when it wakes, though its locks
// have long passed to others. So it leaves a note first, and until that has gone no copy of the root is relied on.
import { randomUUID } from 'node:crypto'
import { isProcessHere, machine } from './holders.ts'
import type { Ledger } from './ledger.ts'

/** Whether a process on another machine has ended cannot be known, so its note lapses. */
const elsewhereMs = 24 * 3_600_000

export async function whileRemoving<T>({ db, locks }: Ledger, root: string, work: () => Promise<T>): Promise<T> {
  const id = randomUUID()
  await db.insertInto('removals').values({ id, root, holder: locks.holder, machine, began_at: Date.now() }).execute()
  try {
    return await work()
  } finally {
    // A note that stays only keeps a CAR in the store for as long as this process lives.
    await forget(db, root, id).catch(() => {})
  }
}

export async function mayYetBeRemoved({ db }: Ledger, root: string): Promise<boolean> {
  for (const note of await db.selectFrom('removals').selectAll().where('root', '=', root).execute()) {
    if (note.machine === machine ? isProcessHere(note.holder) : Date.now() < note.began_at + elsewhereMs) return true
    await forget(db, root, note.id)
  }
  return false
}

async function forget(db: Ledger['db'], root: string, id: string): Promise<void> {
  await db.deleteFrom('removals').where('root', '=', root).where('id', '=', id).execute()
}
