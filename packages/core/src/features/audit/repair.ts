import type { CID } from 'multiformats/cid'
import type { RootRow } from '../../ledger/tables/store.ts'
import { bringContent } from '../../pins/content.ts'
import type { Pin } from '../../pins/pin.ts'
import { pinsOf } from '../../pins/queries.ts'
import { carName, describeFile } from '../../store/backend.ts'
import { mayHaveShared, sharedFilesOf, sharersOf } from '../../store/loans.ts'
import { findRow } from '../../store/records.ts'
import { salvageParts } from '../../store/salvage.ts'
import type { HeldCar } from '../../store/store.ts'
import { parseCid, rootKey } from '../../util/cid.ts'
import { hasCode } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { Context } from '../context.ts'

export interface Damage {
  cid: string
  pins: Pin[]
  storeIsLost: boolean
  /** The number of copies that the root should be brought up to, if it has fewer. */
  topUpTo: number | undefined
}

const sharedRepairLock = 'repair:shared'

const lacksCopies = ({ copies, wantedCopies }: Pin): boolean =>
  copies.filter(({ state }) => state === 'pinned').length < wantedCopies

/** Gathers the whole DAG before anything is changed, so that a repair which cannot finish does no harm. */
export async function repair(context: Context, damage: Damage, options: CallOptions): Promise<void> {
  const { pins, providers } = context
  const toRetry = damage.pins.filter((pin) => lacksCopies(pin) || pin.state === 'queued' || pin.error !== undefined)
  if (toRetry.length === 0 && !damage.storeIsLost && damage.topUpTo === undefined) return
  const held = await gather(context, damage, options).catch(async (error: unknown) => {
    const { store } = context
    if (!hasCode(error, 'unretrievable', 'incomplete_dag') || (await store.describe(damage.cid))?.stored) throw error
    if (!(await salvageParts(store.parts, parseCid(damage.cid), options))) throw error
    return gather(context, damage, options)
  })
  try {
    for (const { id } of toRetry) await pins.retry(id)
    const ids = new Set(toRetry.map(({ id }) => id))
    if (damage.topUpTo !== undefined) {
      // Wants that belong to a set or a token are theirs, so the further copies are the user's.
      const { name } = damage.pins.find(({ owner }) => owner === 'user') ?? (damage.pins[0] as Pin)
      const wanted = { name, to: [...providers.keys()], copies: damage.topUpTo, keepsOrder: true }
      ids.add((await pins.want(parseCid(damage.cid), { ...wanted, content: { from: 'here', car: held } })).id)
    }
    for (const id of ids) await pins.settle(id, options)
  } finally {
    await held.release()
  }
  await context.space.trim(options.signal)
}

async function gather(context: Context, { cid, storeIsLost }: Damage, options: CallOptions): Promise<HeldCar> {
  const { ledger } = context
  const root = parseCid(cid)
  if (!storeIsLost) return bringContent(context, root, options)
  const row = await findRow(ledger, rootKey(root))
  if (!row || !mayHaveShared(row) || (await sharersOf(ledger.db, row)).length === 0)
    return storeAgain(context, root, options)
  // Versions that were mended side by side, or before their lender, would find no sound base, and each be stored whole.
  const inTurn = async (signal: AbortSignal): Promise<HeldCar> => {
    await mendLenders(context, row, { ...options, signal })
    if ((await context.store.check(root, { signal })).state !== 'whole') return storeAgain(context, root, options)
    await context.pins.markStored(row.root, null)
    return bringContent(context, root, options)
  }
  return ledger.locks.holding(sharedRepairLock, inTurn, { signal: options.signal })
}

/** A whole CAR is written again in its place, which mends all who borrow from it. */
async function mendLenders(context: Context, borrower: RootRow, options: CallOptions): Promise<void> {
  const { ledger } = context
  for (const { name } of await sharedFilesOf(ledger.db, borrower)) {
    const { root } = describeFile(name)
    const lender = root !== borrower.root && name === carName(root) ? await findRow(ledger, root) : undefined
    if (!lender?.loss || (await pinsOf(ledger.db, root)).length === 0) continue
    // The borrower may have sources that its lender lacks.
    const held = await storeAgain(context, parseCid(lender.cid), options).catch(() => options.signal?.throwIfAborted())
    if (held) await held.release().then(() => context.pins.markStored(root, null))
  }
}

async function storeAgain(context: Context, root: CID, options: CallOptions): Promise<HeldCar> {
  const { store } = context
  // A CAR that opens still serves its good blocks, and stays until a whole one replaces it.
  const readable = await store.open(root, { readOnly: true })
  await (readable ? readable.release() : store.dropDamaged(root, options))
  return bringContent(context, root, { ...options, rebuild: true })
}
