import type { CID } from 'multiformats/cid'
import pLimit from 'p-limit'
import type { CopyRow, PinRow } from '../ledger/tables/pins.ts'
import { allEnded } from '../util/abort.ts'
import { rootKey } from '../util/cid.ts'
import type { CallOptions } from '../util/progress.ts'
import type { PinParts } from './context.ts'
import { readPin } from './list.ts'
import type { Pin } from './pin.ts'
import { copiesOf, findCopy, findPin, pinsOf } from './queries.ts'
import type { Reconciler } from './reconciler.ts'
import { changeRoot, type RootChange } from './records.ts'
import { unstamp } from './stamp.ts'
import { areOnePlace, isConfirmed, isLeftAlone, noError, onRemovalRetried, providersOf, unwantedCopy } from './state.ts'
import type { UnpinResult } from './types.ts'
import { type Released, releaseWants } from './want.ts'

export interface DropOptions extends CallOptions {
  /** Drops only the wants at these providers, and keeps the pin. */
  providers?: string[] | undefined
  /** The user asked for it by name, so copies that were there before carpin go too. */
  explicit?: boolean | undefined
  /** Providers whose copies stay, whoever made them, since another home wants them. */
  leaveAt?: string[] | undefined
  /** With `false`, `work` removes the copies later. */
  wait?: boolean | undefined
  /** Removes copies of content that is still wanted with no proof that it is elsewhere. */
  force?: boolean | undefined
}

const removalsAtOnce = 16

export async function drop(reconciler: Reconciler, ids: string[], options: DropOptions): Promise<UnpinResult> {
  const { context } = reconciler
  const pins: Pin[] = []
  const released = new Map<string, Released>()
  for (const id of ids) {
    const pin = await readPin(context, id)
    if (!pin) continue
    pins.push(pin)
    const copies = await changeRoot(context, rootKey(pin.cid), (change) => dropOne(change, id, options))
    for (const copy of copies) released.set(`${copy.root} ${copy.provider}`, copy)
  }
  await context.ledger.durable()
  const copies = await removeReleased(reconciler, [...released.values()], options)
  for (const copy of options.wait === false ? [] : released.values()) {
    const own = copy.kept ? pins.filter(({ owner, cid }) => owner === 'user' && rootKey(cid) === copy.root) : []
    await unstamp(
      context,
      copy,
      own.map(({ name }) => name),
      options.signal,
    )
  }
  return { pins, copies }
}

/** Removes a copy that the provider has and the ledger knows nothing of, as carefully as any other. */
export async function removeUnknown(
  reconciler: Reconciler,
  cid: CID,
  provider: string,
  options: DropOptions,
): Promise<UnpinResult['copies']> {
  const root = rootKey(cid)
  await changeRoot(reconciler.context, root, async (change) => {
    if (!change.copies.has(provider))
      await change.addCopy(unwantedCopy({ root, cid: String(cid) }, provider, Date.now()))
  })
  return removeReleased(reconciler, [{ root, cid: String(cid), provider, kept: false }], options)
}

/** What dropping these pins of one root would do to its copies, by the ledger's word. */
export async function foreseeDrop(
  { ledger: { db } }: PinParts,
  root: string,
  ids: string[],
  { providers, explicit = false }: DropOptions,
): Promise<UnpinResult['copies']> {
  const affected: UnpinResult['copies'] = []
  let isStillHeld = false
  const copies = await copiesOf(db, root)
  const isChosen = (provider: string): boolean => providers?.includes(provider) ?? true
  const staysWanted = async ({ provider }: CopyRow): Promise<boolean> =>
    (await pinsOf(db, root, provider)).some(({ id }) => !ids.includes(id) || !isChosen(provider))
  for (const copy of copies) {
    const { cid, provider } = copy
    const wanting = await pinsOf(db, root, provider)
    const isReleased = wanting.some(({ id }) => ids.includes(id)) || (explicit && copy.state === 'removing')
    const isAffected = isReleased && isChosen(provider)
    const names = copies.filter((other) => other === copy || areOnePlace(copy, other))
    const isWanted = (await Promise.all(names.map(staysWanted))).includes(true)
    const stays = !isAffected || isWanted || isLeftAlone(copy, explicit)
    if (isAffected) affected.push({ cid, provider, outcome: stays ? 'kept' : 'removed' })
    isStillHeld ||= stays && isConfirmed(copy)
  }
  return affected.map((copy) => (copy.outcome === 'removed' ? { ...copy, last: !isStillHeld } : copy))
}

async function dropOne(
  change: RootChange,
  id: string,
  { providers, explicit = false, leaveAt }: DropOptions,
): Promise<Released[]> {
  const pin = await findPin(change.db, id)
  if (!pin) return []
  const unfinished = explicit ? await retryRemovals(change, providers) : []
  const released = await releaseWants(
    change,
    id,
    (provider) => providers?.includes(provider) ?? true,
    explicit,
    leaveAt,
  )
  if (providers) {
    const left = JSON.stringify(providersOf(pin).filter((provider) => !providers.includes(provider)))
    await change.db.updateTable('pins').set({ providers: left }).where('id', '=', id).execute()
    if (!(await failIfNowhere(change, id)))
      await change.refreshPin({ ...pin, providers: left }, await change.wantsOf(id))
  } else {
    await change.db.deleteFrom('pins').where('id', '=', id).execute()
    await change.announce(pin, 'removed')
  }
  return [...unfinished, ...released]
}

const nowhere = ({ cid }: PinRow): string => `${cid} is not in the store, and has no provider`

async function isStored({ db, root }: RootChange): Promise<boolean> {
  return Boolean((await db.selectFrom('roots').select('stored').where('root', '=', root).executeTakeFirst())?.stored)
}

/** A pin with no provider left counts on the store. It fails if the content is not there, and no copy can bring it. */
export async function failIfNowhere(change: RootChange, id: string): Promise<boolean> {
  const { db, copies } = change
  const pin = await findPin(db, id)
  if (!pin || providersOf(pin).length > 0 || pin.fetch_at !== null || pin.error !== null) return false
  const mayBringIt = ({ state, error, pinned_at }: CopyRow): boolean =>
    pinned_at !== null && (state !== 'removing' || error === null)
  if ([...copies.values()].some(mayBringIt) || (await isStored(change))) return false
  const failure = { error: nowhere(pin), error_code: 'unretrievable' } as const
  await db.updateTable('pins').set(failure).where('id', '=', id).execute()
  await change.refreshPin({ ...pin, ...failure }, [])
  return true
}

/** After a try at a removal, which either brought the content into the store or did not. */
export async function reviewLocalPins(change: RootChange): Promise<void> {
  for (const pin of await pinsOf(change.db, change.root)) {
    if (pin.error !== nowhere(pin) || !(await isStored(change))) {
      await failIfNowhere(change, pin.id)
      continue
    }
    await change.db.updateTable('pins').set(noError).where('id', '=', pin.id).execute()
    await change.refreshPin({ ...pin, ...noError }, await change.wantsOf(pin.id))
  }
}

async function retryRemovals(change: RootChange, providers: string[] | undefined): Promise<Released[]> {
  const released: Released[] = []
  for (const { root, cid, provider } of [...change.copies.values()]) {
    const isChosen = providers?.includes(provider) ?? true
    if (isChosen && (await change.apply(provider, onRemovalRetried)))
      released.push({ root, cid, provider, kept: false })
  }
  return released
}

export async function finishRemovals(
  reconciler: Reconciler,
  cid: CID | string,
  options: DropOptions,
): Promise<UnpinResult['copies']> {
  const released = await changeRoot(reconciler.context, rootKey(cid), (change) =>
    retryRemovals(change, options.providers),
  )
  return removeReleased(reconciler, released, options)
}

function removeReleased(
  reconciler: Reconciler,
  released: Released[],
  { signal, onProgress, wait, force }: DropOptions,
): Promise<UnpinResult['copies']> {
  const { ledger, providers } = reconciler.context
  const limit = pLimit(removalsAtOnce)
  const outcomeOf = async ({ root, cid, provider, kept }: Released): Promise<UnpinResult['copies'][number]> => {
    if (kept) return { cid, provider, outcome: 'kept' }
    if (wait !== false) await reconciler.settle(root, provider, { signal, onProgress, force })
    const copy = await findCopy(ledger.db, root, provider)
    if (copy?.state !== 'removing') return { cid, provider, outcome: copy ? 'kept' : 'removed' }
    const unknown = providers.has(provider) ? undefined : `The provider ${provider} is not configured`
    return { cid, provider, outcome: 'removing', error: copy.error ?? unknown }
  }
  return allEnded(released.map((copy) => limit(outcomeOf, copy)))
}
