// Pins a path with no copy in the store: its providers are sent a CAR that is made from the files as it goes.

import type { OutlinedCar } from '../format/car/types.ts'
import type { PackOptions } from '../pack/types.ts'
import { holdUnstored } from '../store/unstored.ts'
import { rootKey } from '../util/cid.ts'
import { CarpinError } from '../util/errors.ts'
import { surveyToPin } from './add.ts'
import type { PinsContext } from './context.ts'
import type { Pin } from './pin.ts'
import { unstoredLockPrefix } from './reconciler.ts'
import type { SettleOptions } from './round.ts'
import type { PathOptions, PinOptions } from './types.ts'
import type { WantDetails } from './want.ts'

export async function pinUnstored(
  context: PinsContext,
  path: string,
  options: PinOptions & PackOptions & PathOptions & WantDetails,
): Promise<Pin> {
  const { pins } = context
  if ((options.to ?? [...context.providers.keys()]).length === 0) {
    throw new CarpinError('invalid_argument', 'Content that is not stored needs a provider to hold it', {
      hint: 'Add one with "carpin provider add NAME". The files themselves do not count as a copy.',
    })
  }
  if (options.wait === false) {
    throw new CarpinError('invalid_argument', 'Content that is not stored cannot be left for background work to send', {
      hint: "Use { wait: 'accepted' } to wait only for the uploads.",
    })
  }
  const outline = await (await surveyToPin(context, path, options)).outline()
  return whileUnstored(context, outline, options.signal, async (sending) => {
    const { id } = await pins.want(outline.root, { ...options, content: { from: 'here', car: sending.unstored.car } })
    const pin = await pins.settle(id, { ...options, ...sending, recheck: true })
    if (outline.failure && pin.state !== 'pinned') throw outline.failure
    if (pin.state === 'pinned') await dropStaging(context, outline, sending.signal)
    return pin
  })
}

/** The options with which `settle` sends a CAR that the store lacks. */
export interface UnstoredSending {
  signal: AbortSignal
  unstored: NonNullable<SettleOptions['unstored']>
}

/** Records the CAR's blocks, and keeps background work off its copies until `work` ends. */
export function whileUnstored<T>(
  { ledger, store }: PinsContext,
  outline: OutlinedCar,
  signal: AbortSignal | undefined,
  work: (sending: UnstoredSending) => Promise<T>,
): Promise<T> {
  async function hold(held: AbortSignal): Promise<T> {
    const car = await holdUnstored(store.parts, outline, held)
    return work({ signal: held, unstored: { car, outline } }).finally(() => car.release())
  }
  return ledger.locks.holding(unstoredLockPrefix + rootKey(outline.root), hold, { signal })
}

/** After a run that was killed, background work may have fetched the part that had reached a provider. */
async function dropStaging({ store }: PinsContext, { root }: OutlinedCar, signal: AbortSignal): Promise<void> {
  if (!(await store.staged()).some(({ key }) => key === rootKey(root))) return
  // The pin is made, whether or not the room can be freed.
  await store.openStaging(root, { signal }).then(
    (staging) => staging.discard(),
    () => {},
  )
}
