import type { Pin } from '../../pins/pin.ts'
import { allEnded } from '../../util/abort.ts'
import { toCarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import type { ChallengeOptions } from './challenge.ts'
import { copiesOf, inspectCopy, inspectStore } from './inspect.ts'
import { repair } from './repair.ts'
import type { AuditOptions, CopyAudit, RootAudit } from './types.ts'

export type RootOptions = ChallengeOptions & Pick<AuditOptions, 'providers' | 'repair' | 'copies'>

/** By provider, with the store's under undefined. */
type Audits = Map<string | undefined, CopyAudit>

const isGood = (audit: CopyAudit | undefined): boolean => audit?.verdict !== 'lost' && audit?.verdict !== 'unreachable'

async function pinsOf(context: Context, root: string): Promise<Pin[]> {
  const pins: Pin[] = []
  for await (const pin of context.pins.list({ cids: [root] })) pins.push(pin)
  return pins
}

/** Audits each place that has no result yet. Those in `thoroughly` are asked for every block. */
async function inspect(
  context: Context,
  root: string,
  audits: Audits,
  options: RootOptions,
  thoroughly: CopyAudit[] = [],
): Promise<void> {
  const optionsFor = (provider?: string): RootOptions =>
    thoroughly.some((audit) => audit.provider === provider) ? { ...options, sample: Infinity } : options
  const copies = (await copiesOf(context, root)).filter(
    ({ provider, state }) =>
      ['pinned', 'lost', 'accepted'].includes(state) &&
      !audits.has(provider) &&
      (options.providers?.includes(provider) ?? true),
  )
  const jobs: Promise<CopyAudit | undefined>[] = copies.map((copy) =>
    inspectCopy(context, copy, optionsFor(copy.provider)),
  )
  if (!options.providers && !audits.has(undefined)) {
    const ofStore = async (): Promise<CopyAudit | undefined> => {
      const pins = await pinsOf(context, root)
      const isOnlyCopy = pins.every((pin) => pin.wantedCopies === 0) && pins.some((pin) => pin.state === 'pinned')
      return inspectStore(context, root, isOnlyCopy, optionsFor())
    }
    jobs.unshift(ofStore())
  }
  for (const audit of await allEnded(jobs)) if (audit) audits.set(audit.provider, audit)
}

const pinnedAt = (pins: Pin[]): Set<string> =>
  new Set(
    pins.flatMap(({ copies }) => copies.filter(({ state }) => state === 'pinned').map(({ provider }) => provider)),
  )

/** Undefined if the root has no pin any more. */
export async function auditRoot(context: Context, root: string, options: RootOptions): Promise<RootAudit | undefined> {
  const audits: Audits = new Map()
  await inspect(context, root, audits, options)
  const lost = [...audits.values()].filter(({ verdict }) => verdict === 'lost')
  let pins = await pinsOf(context, root)
  let error: string | undefined
  if (options.repair && pins[0]) {
    const { signal, onProgress, copies = 0 } = options
    const topUpTo = pinnedAt(pins).size < copies && pins.every((pin) => pin.wantedCopies < copies) ? copies : undefined
    const storeIsLost = audits.get(undefined)?.verdict === 'lost'
    try {
      await repair(context, { cid: pins[0].cid, pins, storeIsLost, topUpTo }, { signal, onProgress })
    } catch (thrown) {
      signal.throwIfAborted()
      error = toCarpinError(thrown).message
    }
    // A provider may take an upload for a duplicate and mend nothing, so its word is tested again.
    const resent = pinnedAt(await pinsOf(context, root))
    for (const { provider } of lost) if (provider === undefined ? !error : resent.has(provider)) audits.delete(provider)
    await inspect(
      context,
      root,
      audits,
      options,
      lost.filter(({ provider, missing }) => missing > 0 || !provider),
    )
    pins = await pinsOf(context, root)
  }
  if (!pins[0]) return undefined

  const goodAt = (some: Pin[]): number => [...pinnedAt(some)].filter((provider) => isGood(audits.get(provider))).length
  const wantedCopies = pins.reduce((most, pin) => Math.max(most, pin.wantedCopies), options.copies ?? 0)
  const isShort = (pin: Pin): boolean => pin.state !== 'pinned' || goodAt([pin]) < pin.wantedCopies
  const short = pins.some(isShort) || goodAt(pins) < wantedCopies || !isGood(audits.get(undefined))
  if (options.repair && short) error ??= whyStillShort(pins, audits)
  return {
    cid: pins[0].cid,
    names: [...new Set(pins.flatMap(({ name }) => name || []))],
    copies: [...audits.values()].sort((a, b) => (a.provider ?? '').localeCompare(b.provider ?? '')),
    repaired: lost.filter(({ provider }) => audits.has(provider) && isGood(audits.get(provider))),
    goodCopies: goodAt(pins),
    wantedCopies,
    short,
    ...(error !== undefined && { error }),
  }
}

function whyStillShort(pins: Pin[], audits: Audits): string | undefined {
  const reasons = pins.flatMap((pin) =>
    pin.copies.flatMap(({ provider, state, error }) => {
      if (state === 'failed') return `${provider}: ${error}`
      if (state !== 'lost' || !audits.has(provider)) return []
      return `${provider} was sent the CAR again and is still damaged. Unpin it there with "carpin unpin --from", and pin it anew`
    }),
  )
  return [...new Set(reasons)].join('\n') || undefined
}
