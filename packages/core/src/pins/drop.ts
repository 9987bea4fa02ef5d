import pLimit from 'p-limit'
import type { PinRow } from '../ledger/tables/pins.ts'
import { allEnded } from '../util/abort.ts'
import { rootKey } from '../util/cid.ts'
import type { ReconcilerContext } from './context.ts'
import type { Pin } from './pin.ts'
import type { DropOptions, UnpinResult } from './pins.ts'
import { readPin } from './query.ts'
import type { Reconciler } from './reconciler/reconciler.ts'
import { noError, type RootChange } from './records.ts'

export interface Released {
  root: string
  cid: string
  provider: string
  kept: boolean
}

const removalsAtOnce = 16

export async function drop(
  context: ReconcilerContext,
  reconciler: Reconciler,
  ids: string[],
  options: DropOptions,
): Promise<UnpinResult> {
  const pins: Pin[] = []
  const released = new Map<string, Released>()
  for (const id of ids) {
    const pin = await readPin(context.ledger, id)
    if (!pin) continue
    pins.push(pin)
    const copies = await context.records.change(rootKey(pin.cid), (change) => dropOne(change, id, options))
    for (const copy of copies) released.set(`${copy.root} ${copy.provider}`, copy)
  }
  await context.ledger.durable()
  return { pins, copies: await removeReleased(context, reconciler, [...released.values()], options) }
}

async function dropOne(
  change: RootChange,
  id: string,
  { providers, explicit = false }: DropOptions,
): Promise<Released[]> {
  const pin = await change.db.selectFrom('pins').selectAll().where('id', '=', id).executeTakeFirst()
  if (!pin) return []
  const released = await releaseWants(change, [id], (provider) => providers?.includes(provider) ?? true, explicit)
  if (providers) {
    const left = (JSON.parse(pin.providers) as string[]).filter((provider) => !providers.includes(provider))
    const narrowed: PinRow = { ...pin, providers: JSON.stringify(left) }
    await change.db.updateTable('pins').set({ providers: narrowed.providers }).where('id', '=', id).execute()
    await change.refreshPin(narrowed, await change.wantsOf(id))
  } else {
    await change.db.deleteFrom('pins').where('id', '=', id).execute()
    await change.announce(pin, 'removed')
  }
  return released
}

/** Deletes these pins' wants at the chosen providers, and marks for removal each copy that nothing wants any more. */
export async function releaseWants(
  change: RootChange,
  ids: string[],
  isChosen: (provider: string) => boolean,
  explicit: boolean,
): Promise<Released[]> {
  const { db, root } = change
  const released: Released[] = []
  for (const copy of [...change.copies.values()].filter(({ provider }) => isChosen(provider))) {
    const { provider, cid } = copy
    const deleted = await db
      .deleteFrom('wants')
      .where('pin_id', 'in', ids)
      .where('provider', '=', provider)
      .executeTakeFirst()
    if (deleted.numDeletedRows === 0n) continue
    const wants = db.selectFrom('wants').select('pin_id').where('root', '=', root).where('provider', '=', provider)
    const isWanted = (await wants.limit(1).executeTakeFirst()) !== undefined
    const isOurs = copy.preexisting ? explicit : copy.sent === 1
    released.push({ root, cid, provider, kept: isWanted || (copy.preexisting === 1 && !explicit) })
    if (isWanted) continue
    if (isOurs) await change.setCopy(copy, { state: 'removing', due_at: Date.now(), failures: 0, ...noError })
    else await change.deleteCopy(provider)
  }
  return released
}

export function removeReleased(
  context: ReconcilerContext,
  reconciler: Reconciler,
  released: Released[],
  { signal, onProgress, wait }: DropOptions,
): Promise<UnpinResult['copies']> {
  const limit = pLimit(removalsAtOnce)
  const outcomeOf = async ({ root, cid, provider, kept }: Released): Promise<UnpinResult['copies'][number]> => {
    if (kept) return { cid, provider, outcome: 'kept' }
    if (wait !== false) await reconciler.settle(root, provider, { signal, onProgress })
    const copy = await context.records.copy(root, provider)
    if (copy?.state !== 'removing') return { cid, provider, outcome: copy ? 'kept' : 'removed' }
    const unknown = context.providers.has(provider) ? undefined : `The provider ${provider} is not configured`
    return { cid, provider, outcome: 'removing', error: copy.error ?? unknown }
  }
  return allEnded(released.map((copy) => limit(outcomeOf, copy)))
}
