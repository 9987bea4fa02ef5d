import type { CID } from 'multiformats/cid'
import pLimit from 'p-limit'
import { allEnded } from '../util/abort.ts'
import { rootKey } from '../util/cid.ts'
import type { CallOptions } from '../util/progress.ts'
import { readPin } from './list.ts'
import type { Pin } from './pin.ts'
import { findCopy, findPin } from './queries.ts'
import type { Reconciler } from './reconciler.ts'
import { changeRoot, type RootChange } from './records.ts'
import { onRemovalRetried, providersOf } from './state.ts'
import type { UnpinResult } from './types.ts'
import { type Released, releaseWants } from './want.ts'

export interface DropOptions extends CallOptions {
  /** Drops only the wants at these providers, and keeps the pin. */
  providers?: string[] | undefined
  /** The user asked for it by name, so copies that were there before carpin go too. */
  explicit?: boolean | undefined
  /** With `false`, `work` removes the copies later. */
  wait?: boolean | undefined
}

const removalsAtOnce = 16

export async function drop(reconciler: Reconciler, ids: string[], options: DropOptions): Promise<UnpinResult> {
  const { context } = reconciler
  const pins: Pin[] = []
  const released = new Map<string, Released>()
  for (const id of ids) {
    const pin = await readPin(context.ledger, id)
    if (!pin) continue
    pins.push(pin)
    const copies = await changeRoot(context, rootKey(pin.cid), (change) => dropOne(change, id, options))
    for (const copy of copies) released.set(`${copy.root} ${copy.provider}`, copy)
  }
  await context.ledger.durable()
  return { pins, copies: await removeReleased(reconciler, [...released.values()], options) }
}

async function dropOne(
  change: RootChange,
  id: string,
  { providers, explicit = false }: DropOptions,
): Promise<Released[]> {
  const pin = await findPin(change.db, id)
  if (!pin) return []
  const released = await releaseWants(change, id, (provider) => providers?.includes(provider) ?? true, explicit)
  if (providers) {
    const left = JSON.stringify(providersOf(pin).filter((provider) => !providers.includes(provider)))
    await change.db.updateTable('pins').set({ providers: left }).where('id', '=', id).execute()
    await change.refreshPin({ ...pin, providers: left }, await change.wantsOf(id))
  } else {
    await change.db.deleteFrom('pins').where('id', '=', id).execute()
    await change.announce(pin, 'removed')
  }
  return released
}

export async function finishRemovals(
  reconciler: Reconciler,
  cid: CID | string,
  options: DropOptions,
): Promise<UnpinResult['copies']> {
  const root = rootKey(cid)
  const released: Released[] = []
  await changeRoot(reconciler.context, root, async (change) => {
    for (const { provider, cid } of [...change.copies.values()]) {
      const isChosen = options.providers?.includes(provider) ?? true
      if (isChosen && (await change.apply(provider, onRemovalRetried)))
        released.push({ root, cid, provider, kept: false })
    }
  })
  return removeReleased(reconciler, released, options)
}

function removeReleased(
  reconciler: Reconciler,
  released: Released[],
  { signal, onProgress, wait }: DropOptions,
): Promise<UnpinResult['copies']> {
  const { ledger, providers } = reconciler.context
  const limit = pLimit(removalsAtOnce)
  const outcomeOf = async ({ root, cid, provider, kept }: Released): Promise<UnpinResult['copies'][number]> => {
    if (kept) return { cid, provider, outcome: 'kept' }
    if (wait !== false) await reconciler.settle(root, provider, { signal, onProgress })
    const copy = await findCopy(ledger.db, root, provider)
    if (copy?.state !== 'removing') return { cid, provider, outcome: copy ? 'kept' : 'removed' }
    const unknown = providers.has(provider) ? undefined : `The provider ${provider} is not configured`
    return { cid, provider, outcome: 'removing', error: copy.error ?? unknown }
  }
  return allEnded(released.map((copy) => limit(outcomeOf, copy)))
}
