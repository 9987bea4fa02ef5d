import { bringContent } from '../../pins/content.ts'
import type { Pin } from '../../pins/pin.ts'
import type { HeldCar } from '../../store/store.ts'
import { parseCid } from '../../util/cid.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { Context } from '../context.ts'

export interface Damage {
  cid: string
  pins: Pin[]
  storeIsLost: boolean
  /** The number of copies that the root should be brought up to, if it has fewer. */
  topUpTo: number | undefined
}

const lacksCopies = ({ copies, wantedCopies }: Pin): boolean =>
  copies.filter(({ state }) => state === 'pinned').length < wantedCopies

/** Gathers the whole DAG before anything is changed, so that a repair which cannot finish does no harm. */
export async function repair(context: Context, damage: Damage, options: CallOptions): Promise<void> {
  const { pins, providers } = context
  const toRetry = damage.pins.filter((pin) => lacksCopies(pin) || pin.error !== undefined)
  if (toRetry.length === 0 && !damage.storeIsLost && damage.topUpTo === undefined) return
  const held = await gather(context, damage, options)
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
  const { store } = context
  const root = parseCid(cid)
  if (storeIsLost) {
    // A CAR that opens still serves its good blocks, and stays until a whole one replaces it.
    const readable = await store.open(root, { readOnly: true })
    await (readable ? readable.release() : store.dropDamaged(root, options))
  }
  return bringContent(context, root, { ...options, rebuild: storeIsLost })
}
