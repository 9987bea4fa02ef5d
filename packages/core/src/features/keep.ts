// Pinning with `keep`: learn the name's versions from the providers, pin, and drop those that are too old.

import { unordered } from '../ledger/tables/pins.ts'
import { lastVersionOf, versionsOf } from '../pins/named.ts'
import type { Copy, Pin, Pruning } from '../pins/pin.ts'
import { copiesOf, findPin, raiseSequence } from '../pins/queries.ts'
import { readStamp, stampName } from '../pins/stamp.ts'
import type { PinOptions } from '../pins/types.ts'
import type { RemotePin } from '../providers/provider.ts'
import { allEnded } from '../util/abort.ts'
import { parseCid, rootKey, tryParseCid } from '../util/cid.ts'
import { CarpinError, toCarpinError, unless } from '../util/errors.ts'
import { carpinCommand } from '../util/hints.ts'
import type { CallOptions } from '../util/progress.ts'
import type { Context } from './context.ts'
import { isEmptyBeside, whyKeep, whyOutOfReach } from './versions.ts'

interface Request extends CallOptions {
  name: string
  keep: number
  providers: string[]
}

/** Why a version stays for a published name's sake. */
export type Spared = Required<Omit<Pruning['held'][number], 'cid'>>

export type WhySpared = (cid: string) => Spared | undefined

/** Runs `prune` knowing what is published, and throws where that cannot be read. */
export type Sparing = (prune: (whySpared: WhySpared) => Promise<Pruning>) => Promise<Pruning>

/** By root, and then by provider: the pins that are stamped with the name, or go by it. */
export type Listing = Map<string, Map<string, RemotePin>>

function requestOf(context: Context, options: PinOptions): Request {
  const { name, keep = 0, owner = 'user', wait = 'pinned', to, signal, onProgress } = options
  const refuse = (message: string, hint?: string): CarpinError => new CarpinError('invalid_argument', message, { hint })
  if (!Number.isInteger(keep) || keep < 1)
    throw refuse(`The versions to keep must be a whole number from 1, not ${keep}`)
  if (!name) throw refuse('Keeping only some versions needs a name, to say of what', 'Add --name NAME.')
  if (wait !== 'pinned') throw refuse('Old versions go only once the new one is confirmed', 'Leave out --no-wait.')
  if (owner !== 'user') throw refuse(`Only the user's versions can be pruned, and not those of ${owner}`)
  context.pins.check(options)
  return { name, keep, providers: [...new Set(to ?? context.providers.keys())], signal, onProgress }
}

/** Runs `pin`, and adds to the last pin that it gives what became of the older versions. */
export async function pinKeeping(
  context: Context,
  options: PinOptions,
  pin: () => Promise<Pin[]>,
  sparing: Sparing,
): Promise<Pin[]> {
  const request = requestOf(context, options)
  // Before the pin, so that it takes its place after all that other homes have pinned.
  const learned = await learn(context, request).catch((error: unknown) => {
    request.signal?.throwIfAborted()
    return toCarpinError(error)
  })
  const previous = await lastVersionOf(context, request.name)
  const pins = await pin()
  const unpruned = (error: string): Pruning => ({ dropped: [], held: [], error })
  let pruning: Pruning
  if (learned instanceof CarpinError) pruning = unpruned(`the order of the versions cannot be read: ${learned.message}`)
  else if (pins.some(({ state }) => state !== 'pinned')) pruning = unpruned('the new version is not pinned yet')
  else if (pins.at(-1)?.publications?.some(({ state }) => state === 'failed')) {
    pruning = unpruned('the new version is not published yet')
  } else {
    pruning = await sparing((whySpared) => prune(context, pins, learned, request, whySpared)).catch(
      (error: unknown) => {
        request.signal?.throwIfAborted()
        return unpruned(toCarpinError(error).message)
      },
    )
  }
  return pins.map((each) => (each === pins.at(-1) ? { ...each, pruning: { ...pruning, previous } } : each))
}

/** Has the ledger learn a name's versions from all the providers. */
export async function learnVersions(context: Context, name: string, { signal }: CallOptions): Promise<void> {
  await learn(context, { name, providers: [...context.providers.keys()], signal })
}

async function learn(context: Context, { name, providers, signal }: Omit<Request, 'keep'>): Promise<Listing> {
  return (await learnStamped(context, { owner: 'user', names: [name], providers, signal })).get(name) ?? new Map()
}

/** Lists each provider once, and has the ledger learn the versions of all these names. Gives a listing for each. */
export async function learnStamped(
  context: Context,
  { owner, names, providers, signal }: { owner: string; names: string[]; providers: string[] } & CallOptions,
): Promise<Map<string, Listing>> {
  const listings = new Map<string, Listing>(names.map((name) => [name, new Map()]))
  async function list(at: string): Promise<void> {
    const { provider, call } = context.calls.open(at, signal)
    for await (const remote of provider.list({ ...call, withStamps: true })) {
      for (const [name, listing] of listings) {
        const isNamed =
          remote.name === name || readStamp(remote.stamp, stampName({ owner, name })).sequence !== undefined
        if (remote.state !== 'pinned' || !isNamed || !tryParseCid(remote.cid)) continue
        listing.set(rootKey(remote.cid), (listing.get(rootKey(remote.cid)) ?? new Map()).set(at, remote))
      }
    }
  }
  await allEnded(providers.map((at) => unless('unsupported', list(at))))
  for (const [name, listing] of listings) await recordListed(context, owner, name, listing)
  return listings
}

/** The latest that any provider's stamp gives, or -1 if none names it. */
export function stampedSequence(remotes: Map<string, RemotePin> | undefined, pin: Pick<Pin, 'owner' | 'name'>): number {
  return Math.max(
    -1,
    ...[...(remotes?.values() ?? [])].map(({ stamp }) => readStamp(stamp, stampName(pin)).sequence ?? -1),
  )
}

/** Makes a pin here of each version that a stamp tells of, so that the ledger has them all, in their order. */
async function recordListed(context: Context, owner: string, name: string, listing: Listing): Promise<void> {
  const { pins, ledger } = context
  const known = new Map((await versionsOf(context, name, owner)).map((pin) => [rootKey(pin.cid), pin]))
  const unstamped: string[] = []
  for (const [root, remotes] of listing) {
    const sequence = stampedSequence(remotes, { owner, name })
    const pin = known.get(root)
    if (sequence < 0) {
      if (!pin) unstamped.push(...[...remotes].flatMap(([at, { stamp }]) => (stamp === undefined ? at : [])))
      continue
    }
    if (pin) await raiseSequence(ledger.db, pin.id, sequence)
    const leaving = (await copiesOf(ledger.db, root)).filter(({ state }) => state === 'removing')
    const recorded = [...leaving, ...(pin?.copies ?? [])].map(({ provider }) => provider)
    const found = [...remotes].filter(([at]) => !recorded.includes(at))
    const first = found[0]?.[1]
    if (!first) continue
    // A set orders its versions by time, and Kubo lists neither a time nor a size.
    const created = (owner === 'user' ? first.created : undefined) ?? sequence
    const size = found.find(([, remote]) => remote.size)?.[1].size
    const listed = { sequence, size, created: Math.min(+created, Date.now()) }
    await pins.want(parseCid(first.cid), {
      owner,
      name,
      to: found.map(([at]) => at),
      content: { from: 'elsewhere' },
      listed,
    })
    for (const [at, { cid }] of found) await pins.markCopy(cid, at, { state: 'pinned', cid, untested: true })
  }
  warnOfUnstamped(context, name, unstamped)
}

/** `unstamped` has the provider of each such pin. */
function warnOfUnstamped({ notify }: Context, name: string, unstamped: string[]): void {
  for (const at of new Set(unstamped)) {
    const count = unstamped.filter((provider) => provider === at).length
    const found = `${at} has ${count === 1 ? 'a pin' : `${count} pins`} named ${JSON.stringify(name)} with no stamp`
    const why = 'Only a stamp tells who pinned a version and in what order, so none of those is removed'
    notify({ level: 'warn', message: `${found}. ${why}. See ${carpinCommand('ls', '--remote', at, `--name=${name}`)}` })
  }
}

async function prune(
  context: Context,
  made: Pin[],
  listing: Listing,
  request: Request,
  whySpared: WhySpared,
): Promise<Pruning> {
  const { name, keep, signal } = request
  const pruning: Pruning = { dropped: [], held: [] }
  const next = made.at(-1) as Pin
  const isNew = ({ id }: Pin): boolean => made.some((pin) => pin.id === id)
  // A version that lacks a copy, that another home has removed, or that is empty must not take a sound one's place.
  const isAsked = ({ provider }: Copy): boolean =>
    request.providers.includes(provider) && context.providers.get(provider)?.restamp !== undefined
  const isThere = (pin: Pin): boolean =>
    listing.has(rootKey(pin.cid))
      ? pin.state !== 'failed'
      : pin.state === 'pinned' && (pin.copies.length === 0 || !pin.copies.every(isAsked))
  const versions = await versionsOf(context, name, 'user')
  if (versions.length <= keep) return pruning
  let kept = 0
  let isOlder = false
  for (const old of versions) {
    isOlder ||= isNew(old)
    if (kept < keep || !isOlder || isNew(old)) {
      if (isNew(old) || (isThere(old) && !(await isEmptyBeside(context, old, next, { signal })))) kept++
      continue
    }
    if ((await findPin(context.ledger.db, old.id))?.sequence === unordered) {
      const message = `${old.cid} stays, since its place among the versions of ${JSON.stringify(name)} is not known`
      context.notify({ level: 'warn', message })
      continue
    }
    const spared = whySpared(old.cid)
    if (spared) {
      pruning.held.push({ cid: old.cid, ...spared })
      continue
    }
    try {
      const reason = await whyStays(context, old, next, request)
      if (reason === undefined) pruning.dropped.push(await dropVersion(context, old, listing, request))
      else pruning.held.push({ cid: old.cid, reason })
    } catch (error) {
      signal?.throwIfAborted()
      pruning.held.push({ cid: old.cid, reason: toCarpinError(error).message })
    }
  }
  return pruning
}

/** Every other reason for which a version that is too old must stay all the same. */
async function whyStays(context: Context, old: Pin, next: Pin, { signal }: CallOptions): Promise<string | undefined> {
  return (await whyOutOfReach(context, old.id)) ?? whyKeep(context, old, next, { signal })
}

/** Removes the copies that are this name's alone. The stamps are read again, since the pin may have taken hours. */
export async function dropVersion(
  { calls, providers, pins, ledger }: Context,
  old: Pin,
  listing: Listing,
  { signal, onProgress }: CallOptions,
): Promise<Pruning['dropped'][number]> {
  const stamps = new Map<string, ReturnType<typeof readStamp>>()
  const gone = new Set<string>()
  for (const { provider: at, cid } of old.copies.filter(({ provider }) => providers.get(provider)?.restamp)) {
    const remote = await calls.run(at, (provider, call) => provider.status(cid, { ...call, withStamps: true }), {
      signal,
    })
    if (!remote) gone.add(at)
    if (remote?.stamp !== undefined) stamps.set(at, readStamp(remote.stamp, stampName(old)))
  }
  const sequence = (await findPin(ledger.db, old.id))?.sequence ?? 0
  if ([...stamps.values()].some((stamp) => (stamp.sequence ?? 0) > sequence)) {
    throw new CarpinError('busy', 'it has just been pinned again')
  }

  function isOurs({ provider, preexisting }: Copy): boolean {
    const own = stamps.get(provider)
    if (own) return own.isAlone
    if ([...stamps.values()].some(({ isAlone }) => !isAlone)) return false
    // Where no stamp can be kept, another provider's speaks for a pin of the same root and name.
    const isVouchedFor = stamps.size > 0 && !providers.get(provider)?.restamp
    return !preexisting || (isVouchedFor && listing.get(rootKey(old.cid))?.has(provider) === true)
  }
  const leaveAt = old.copies.filter((copy) => !isOurs(copy)).map(({ provider }) => provider)
  const { copies } = await pins.drop([old.id], { explicit: true, leaveAt, signal, onProgress })
  // One that another home has just removed is left alone, but it does not stay.
  return { cid: old.cid, copies: copies.filter(({ provider, outcome }) => outcome !== 'kept' || !gone.has(provider)) }
}
