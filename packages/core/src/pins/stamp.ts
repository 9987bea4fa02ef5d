// A stamp lies with a copy at its provider, and tells a home that starts empty which names the root was pinned under,
// and where it stands among the versions of each: `site=1766672677000&release=1766586277000`.

import { createHash } from 'node:crypto'
import { type CopyRow, type PinRow, unordered } from '../ledger/tables/pins.ts'
import type { RemotePin } from '../providers/provider.ts'
import { allEnded } from '../util/abort.ts'
import { rootKey } from '../util/cid.ts'
import { toCarpinError } from '../util/errors.ts'
import { percentDecoded, percentEncoded } from '../util/percent.ts'
import type { PinParts } from './context.ts'
import { asPinName } from './name.ts'
import type { Pin } from './pin.ts'
import { pinsOf } from './queries.ts'
import type { Round } from './round.ts'

const maxLength = 240
const maxKeyLength = 100
/** Stands for a token, a set that keeps no versions, or names that there was no room for. It never goes. */
const others = '*'

interface Stamp {
  /** Each name's sequence, by its key. */
  versions: Map<string, number>
  hasOthers: boolean
}

function keyOf(name: string): string {
  const encoded = percentEncoded(name)
  return encoded.length > maxKeyLength ? `#${createHash('sha256').update(name).digest('hex').slice(0, 32)}` : encoded
}

/** What a pin goes by in a stamp. No name holds a NUL, so a set's versions are never taken for the user's. */
export const stampName = ({ owner, name }: Pick<PinRow, 'owner' | 'name'>): string =>
  owner === 'user' ? name : `${owner}\0${name}`

/** What cannot be read counts as someone else's claim. */
function parse(text: string | undefined): Stamp {
  const stamp: Stamp = { versions: new Map(), hasOthers: false }
  for (const part of text ? text.slice(0, maxLength + 1).split('&') : []) {
    const [, key, sequence] = /^([!-~]*)=(\d{1,15})$/.exec(part) ?? []
    if (key === undefined) stamp.hasOthers = true
    else stamp.versions.set(key, Number(sequence))
  }
  stamp.hasOthers ||= (text?.length ?? 0) > maxLength
  return stamp
}

function format({ versions, hasOthers }: Stamp): string {
  const parts = [...versions].sort((a, b) => b[1] - a[1]).map(([key, sequence]) => `${key}=${sequence}`)
  if (hasOthers || parts.length === 0) parts.push(others)
  while (parts.join('&').length > maxLength) parts.splice(-2, 2, others)
  return parts.join('&')
}

function including(stamp: Stamp, pins: PinRow[]): Stamp {
  for (const { owner, name, sequence } of pins) {
    const key = keyOf(stampName({ owner, name }))
    if (owner !== 'user') stamp.hasOthers ||= !stamp.versions.has(key)
    else stamp.versions.set(key, name ? Math.max(sequence, stamp.versions.get(key) ?? unordered) : unordered)
  }
  return stamp
}

/** Where a root stands among a name's versions, and whether nothing else lays claim to it. */
export function readStamp(text: string | undefined, name: string): { sequence: number | undefined; isAlone: boolean } {
  const { versions, hasOthers } = parse(text)
  const sequence = versions.get(keyOf(name))
  return { sequence, isAlone: sequence !== undefined && versions.size === 1 && !hasOthers }
}

/** Each name with its sequence. A long name is known only if it is also the provider's name for the pin. */
export function stampedNames({ stamp, name: listed = '' }: RemotePin): [string, number][] {
  return [...parse(stamp).versions].flatMap(([key, sequence]): [string, number][] => {
    const name = asPinName(key.startsWith('#') ? listed : percentDecoded(key))
    return name && keyOf(name) === key ? [[name, sequence]] : []
  })
}

const isVersion = ({ owner, name, sequence }: PinRow): boolean => owner === 'user' && !!name && sequence !== unordered

/** The stamp that a copy should have. Someone else's copy is given none, and nor is one that is no name's version. */
export function stampFor({ context, copy, stamp }: Round, pins: PinRow[]): string | undefined {
  if (!context.providers.get(copy.provider)?.restamp) return undefined
  return stamp || (!copy.preexisting && pins.some(isVersion)) ? format(including(parse(stamp), pins)) : undefined
}

/** The copy is safe either way, so a failure is only told, and the next pin of it tries again. */
async function warnOfFailure(
  { notify }: PinParts,
  { cid, provider }: Pick<CopyRow, 'cid' | 'provider'>,
  signal: AbortSignal | undefined,
  work: Promise<unknown>,
): Promise<void> {
  await work.catch((error: unknown) => {
    signal?.throwIfAborted()
    notify({
      level: 'warn',
      message: `${provider} did not record the names of ${cid}: ${toCarpinError(error).message}`,
    })
  })
}

/** Brings a confirmed copy's stamp up to date. */
export async function renewStamp(round: Round, remote: RemotePin): Promise<void> {
  const { context, copy, options } = round
  if (!context.providers.get(copy.provider)?.restamp) return
  round.stamp = remote.stamp ?? round.stamp
  const stamp = stampFor(round, await round.pins())
  if (stamp === undefined || stamp === remote.stamp) return
  const writing = round.call(async (provider, call) => provider.restamp?.(remote, stamp, call))
  await warnOfFailure(context, copy, options.signal, writing)
}

type StampedCopy = Pick<CopyRow, 'root' | 'cid' | 'provider'>

async function rewriteStamp(
  context: PinParts,
  copy: StampedCopy,
  { mayBegin, signal }: { mayBegin: boolean; signal: AbortSignal | undefined },
  edit: (versions: Stamp['versions']) => void,
): Promise<void> {
  if (!context.providers.get(copy.provider)?.restamp) return
  const writing = context.calls.run(
    copy.provider,
    async (provider, call) => {
      const remote = await provider.status(copy.cid, { ...call, withStamps: true })
      if (!remote || !(remote.stamp || mayBegin)) return
      const edited = parse(remote.stamp)
      edit(edited.versions)
      const stamp = format(including(edited, await pinsOf(context.ledger.db, copy.root)))
      if (stamp !== remote.stamp) await provider.restamp?.(remote, stamp, call)
    },
    { signal },
  )
  await warnOfFailure(context, copy, signal, writing)
}

/** Takes the names of pins that have gone off a copy that stays. */
export async function unstamp(
  context: PinParts,
  copy: StampedCopy,
  names: string[],
  signal: AbortSignal | undefined,
): Promise<void> {
  if (names.length === 0) return
  await rewriteStamp(context, copy, { mayBegin: false, signal }, (versions) => {
    for (const name of names) versions.delete(keyOf(name))
  })
}

/** For a set, which orders its versions itself. `sequences` is by `stampName`. Someone else's copy is given no stamp. */
export function stampVersions(
  context: PinParts,
  copy: StampedCopy & Pick<CopyRow, 'preexisting'>,
  sequences: [string, number][],
  signal: AbortSignal | undefined,
): Promise<void> {
  return rewriteStamp(context, copy, { mayBegin: !copy.preexisting, signal }, (versions) => {
    for (const [name, sequence] of sequences)
      versions.set(keyOf(name), Math.max(sequence, versions.get(keyOf(name)) ?? 0))
  })
}

/**
 * Adds a pin to the stamps of copies that were confirmed before it, where no round will visit them. Only a version's
 * stamp can let another home remove a copy, so the providers of other roots are not asked.
 */
export async function stampConfirmed(context: PinParts, pin: Pin, signal: AbortSignal | undefined): Promise<void> {
  const root = rootKey(pin.cid)
  const copies = pin.copies.filter(
    ({ provider, state }) => state === 'pinned' && context.providers.get(provider)?.restamp,
  )
  if (copies.length === 0 || !(await pinsOf(context.ledger.db, root)).some(isVersion)) return
  const options = { mayBegin: false, signal }
  await allEnded(copies.map(({ cid, provider }) => rewriteStamp(context, { root, cid, provider }, options, () => {})))
}
