// Turns a plan into wants. The reconciler does the rest.

import type { Content } from '../../pins/content.ts'
import type { Pin, Publication } from '../../pins/pin.ts'
import type { UnpinResult } from '../../pins/types.ts'
import { parseCid, sameRoot } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { mapLimited } from '../../util/map-limited.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { Context } from '../context.ts'
import type { WhySpared } from '../keep.ts'
import type { Names } from '../names/names.ts'
import { sparingPublished } from '../publish/targets.ts'
import { foreseeKeep, isEmptied, whyKeep, whyOutOfReach, whyUnfitToPublish } from '../versions.ts'
import { type Addition, hold, type Plan, type Removal, type SetEntry } from './plan.ts'
import type { SetRecords } from './records.ts'
import type { StampedVersions } from './stamped.ts'
import type { SyncOptions, SyncStep } from './types.ts'

/** Announces what the providers hold now, and gives the reason if the network cannot find this pin all the same. */
export type Announce = (pin: Pin, options: CallOptions) => Promise<CarpinError | undefined>

export interface RunOptions extends SyncOptions {
  announce?: Announce | undefined
}

interface ApplyOptions extends RunOptions {
  names: Names
  entries: SetEntry[]
  stamped: StampedVersions | undefined
  independentNames?: boolean | undefined
  /** Later than every version that the set has, whatever the clock says. */
  now: number
}

const stepsAtOnce = 8
const forceAdvice = '. If that is meant, sync again with --force'

/** Pins first, and names next. Only when all that is new has been pinned and published is anything let go. */
export async function applyPlan(
  context: Context,
  records: SetRecords,
  plan: Plan,
  options: ApplyOptions,
): Promise<Publication[]> {
  const runEach = <T extends { step: SyncStep }>(items: T[], work: (item: T) => Promise<void>): Promise<unknown> =>
    mapLimited(items, stepsAtOnce, async (item) => {
      options.signal?.throwIfAborted()
      try {
        await work(item)
      } catch (error) {
        options.signal?.throwIfAborted()
        Object.assign(item.step, { state: 'failed', error: toCarpinError(error).message })
      }
      options.onStep?.(item.step)
    })

  await runEach(plan.additions, (addition) => add(context, records, addition, options))

  const failed = new Set(plan.additions.filter(({ step }) => step.state !== 'pinned').map(({ step }) => step.name))
  await options.stamped?.stamp(options)
  const publications = await publishEntries(
    context,
    records.owner,
    options.entries.filter(({ name }) => !failed.has(name)),
    options,
  )
  const isUnpublished = publications.some(({ state }) => state === 'failed')
  await sparing(context, plan, options, (due) =>
    runEach(due, async (removal) => {
      const mustWait = options.independentNames ? failed.has(removal.pin.name) : failed.size > 0
      if (mustWait) hold(removal, 'what is new is not pinned yet')
      else if (isUnpublished) hold(removal, 'what is new is not published yet')
      else await remove(context, records, removal, options)
    }),
  )
  await runEach(plan.unfinished, async ({ step }) => {
    recordOutcome(step, await context.pins.finishRemovals(step.cid, { signal: options.signal }))
  })
  await records.forgetFinishedRemovals()
  return publications
}

/** On every run, so that a rerun finishes what failed, and an IPNS record is put again. */
async function publishEntries(
  context: Context,
  owner: string,
  entries: SetEntry[],
  { names, announce, force, signal }: ApplyOptions,
): Promise<Publication[]> {
  const publications: Publication[] = []
  for (const entry of entries) {
    if (!entry.publish?.length) continue
    const pin = await context.pins.first({ owner, name: entry.name, cids: [entry.cid] })
    const unfit = pin && !force ? await whyUnfitToPublish(context, pin, { signal }) : undefined
    const refusal = unfit ?? (pin && (await announce?.(pin, { signal })))
    const { publish } = await import('../publish/publish.ts')
    publications.push(...(await publish({ context, names }, entry.cid, { to: entry.publish, signal, refusal })))
  }
  return publications
}

/** Holds back what a name points to, whatever the flags, and gives `work` the other removals while no name can move. */
async function sparing(
  context: Context,
  plan: Plan,
  { names, signal, onStep }: SyncOptions & { names: Names },
  work: (due: Removal[]) => Promise<unknown>,
): Promise<void> {
  const due = plan.removals.filter(({ step }) => step.action === 'remove')
  if (due.length === 0) return
  let wasRead = false
  async function spare(whySpared: WhySpared): Promise<void> {
    wasRead = true
    for (const removal of due) {
      // The same root stays pinned under another name, or at other providers.
      const rootStays = removal.leaving || (removal.successor && sameRoot(removal.successor.cid, removal.pin.cid))
      if (!rootStays) hold(removal, whySpared(removal.pin.cid)?.reason)
      if (removal.step.action === 'hold') onStep?.(removal.step)
    }
    await work(due.filter(({ step }) => step.action === 'remove'))
  }
  await sparingPublished({ context, names }, { signal }, spare).catch((error: unknown) => {
    if (wasRead || signal?.aborted) throw error
    for (const removal of due) {
      holdBack(removal, toCarpinError(error).message)
      onStep?.(removal.step)
    }
  })
}

async function add(
  { pins, store, space }: Context,
  records: SetRecords,
  addition: Addition,
  options: ApplyOptions,
): Promise<void> {
  const { step, entry, placement } = addition
  const call = { signal: options.signal, onProgress: options.onProgress }
  const held = entry.store && ((await store.open(entry.cid)) ?? (await entry.store({ ...call, to: placement.to })))
  try {
    if (held && !sameRoot(held.root, entry.cid)) {
      throw new CarpinError('input_changed', 'its files changed after the plan was made')
    }
    const content: Content = held ? { from: 'here', car: held } : { from: 'elsewhere' }
    const { id, created } = await pins.want(parseCid(entry.cid), {
      to: placement.to,
      copies: placement.copies,
      owner: records.owner,
      name: entry.name,
      content,
    })
    if (step.action === 'add' && Date.parse(created) < options.now) await records.markCurrent({ id }, options.now)
    const pin = await pins.settle(id, call)
    if (isPlaced(pin, entry)) step.state = 'pinned'
    else Object.assign(step, { state: pin.state === 'pinned' ? 'failed' : pin.state, error: whyNot(pin) })
  } finally {
    await held?.release()
  }
  await space.trim(options.signal)
}

/** Copies at providers that the set is leaving count for nothing. */
function isPlaced(pin: Pin, { to, copies = Math.min(to.length, pin.wantedCopies) }: SetEntry): boolean {
  if (to.length === 0) return pin.state === 'pinned' && pin.stored
  return pin.copies.filter(({ provider, state }) => state === 'pinned' && to.includes(provider)).length >= copies
}

function whyNot({ error, copies }: Pin): string {
  const unfinished = copies.filter(({ state }) => state !== 'pinned')
  return (
    error ?? (unfinished.map((copy) => `${copy.provider}: ${copy.error ?? copy.state}`).join('; ') || 'too few copies')
  )
}

async function whyUnsafe(
  context: Context,
  owner: string,
  { pin, leaving, successor }: Removal,
  { announce, signal }: RunOptions,
): Promise<string | undefined> {
  const unreached = await whyOutOfReach(context, pin.id, leaving?.providers)
  if (unreached !== undefined) return unreached
  if (!successor) return undefined
  const old = await context.pins.get(pin.id)
  const next = await context.pins.first({ owner, name: successor.name, cids: [successor.cid] })
  if (!next) return 'the new version has been unpinned'
  const unfound = sameRoot(pin.cid, next.cid) ? undefined : await announce?.(next, { signal })
  return unfound?.message ?? (old && whyKeep(context, old, next, { signal }))
}

/** For a dry run: holds back what `applyPlan` would, as far as that is known before anything is pinned. */
export async function foreseeHolds(
  context: Context,
  owner: string,
  plan: Plan,
  options: SyncOptions & { names: Names },
): Promise<void> {
  const { force, signal } = options
  const placements = new Map(plan.additions.map(({ entry, placement }) => [entry, placement]))
  async function foresee({ pin, leaving, successor }: Removal): Promise<string | undefined> {
    const unreached = await whyOutOfReach(context, pin.id, leaving?.providers)
    if (unreached !== undefined || !successor) return unreached
    const old = await context.pins.get(pin.id)
    const next = await context.pins.first({ owner, name: successor.name, cids: [successor.cid] })
    const planned = (placements.get(successor) ?? successor).to
    const providers = [...planned, ...(next?.copies.map(({ provider }) => provider) ?? [])]
    return old && foreseeKeep(context, old, successor, providers, { signal })
  }
  await sparing(context, plan, { ...options, onStep: undefined }, async () => {})
  const due = force ? [] : plan.removals.filter(({ step }) => step.action === 'remove')
  await mapLimited(due, stepsAtOnce, async (removal) => {
    const risk = await foresee(removal)
    if (risk !== undefined) holdBack(removal, risk, forceAdvice)
  })
}

/** By name, the CID of the newest version that was held back in the face of an empty one. */
export async function heldForEmpty(
  context: Context,
  plan: Plan,
  { signal }: SyncOptions,
): Promise<Map<string, string>> {
  const held = new Map<string, string>()
  for (const { step, pin, successor } of plan.removals) {
    if (step.action !== 'hold' || step.error === undefined || !successor || held.has(pin.name)) continue
    if (await isEmptied(context, pin, successor, { signal })) held.set(pin.name, pin.cid)
  }
  return held
}

/** Unlike a hold that was planned, this one makes the sync fail. */
function holdBack(removal: Removal, reason: string, advice = ''): void {
  hold(removal, reason)
  removal.step.error = `held back, since ${reason}${advice}`
}

async function remove(context: Context, records: SetRecords, removal: Removal, options: ApplyOptions): Promise<void> {
  const { pins } = context
  const { step, pin, leaving } = removal
  const risk = options.force ? undefined : await whyUnsafe(context, records.owner, removal, options)
  if (risk !== undefined) return holdBack(removal, risk, forceAdvice)
  if (leaving) {
    // With `copies`, the pin may be content with the very providers that it is leaving.
    const current = await pins.get(pin.id)
    if (!current || !isPlaced(current, leaving.entry)) return holdBack(removal, 'it is not pinned elsewhere yet')
  }
  await records.beginRemoval(pin)
  const { signal } = options
  const asVersion = leaving ? undefined : await options.stamped?.drop(pin, { signal })
  const copies = asVersion ?? (await pins.drop([pin.id], { providers: leaving?.providers, signal })).copies
  if (leaving) {
    const { cid, name, to, copies } = leaving.entry
    const wanted = { owner: records.owner, name, to, copies }
    await pins.want(parseCid(cid), { ...wanted, content: { from: 'elsewhere' }, replaceProviders: true })
  } else {
    await records.forgetVersion(pin)
  }
  recordOutcome(step, copies)
}

function recordOutcome(step: SyncStep, copies: UnpinResult['copies']): void {
  const left = copies.filter(({ outcome }) => outcome === 'removing')
  step.state = left.length > 0 ? 'removing' : 'removed'
  if (left.length > 0)
    step.error = left.map(({ provider, error }) => `${provider}: ${error ?? 'not removed yet'}`).join('; ')
}
