// Where a second upload makes a second pin, one whose answer was lost may arrive after all. This removes the spare.

import { randomBytes } from 'node:crypto'
import type { CopyRow } from '../ledger/tables/pins.ts'
import type { RemotePin } from '../providers/provider.ts'
import { toCarpinError } from '../util/errors.ts'
import { type Round, Superseded } from './round.ts'
import { isIntact, onGone, onUploadsChanged, readAnswer, type Uploads, uploadsOf } from './state.ts'

const clockSkewMs = 60_000
/** How long after its copy was confirmed a lost upload is still expected. */
const lateMs = 600_000

/** The record with one more upload, where that could make a duplicate. */
export function withUpload({ copy, context, limits, endedEarly }: Round): Uploads | null {
  if (limits?.idempotent || !context.providers.get(copy.provider)?.removePin) return null
  const earlier = uploadsOf(copy)
  // Those of a copy that was confirmed and then lost are over.
  if (!earlier || earlier.since <= (copy.pinned_at ?? 0)) {
    return { count: 1, tag: randomBytes(6).toString('hex'), since: Date.now(), ids: [] }
  }
  return endedEarly ? earlier : { ...earlier, count: earlier.count + 1 }
}

const timeOf = (pin: RemotePin): number => pin.created?.getTime() ?? Number.NaN
const isRecent = (pin: RemotePin, { since }: Uploads): boolean => timeOf(pin) >= since - clockSkewMs

/** Keeps the id of the pin that a repeated upload made. An answer may also name one that the account had. */
export async function noteAnswer(round: Round, remote: RemotePin): Promise<void> {
  const uploads = uploadsOf(round.copy)
  if (!remote.id || !uploads || uploads.count === 1 || !isRecent(remote, uploads)) return
  await round.save(onUploadsChanged({ ...uploads, ids: [...uploads.ids, remote.id] }))
}

export const mayHaveDuplicates = (copy: CopyRow): boolean => isIntact(copy) && (uploadsOf(copy)?.count ?? 0) > 1

/**
 * Only a pin with our tag is spare, or where there are no tags one whose id we were given. A pin that merely looks like
 * our lost upload may be someone else's, so that is the one to stay. Otherwise the oldest does, whoever is choosing.
 */
function choose(pins: RemotePin[], uploads: Uploads, until: number): { kept?: RemotePin; spare: RemotePin[] } {
  const recent = pins
    .filter((pin) => pin.id && isRecent(pin, uploads))
    .sort((a, b) => timeOf(a) - timeOf(b) || (String(a.id) < String(b.id) ? -1 : 1))
  const tagged = recent.filter(({ tag }) => tag === uploads.tag)
  const own = tagged.length > 0 ? tagged : recent.filter(({ id = '', tag }) => !tag && uploads.ids.includes(id))
  const isAlike = (pin: RemotePin): boolean =>
    !own.includes(pin) && !pin.tag && pin.name === own[0]?.name && timeOf(pin) <= until
  const kept = (tagged.length > 0 ? undefined : recent.find(isAlike)) ?? own[0]
  return kept ? { kept, spare: own.filter((pin) => pin !== kept) } : { spare: [] }
}

/** The copy is safe either way, so a failure is only told, and the next recheck or audit tries again. */
export async function removeDuplicates(round: Round): Promise<void> {
  const uploads = uploadsOf(round.copy)
  const { cid, provider: name, pinned_at } = round.copy
  const { places, notify } = round.context
  if (!uploads || !mayHaveDuplicates(round.copy) || places.doubt(round.copy)) return
  const confirmedPins = async (): Promise<RemotePin[]> => {
    const pins = await round.call(async (provider, call) => provider.pinsOf?.(cid, call))
    return (pins ?? []).filter((pin) => readAnswer(pin, cid).state === 'pinned')
  }
  const look = async (): Promise<ReturnType<typeof choose>> =>
    choose(await confirmedPins(), uploads, (pinned_at ?? 0) + lateMs)
  try {
    if ((await look()).spare.length === 0) return
    // Should the other pin go as well, by the provider's doing or another ledger's, the CAR is at hand to send again.
    await round.car()
    const { kept, spare } = await look()
    for (const { id = '' } of spare) {
      await round.call(async (provider, call) => {
        // Proves that the copy is still ours to work on.
        await round.save(onUploadsChanged(uploads, kept?.id))
        await provider.removePin?.(id, call)
      })
    }
    if ((await confirmedPins()).length === 0) await round.save(onGone)
    else await round.save(onUploadsChanged({ ...uploads, count: uploads.count - spare.length }))
  } catch (error) {
    round.options.signal.throwIfAborted()
    if (error instanceof Superseded) throw error
    notify({ level: 'warn', message: `${name} may hold ${cid} twice: ${toCarpinError(error).message}` })
  }
}
