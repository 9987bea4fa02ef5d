// Finding pins by what a user calls them, to show or remove them.
import type { CID } from 'multiformats/cid'
import type { CopyRow } from '../ledger/tables/pins.ts'
import { findProvider } from '../providers/calls.ts'
import { impatientPolicy } from '../providers/policy.ts'
import { staticHostOf } from '../providers/static-host.ts'
import { allEnded } from '../util/abort.ts'
import { parseCid, rootKey, tryParseCid } from '../util/cid.ts'
import { collect } from '../util/collect.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import { askAbout } from './ask.ts'
import type { PinsContext } from './context.ts'
import { type DropOptions, foreseeDrop } from './drop.ts'
import { findNamed, withVersionNames } from './named.ts'
import type { Pin, PinFilter } from './pin.ts'
import { copiesOf } from './queries.ts'
import { isConfirmed, isDenial, type Observation } from './state.ts'
import type { RootStatus, UnpinOptions, UnpinResult } from './types.ts'

const namedInErrors = 5
const holdersShown = 1000
const longestWaitMs = 5000

type Target = CID | string | { id: string }

const idShape = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/
const isId = (target: Target): target is { id: string } => typeof target === 'object' && 'id' in target

/** Text is a CID, or else a name, or else a pin's id: the first of these that any pin has. */
async function findPins(context: PinsContext, target: Target, filter: PinFilter): Promise<{ cid?: CID; found: Pin[] }> {
  const withId = (id: string): Promise<Pin[]> => collect(context.pins.list({ ...filter, ids: [id] }))
  if (isId(target)) return { found: await withId(target.id) }
  const cid = typeof target === 'string' ? tryParseCid(target.replace(/^(\/ipfs\/|ipfs:\/\/)/, '')) : parseCid(target)
  const byCid = cid ? await collect(context.pins.list({ ...filter, cids: [cid] })) : []
  const byName = byCid.length === 0 && typeof target === 'string' ? await findNamed(context, target, filter.owner) : []
  if (byName.length > 0) return { found: byName }
  if (cid) return { cid, found: byCid }
  return { found: idShape.test(String(target)) ? await withId(String(target)) : [] }
}

async function pinsHolding({ store, pins }: PinsContext, cid: CID, filter: PinFilter): Promise<Pin[]> {
  const roots = (await store.rootsHolding(cid)).filter((root) => root !== rootKey(cid))
  return collect(pins.list({ ...filter, cids: roots.slice(0, holdersShown), limit: holdersShown }))
}

function describe(pins: Pin[]): string {
  const named = pins
    .slice(0, namedInErrors)
    .map((pin) => (pin.name ? `${JSON.stringify(pin.name)} (${pin.cid})` : pin.cid))
  return named.join(', ') + (pins.length > namedInErrors ? ` and ${pins.length - namedInErrors} more` : '')
}

function noSuchPin(target: Target): CarpinError {
  const word = String(isId(target) ? target.id : target).slice(0, 300)
  return new CarpinError('not_found', `No pin has the CID or name ${JSON.stringify(word)}`, {
    hint: 'Run "carpin ls" to see the pins.',
  })
}

export async function unpin(context: PinsContext, target: Target, options: UnpinOptions): Promise<UnpinResult> {
  const { owner, from, dryRun, ...rest } = options
  const dropOptions = { ...rest, providers: from, explicit: owner === undefined || owner === 'user' }
  const { cid, found } = await findPins(context, target, { owner })
  const roots = cid ? [rootKey(cid)] : [...new Set(found.map((pin) => rootKey(pin.cid)))]
  const known = from ? (await Promise.all(roots.map((root) => copiesOf(context.ledger.db, root)))).flat() : []
  // A provider that has left the configuration can still be dropped from the pins that name it.
  for (const name of from ?? []) {
    if (!known.some((copy) => copy.provider === name)) findProvider(context.providers, name)
  }

  if (roots.length > 1 && !options.all) {
    const versions = (await collect(withVersionNames(context, found))).map((pin) => ({ ...pin, name: pin.version }))
    throw new CarpinError('invalid_argument', `Several roots have that name: ${describe(versions)}`, {
      hint: 'Unpin one by its CID or as NAME~N, where NAME~0 is the newest, or every one with --all.',
    })
  }
  // Trying a removal again must not touch the other pins that the root has.
  const isStuck = (name: string): boolean => known.some((copy) => copy.provider === name && copy.state === 'removing')
  const pins = cid && owner === undefined && from?.length && from.every(isStuck) ? [] : found
  const ids = pins.map((pin) => pin.id)
  const foresee = async (): Promise<UnpinResult['copies']> =>
    (await Promise.all(roots.map((root) => foreseeDrop(context, root, ids, dropOptions)))).flat()
  const unrecorded = [...new Set(from)].filter((name) => !known.some((copy) => copy.provider === name))
  const removeUnrecorded = async (): Promise<UnpinResult['copies']> => {
    if (!cid || owner !== undefined) return []
    const options = { ...dropOptions, dryRun, isRequired: found.length + known.length === 0 }
    return (await allEnded(unrecorded.map((name) => removeAtProvider(context, cid, name, known, options)))).flat()
  }
  if (ids.length > 0) {
    const result = dryRun ? { pins, copies: await foresee() } : await context.pins.drop(ids, dropOptions)
    return { ...result, copies: [...result.copies, ...(await removeUnrecorded())] }
  }
  if (!cid) throw noSuchPin(target)

  if (owner === undefined) {
    const copies = await (dryRun ? foresee() : context.pins.finishRemovals(cid, dropOptions))
    copies.push(...(await removeUnrecorded()))
    if (copies.length > 0) return { pins, copies }
  }
  const holders = await pinsHolding(context, cid, { owner })
  if (holders.length === 0) throw noSuchPin(cid)
  throw new CarpinError('not_found', `${cid} is not a pin itself; it is part of ${describe(holders)}`, {
    hint: 'To let go of it, unpin what holds it.',
  })
}

/** For a provider at which the ledger has no copy of the root. Unless that `isRequired`, a failure to ask only warns. */
async function removeAtProvider(
  context: PinsContext,
  root: CID,
  provider: string,
  known: CopyRow[],
  { dryRun, isRequired, ...options }: DropOptions & { dryRun: boolean | undefined; isRequired: boolean },
): Promise<UnpinResult['copies']> {
  const { signal } = options
  const cid = root.toString()
  try {
    const { state } = await askAbout(context.calls, { provider, cid }, { signal })
    const host = staticHostOf(context.providers.get(provider))
    const isThere =
      (state !== 'absent' && state !== 'unknown') ||
      (host && (await context.calls.run(provider, (_, call) => host.hasRemains(cid, call), { signal })))
    if (!isThere || (await context.space.isTheStore(provider, signal ?? context.closing))) return []
    for (const other of known.filter((copy) => context.providers.has(copy.provider))) {
      if ((await context.places.compare(provider, other.provider, { signal })) === 'same') return []
    }
  } catch (error) {
    if (isRequired || signal?.aborted) throw error
    context.notify({ level: 'warn', message: `${provider} may still hold ${cid}: ${toCarpinError(error).message}` })
    return []
  }
  if (dryRun) return [{ cid, provider, outcome: 'removed', last: !known.some(isConfirmed) }]
  return context.pins.removeUnknown(root, provider, options)
}

export async function statusOf(
  context: PinsContext,
  target: Target,
  options: CallOptions & { refresh?: boolean | undefined },
): Promise<RootStatus[]> {
  const { cid, found } = await findPins(context, target, {})
  const roots = cid ? [cid] : [...new Map(found.map((pin) => [rootKey(pin.cid), parseCid(pin.cid)])).values()]
  const statuses: RootStatus[] = []
  for (const root of roots) {
    const providers = options.refresh ? await askProviders(context, root, options) : []
    const pins = await collect(context.pins.show({ cids: [root] }))
    statuses.push({ cid: root.toString(), pins, partOf: await pinsHolding(context, root, {}), providers })
  }
  const isKnown = ({ pins, partOf, providers }: RootStatus): boolean =>
    pins.length + partOf.length > 0 || providers.some(({ state }) => state !== 'absent' && state !== 'unreachable')
  if (!statuses.some(isKnown)) throw noSuchPin(target)
  return statuses
}

/** Asks once each, and records a copy that has been confirmed or has gone. It sends nothing. */
async function askProviders(
  context: PinsContext,
  root: CID,
  { signal }: CallOptions,
): Promise<RootStatus['providers']> {
  const copies = await copiesOf(context.ledger.db, rootKey(root))
  const isFinal = (error: CarpinError): boolean => (error.retryAfterMs ?? 0) > longestWaitMs
  const options = { signal, policy: impatientPolicy, isFinal }
  let unrecorded: CarpinError | undefined
  // A ledger that takes no writes says nothing of the provider.
  const record = (cid: string, name: string, observation: Observation): Promise<void> =>
    context.pins.markCopy(cid, name, observation).catch((error: unknown) => {
      signal?.throwIfAborted()
      unrecorded = toCarpinError(error)
    })
  const ask = async (name: string): Promise<RootStatus['providers'][number]> => {
    const copy = copies.find((row) => row.provider === name)
    const cid = copy?.cid ?? root.toString()
    try {
      const answer = await askAbout(context.calls, { provider: name, cid }, options)
      const { state, reason } = answer
      if (copy && state === 'pinned') {
        await record(cid, name, { state: 'pinned', untested: true })
      } else if (copy && isDenial(answer) && isConfirmed(copy)) {
        await record(cid, name, { state: 'lost', absent: true, reason: `${name} no longer has it pinned` })
      }
      return {
        provider: name,
        state: state === 'unknown' ? 'unreachable' : state,
        ...(reason ? { error: reason } : {}),
      }
    } catch (error) {
      signal?.throwIfAborted()
      return { provider: name, state: 'unreachable', error: toCarpinError(error).message }
    }
  }
  const answers = await allEnded([...context.providers.keys()].map(ask))
  if (unrecorded) context.notify({ level: 'warn', message: `The answers are not recorded. ${unrecorded.message}` })
  return answers
}
