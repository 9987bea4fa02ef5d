// Audits one root in each of its places, and records what it found.

import type { CopyRow } from '../../ledger/tables/pins.ts'
import type { RootRow } from '../../ledger/tables/store.ts'
import type { Pin } from '../../pins/pin.ts'
import { copiesOf, findCopy } from '../../pins/queries.ts'
import { isInDoubt } from '../../pins/standing.ts'
import { isDamaged } from '../../pins/state.ts'
import { failedByStoreLoss } from '../../pins/store-loss.ts'
import { type ChallengeOptions, challenge, type Finding } from '../../space/challenge.ts'
import { assertMounted } from '../../store/check.ts'
import { sharersOf } from '../../store/loans.ts'
import { findRow } from '../../store/records.ts'
import { allEnded } from '../../util/abort.ts'
import { collect } from '../../util/collect.ts'
import { toCarpinError } from '../../util/errors.ts'
import { carpinCommand } from '../../util/hints.ts'
import type { Context } from '../context.ts'
import { repair } from './repair.ts'
import { saveAudit } from './results.ts'
import type { AuditOptions, CopyAudit, RootAudit } from './types.ts'

type RootOptions = ChallengeOptions & Pick<AuditOptions, 'providers' | 'repair' | 'copies'>

/** By provider, with the store's under undefined. */
type Audits = Map<string | undefined, CopyAudit>

const isGood = (audit: CopyAudit | undefined): boolean => audit?.verdict !== 'lost' && audit?.verdict !== 'unreachable'

const pinsOf = ({ pins }: Context, root: string): Promise<Pin[]> => collect(pins.list({ cids: [root] }))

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
  // The store goes first, since the copies are asked for the blocks that it lists.
  const own = options.providers || audits.has(undefined) ? undefined : await inspectStore(context, root, optionsFor())
  if (own) audits.set(undefined, own)
  const copies = (await copiesOf(context.ledger.db, root)).filter(
    ({ provider, state }) =>
      ['pinned', 'lost', 'accepted'].includes(state) &&
      !audits.has(provider) &&
      (options.providers?.includes(provider) ?? true),
  )
  const jobs = copies.map((copy) => inspectCopy(context, copy, optionsFor(copy.provider)))
  for (const audit of await allEnded(jobs)) if (audit) audits.set(audit.provider, audit)
}

const pinnedAt = (pins: Pin[]): Set<string> =>
  new Set(
    pins.flatMap(({ copies }) => copies.filter(({ state }) => state === 'pinned').map(({ provider }) => provider)),
  )

const lostAt = (pins: Pin[]): string[] =>
  pins.flatMap(({ copies }) => copies.filter(({ state }) => state === 'lost').map(({ provider }) => provider))

/** Undefined if the root has no pin any more. What goes wrong with this root is part of its result, and stops no other. */
export async function auditRoot(context: Context, root: string, options: RootOptions): Promise<RootAudit | undefined> {
  const audits: Audits = new Map()
  const before = await findRow(context.ledger, root)
  await inspect(context, root, audits, options)
  const sharers = new Set(
    before && audits.get(undefined)?.verdict === 'lost' ? await damagedSharers(context, before, options) : [],
  )
  const lost: Audits = new Map()
  const resending = new Set<string>()
  let pins = await pinsOf(context, root)
  let error: string | undefined
  while (options.repair && pins[0]) {
    const toMend = [...audits.values()].filter(({ verdict }) => verdict === 'lost')
    for (const audit of toMend) lost.set(audit.provider, audit)
    for (const provider of lostAt(pins)) resending.add(provider)
    const { signal, onProgress, copies = 0 } = options
    const topUpTo = pinnedAt(pins).size < copies && pins.every((pin) => pin.wantedCopies < copies) ? copies : undefined
    const storeIsLost = audits.get(undefined)?.verdict === 'lost'
    try {
      const damage = { cid: pins[0].cid, pins, storeIsLost, topUpTo }
      await repair(context, damage, { signal, onProgress }).catch(async (thrown: unknown) => {
        // Another root with the same block may have a copy to get it from.
        if (!(await mendSharers(context, sharers, options))) throw thrown
        await repair(context, damage, { signal, onProgress })
      })
    } catch (thrown) {
      signal.throwIfAborted()
      error = toCarpinError(thrown).message
    }
    // A provider may take an upload for a duplicate and mend nothing, so its word is tested again.
    const resent = pinnedAt(await pinsOf(context, root))
    for (const { provider } of toMend)
      if (provider === undefined ? !error : resent.has(provider)) audits.delete(provider)
    const thoroughly = toMend.filter(({ provider, missing }) => missing > 0 || !provider)
    await inspect(context, root, audits, options, thoroughly)
    pins = await pinsOf(context, root)
    // A place that the repair turned to may have had a damaged copy already, and so was sent nothing.
    if (error !== undefined || lostAt(pins).every((provider) => resending.has(provider))) break
  }
  if (options.repair) await mendSharers(context, sharers, options)
  for (const sharer of sharers) {
    const message = `The stored CAR of ${sharer} is damaged too, since it shares a file with ${root}`
    context.notify({ level: 'warn', message })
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
    repaired: [...lost.values()].filter(({ provider }) => audits.has(provider) && isGood(audits.get(provider))),
    goodCopies: goodAt(pins),
    wantedCopies,
    short,
    ...(error !== undefined && { error }),
  }
}

/** The pinned roots that use a file of a damaged one, and are damaged too. They are hashed only when the damage is new. */
async function damagedSharers(context: Context, damaged: RootRow, options: RootOptions): Promise<string[]> {
  const { ledger, store, pins } = context
  const found: string[] = []
  for (const root of await sharersOf(ledger.db, damaged)) {
    const own = await pinsOf(context, root)
    const isPinned = own.length > 0
    if (damaged.loss === null && (await findRow(ledger, root))?.loss === null) {
      if (isPinned) await inspectStore(context, root, { ...options, sample: Infinity })
      else {
        // So that no new root takes it for a base.
        const check = await store.check(root, { signal: options.signal })
        if (check.state === 'damaged') await pins.markStored(root, check.reason.replaceAll('\0', ''))
      }
    }
    if (!isPinned || !(await findRow(ledger, root))?.loss) continue
    // Those with a copy come first, since the others can only be mended from them.
    if (pinnedAt(own).size > 0) found.unshift(root)
    else found.push(root)
  }
  return found
}

/** Takes those that it mends out of the set, and says whether there were any. Each may give another its missing blocks. */
async function mendSharers(context: Context, roots: Set<string>, options: RootOptions): Promise<boolean> {
  const { signal, onProgress } = options
  const count = roots.size
  const isWhole = async (root: string): Promise<boolean> =>
    isGood(await inspectStore(context, root, { ...options, sample: Infinity }))
  for (const root of roots) {
    const pins = await pinsOf(context, root)
    // A lender that was written again has mended its borrowers.
    if (pins[0] && !(await isWhole(root))) {
      const damage = { cid: pins[0].cid, pins, storeIsLost: true, topUpTo: undefined }
      await repair(context, damage, { signal, onProgress }).catch(() => signal.throwIfAborted())
      if (!(await isWhole(root))) continue
    }
    roots.delete(root)
    if (pins[0]) context.notify({ level: 'info', message: `Repaired ${pins[0].cid} in the store too` })
  }
  if (roots.size === count) return false
  await mendSharers(context, roots, options)
  return true
}

function whyStillShort(pins: Pin[], audits: Audits): string | undefined {
  const reasons = pins.flatMap((pin) =>
    pin.copies.flatMap(({ provider, state, error }) => {
      if (state === 'failed') return `${provider}: ${error}`
      if (state !== 'lost' || !audits.has(provider)) return []
      const unpin = carpinCommand('unpin', pin.cid, '--from', provider)
      return `${provider} was sent the CAR again and is still damaged. Remove that copy with ${unpin}, and pin it there anew`
    }),
  )
  return [...new Set(reasons)].join('\n') || undefined
}

async function recorded(context: Context, audit: Omit<CopyAudit, 'time'>): Promise<CopyAudit> {
  const { reason, ...rest } = audit
  const timed = { ...rest, time: new Date().toISOString(), ...(reason && { reason: reason.replaceAll('\0', '') }) }
  await saveAudit(context.ledger.db, timed)
  return timed
}

async function inspectCopy(context: Context, copy: CopyRow, options: ChallengeOptions): Promise<CopyAudit | undefined> {
  // A sample could miss the blocks that an earlier audit found missing.
  const found = await challenge(context, copy, isDamaged(copy) ? { ...options, sample: Infinity } : options).catch(
    (error: unknown): Finding => {
      options.signal.throwIfAborted()
      return { verdict: 'unreachable', reason: `it could not be challenged: ${toCarpinError(error).message}` }
    },
  )
  const audit = await recordFinding(context, copy, found)
  if (audit && isGood(audit) && !found.pending) await context.pins.removeDuplicates(copy, options.signal)
  return audit
}

/** Undefined for a copy that has been let go of meanwhile. */
export async function recordFinding(context: Context, copy: CopyRow, found: Finding): Promise<CopyAudit | undefined> {
  const { root, provider } = copy
  const stillDamaged = isDamaged(copy) && found.verdict === 'claimed'
  const { verdict, reason, tally }: Finding = stillDamaged
    ? { verdict: 'lost', reason: copy.error ?? undefined }
    : found

  // What was found is out of date if the copy has been sent again in the meantime.
  const now = await findCopy(context.ledger.db, root, provider)
  if (!now || now.state === 'removing') return undefined
  if (now.state === copy.state && (now.pinned_at === copy.pinned_at || now.due_at !== null) && !stillDamaged) {
    if (verdict === 'lost') {
      const absent = found.absent && !isDamaged(copy)
      await context.pins.markCopy(root, provider, { state: 'lost', reason: reason ?? '', absent })
    } else if (verdict !== 'unreachable' && !found.pending)
      await context.pins.markCopy(root, provider, { state: 'pinned' })
  }
  const blocks = (await context.store.describe(root))?.blocks ?? (tally?.exhaustive ? tally.sampled : 0)
  const counts = { blocks, sampled: tally?.sampled ?? 0, missing: tally?.missing ?? 0 }
  const audit = { root, provider, verdict, ...counts, reason }
  // Another place's answer is not kept as the copy's own.
  if (verdict === 'lost' && isInDoubt(context.places, now)) return { ...audit, time: new Date().toISOString() }
  return recorded(context, audit)
}

/** Undefined where the store does not have the CAR, which is a loss only if that was the only copy. */
async function inspectStore(context: Context, root: string, options: ChallengeOptions): Promise<CopyAudit | undefined> {
  const { store, ledger } = context
  const { sample, signal, onProgress } = options
  const pins = await pinsOf(context, root)
  const wasLost = pins.some((pin) => pin.storeLoss !== undefined || failedByStoreLoss(pin.error))
  const isOnlyCopy = pins.every((pin) => pin.wantedCopies === 0) && pins.some((pin) => pin.state === 'pinned')
  const base = { root, blocks: (await store.describe(root))?.blocks ?? 0, sampled: 0, missing: 0 }
  const check = await store
    .check(root, { sample: sample === Infinity ? undefined : sample, signal, onProgress })
    .then(async (found) => {
      // A store in the home is there whenever the home is.
      if (found.state === 'damaged' && context.options.store?.url) await assertMounted(store.parts, signal)
      return found
    })
    .catch((error: unknown) => ({ state: 'unreachable' as const, reason: toCarpinError(error).message }))
  signal.throwIfAborted()
  if (check.state === 'whole') {
    if (wasLost) await context.pins.markStored(root, null)
    return recorded(context, { ...base, verdict: 'held', sampled: check.blocks })
  }
  if (check.state === 'unreachable') return recorded(context, { ...base, verdict: 'unreachable', reason: check.reason })
  if (check.state === 'damaged' || isOnlyCopy) {
    const reason = check.state === 'damaged' ? check.reason.replaceAll('\0', '') : 'the store does not have it'
    await context.pins.markStored(root, reason)
    return recorded(context, { ...base, verdict: 'lost', reason })
  }
  if (check.state === 'bad_list') return recorded(context, { ...base, verdict: 'lost', reason: check.reason })
  await ledger.db.deleteFrom('audits').where('root', '=', root).where('provider', '=', '').execute()
  return undefined
}
