// A want from its start to its end: checking it, recording it, asking again, and letting go.

import { createHash, randomUUID } from 'node:crypto'
import { type RawBuilder, sql } from 'kysely'
import type { CID } from 'multiformats/cid'
import type { Database } from '../ledger/ledger.ts'
import { preparedByName } from '../ledger/prepared.ts'
import { type CopyRow, type PinRow, unordered, type WantRow, type WholePinRow } from '../ledger/tables/pins.ts'
import { findProvider } from '../providers/calls.ts'
import type { RootRecord } from '../store/store.ts'
import { rootKey } from '../util/cid.ts'
import { CarpinError } from '../util/errors.ts'
import { formatSize } from '../util/units.ts'
import type { Content } from './content.ts'
import type { ReconcilerContext } from './context.ts'
import { foldCase, maxNameLength, unstorable } from './name.ts'
import type { Pin, WantOptions } from './pin.ts'
import { findPin } from './queries.ts'
import { changeRoot, type RootChange } from './records.ts'
import { isInDoubt } from './standing.ts'
import {
  areOnePlace,
  furtherWants,
  isLeftAlone,
  isShort,
  noError,
  onForgotten,
  onInherited,
  onReleased,
  onRevived,
  pinState,
  providersOf,
} from './state.ts'

/** What only the parts of core may say of a want. */
export interface WantDetails {
  /** From the network by default. */
  content?: Content | undefined
  /** Lets go of the pin's providers that `to` leaves out. Otherwise `to` adds to them. */
  replaceProviders?: boolean | undefined
  /** The id of room in the owner's quota that was set aside for this content. */
  reservation?: string | undefined
  /** Runs in the transaction that records the want. It throws to refuse that. */
  onRecord?: ((db: Database) => Promise<void>) | undefined
  /** What a provider lists of a pin that is being recovered. A pin that exists keeps its own. */
  listed?: { created?: number | undefined; size?: number | undefined; sequence?: number | undefined } | undefined
  /** Asks only for more copies, so a pin that exists does not become the newest version. True of content `elsewhere`. */
  keepsOrder?: boolean | undefined
}

/** A copy that a pin has let go of. */
export interface Released {
  root: string
  cid: string
  provider: string
  kept: boolean
}

const limits = { origins: 20, originLength: 1000 }
export const metaLimits = { entries: 1000, bytes: 64 * 1024 }

/** Refuses a bad want. Callers run it before any slow work. */
export function checkWant(
  context: ReconcilerContext,
  options: WantOptions,
): { providers: string[]; copies: number | null } {
  const { name = '', meta = {}, origins = [], owner = '' } = options
  const refuse = (message: string, hint?: string): never => {
    throw new CarpinError('invalid_argument', message, { hint })
  }
  if ([...name].length > maxNameLength) refuse(`A pin's name has at most ${maxNameLength} characters`)
  if (origins.length > limits.origins || origins.some((origin) => origin.length > limits.originLength)) {
    refuse(`A pin has at most ${limits.origins} origins, of at most ${limits.originLength} characters each`)
  }
  if (Object.keys(meta).length > metaLimits.entries || JSON.stringify(meta).length > metaLimits.bytes) {
    refuse(`A pin's meta has at most ${metaLimits.entries} entries and ${formatSize(metaLimits.bytes)}`)
  }
  if (Object.values(meta).some((value) => typeof value !== 'string')) refuse("A pin's meta holds only strings")
  if ([name, owner, ...Object.entries(meta).flat()].some((text) => unstorable.test(text))) {
    refuse("A pin's name and meta cannot hold a NUL character or half of a surrogate pair")
  }

  const providers = [...new Set(options.to ?? context.providers.keys())]
  for (const provider of providers) findProvider(context.providers, provider)
  const { copies } = options
  if (copies === undefined) return { providers, copies: options.to ? null : (context.options.copies ?? null) }
  if (!Number.isInteger(copies) || copies < 1)
    refuse(`The number of copies must be a whole number from 1, not ${copies}`)
  if (copies > providers.length) {
    refuse(`Cannot keep ${copies} copies at ${providers.length} provider(s)`, 'Add providers, or ask for fewer copies.')
  }
  return { providers, copies }
}

/** Records a want and gives its id. */
export async function want(context: ReconcilerContext, cid: CID, options: WantOptions & WantDetails): Promise<string> {
  const { providers, copies } = checkWant(context, options)
  const { name = '', owner = 'user', maxSize, content = { from: 'network' } } = options
  const root = rootKey(cid)
  const held = content.from === 'here' ? content.car : await context.store.open(cid)
  try {
    const record = held?.record ?? (await context.store.describe(cid))
    if (record) assertWithinSize(record, maxSize)
    // A copy fetches the content when it needs it.
    const copiesWillDo = providers.length > 0 && (record !== undefined || content.from === 'elsewhere')
    // What the user brings from elsewhere has the order that its provider lists, or none.
    const isNewest = owner !== 'user' || content.from !== 'elsewhere'
    const asked: WholePinRow = {
      id: options.distinct ? randomUUID() : pinId(owner, root, name),
      owner,
      root,
      cid: cid.toString(),
      name,
      folded_name: foldCase(name),
      state: 'queued',
      providers: JSON.stringify(providers),
      min_copies: copies,
      meta: JSON.stringify(options.meta ?? {}),
      origins: JSON.stringify(options.origins ?? []),
      source: content.from === 'here' ? null : (content.from === 'elsewhere' && content.provider) || '',
      budget: (content.from === 'elsewhere' && content.budget) || null,
      fetch_at: held || copiesWillDo ? null : Date.now(),
      fetch_failures: 0,
      max_size: maxSize ?? null,
      ...noError,
      listed_size: options.listed?.size,
      created_at: options.listed?.created ?? 0,
      sequence: options.listed?.sequence ?? options.listed?.created ?? unordered,
    }
    await changeRoot(context, root, async (change) => {
      const { reservation } = options
      if (record) await context.quota?.charge({ owner, root, size: record.size, reservation }, change.db)
      await options.onRecord?.(change.db)
      const old = await findPin(change.db, asked.id)
      await context.quota?.weigh(old ? { ...asked, ...keptOf(old, asked, options) } : asked, change.db)
      await (old ? renew(context, change, old, asked, options) : insert(change, asked, isNewest))
    })
    await context.ledger.durable()
    if (asked.fetch_at !== null) context.chores.wake('fetch')
    return asked.id
  } finally {
    if (content.from !== 'here') await held?.release()
  }
}

export function assertWithinSize({ cid, size }: RootRecord, maxSize = Number.POSITIVE_INFINITY): void {
  if (size > maxSize) {
    throw new CarpinError('limit_exceeded', `${cid} is ${formatSize(size)}, over the limit of ${formatSize(maxSize)}`)
  }
}

/** Shaped like a UUID, as the ids of distinct pins are. */
function pinId(...identity: string[]): string {
  const hex = createHash('sha256').update(JSON.stringify(identity)).digest('hex')
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5')
}

/** After every version that the name has, whatever the clock says. */
function nextSequence({ name, owner }: PinRow, now = Date.now()): RawBuilder<number> {
  return sql`coalesce((select max(sequence) + 1 from pins
    where name = ${name} and owner = ${owner} and sequence >= ${now}), ${now})`
}

/** No two pins have one time, so one that finds the present taken comes after the newest. */
function freeTime(now: number): RawBuilder<number> {
  return sql`coalesce((select (select max(created_at) from pins) + 1 from pins where created_at = ${now}), ${now})`
}

/** What is not given is worked out from `now`. It inserts nothing if the time is taken. */
const insertPin = preparedByName(
  (db, { now, pinnedAt, order, ...pin }: WholePinRow & { now: number; pinnedAt?: number; order?: number }) =>
    db
      .insertInto('pins')
      .values({ ...pin, created_at: pinnedAt ?? freeTime(now), sequence: order ?? nextSequence(pin, now) })
      .onConflict((conflict) => conflict.column('created_at').doNothing()),
)

async function insert(change: RootChange, asked: WholePinRow, isNewest: boolean): Promise<void> {
  const pin = { ...asked, state: pinState(asked, []) }
  const order = isNewest ? undefined : pin.sequence
  for (let pinnedAt = pin.created_at || undefined; ; pinnedAt &&= pinnedAt + 1) {
    if ((await insertPin(change.db, { now: Date.now(), pinnedAt, order, ...pin })).numAffectedRows) break
  }
  await change.announce(pin, pin.state)
  await change.refreshPin(pin, [])
}

/** A pin that is asked for again keeps what the request leaves out. */
function keptOf(old: WholePinRow, asked: WholePinRow, options: WantOptions): Pick<WholePinRow, 'meta' | 'origins'> {
  return { meta: (options.meta ? asked : old).meta, origins: (options.origins ? asked : old).origins }
}

async function renew(
  context: ReconcilerContext,
  change: RootChange,
  old: WholePinRow,
  asked: WholePinRow,
  options: WantOptions & WantDetails,
): Promise<void> {
  const askedProviders = providersOf(asked)
  const added = [...new Set([...providersOf(old), ...askedProviders])]
  // Nothing could ever mend a copy that failed at a provider which has since left the configuration.
  const isDeadEnd = (name: string): boolean =>
    !context.providers.has(name) && change.copies.get(name)?.state === 'failed'
  const providers = options.replaceProviders ? askedProviders : added.filter((name) => !isDeadEnd(name))
  const pin: WholePinRow = {
    ...asked,
    cid: old.cid,
    state: old.state,
    created_at: old.created_at,
    providers: JSON.stringify(providers),
    ...keptOf(old, asked, options),
  }
  const wants = await change.wantsOf(pin.id)
  let named: string[] = []
  if (!options.replaceProviders && pin.min_copies === null && old.min_copies !== null && options.to) {
    // Naming providers asks for those copies, even one that another has stood in for, but not for every candidate.
    named = askedProviders.filter((provider) => !wants.includes(provider))
    const standing = wants.filter((provider) => change.copies.get(provider)?.state !== 'failed')
    const chosen = new Set([...standing, ...askedProviders])
    const hasEnoughPlaces = old.min_copies === 1 || !isShort(old, change.copiesAt(wants))
    // Two of the names may turn out to be one place, which a number could not allow for.
    const isByName = hasEnoughPlaces && wants.every((name) => chosen.has(name) || !providers.includes(name))
    pin.providers = JSON.stringify(
      [...new Set([...named, ...providers])].filter((name) => !isByName || chosen.has(name)),
    )
    pin.min_copies = isByName ? null : Math.max(old.min_copies, chosen.size)
  }
  const { id, ...values } = pin
  const keepsOrder = options.keepsOrder ?? options.content?.from === 'elsewhere'
  const sequence = keepsOrder ? old.sequence : nextSequence(pin)
  await change.db
    .updateTable('pins')
    .set({ ...values, sequence })
    .where('id', '=', id)
    .execute()
  await releaseWants(change, id, (provider) => !providers.includes(provider), false)
  for (const provider of named) await change.addWant(pin, provider)
  await revive(context, change, pin, askedProviders)
}

/** Makes the pin's stopped copies due again, unless it has enough without them. `only` names the providers to try. */
export async function revive(
  context: ReconcilerContext,
  change: RootChange,
  pin: PinRow,
  only?: string[],
): Promise<void> {
  const { places, providers } = context
  const wants = await change.wantsOf(pin.id)
  const copies = change.copiesAt(wants)
  // Any other copy in doubt is asked after before anything is sent in its stead.
  const isGone = (copy: CopyRow): boolean =>
    isInDoubt(places, copy) && (!providers.has(copy.provider) || places.isStore(copy.provider))
  const left = copies.map((copy): CopyRow => (isGone(copy) ? { ...copy, state: 'failed' } : copy))
  if (isShort(pin, copies, left) && pin.fetch_at === null) {
    for (const { provider, state } of copies) {
      // A queued copy that has stopped was only waiting for the content.
      const isChosen = state === 'queued' || (only?.includes(provider) ?? true)
      if (isChosen) await change.apply(provider, onRevived(context.policy.confirmTimeoutMs))
    }
    if (copies.some(isGone)) {
      const standing = new Map(change.copies)
      for (const copy of left.filter((each) => !copies.includes(each))) standing.set(copy.provider, copy)
      for (const provider of furtherWants(pin, wants, standing).filter((name) => providers.has(name))) {
        await change.addWant(pin, provider)
      }
    }
  }
  await change.refreshPins()
}

/** Starts again whatever has stopped: the fetch, or the copies. */
export async function retry(context: ReconcilerContext, { id, cid }: Pin): Promise<void> {
  await changeRoot(context, rootKey(cid), async (change) => {
    const failed = change.db.updateTable('pins').where('id', '=', id).where('error', 'is not', null)
    await failed.set({ fetch_at: Date.now(), fetch_failures: 0, ...noError }).execute()
    const pin = await findPin(change.db, id)
    if (pin) await revive(context, change, pin)
  })
  context.chores.wake('fetch')
}

/** Deletes a pin's wants at the chosen providers, and lets go of each copy that nothing wants any more. */
export async function releaseWants(
  change: RootChange,
  id: string,
  isChosen: (provider: string) => boolean,
  explicit: boolean,
  leaveAt: string[] = [],
): Promise<Released[]> {
  const { db, root } = change
  const released: Released[] = []
  for (const copy of [...change.copies.values()].filter(({ provider }) => isChosen(provider))) {
    const { provider, cid } = copy
    const own = db.deleteFrom('wants').where('pin_id', '=', id).where('provider', '=', provider)
    if ((await own.executeTakeFirst()).numDeletedRows === 0n) continue
    const others = db.selectFrom('wants').select('pin_id').where('root', '=', root).where('provider', '=', provider)
    const isWanted = (await others.limit(1).executeTakeFirst()) !== undefined
    const heir = isWanted
      ? undefined
      : await findHeir(change, copy, (want) => want.pin_id !== id || !isChosen(want.provider))
    const stays = heir !== undefined || leaveAt.includes(provider)
    released.push({ root, cid, provider, kept: isWanted || stays || isLeftAlone(copy, explicit) })
    if (heir !== undefined) await change.apply(heir, onInherited(copy))
    if (!isWanted) await change.apply(provider, stays ? onForgotten : onReleased(explicit))
  }
  return released
}

/** Another name under which the same copy stays wanted, so that nothing must be removed. */
async function findHeir(
  change: RootChange,
  copy: CopyRow,
  stays: (want: WantRow) => boolean,
): Promise<string | undefined> {
  const aliases = [...change.copies.values()].filter(
    (other) => other.provider !== copy.provider && areOnePlace(copy, other),
  )
  if (aliases.length === 0) return undefined
  const wants = await change.db.selectFrom('wants').selectAll().where('root', '=', change.root).execute()
  return wants.find((want) => stays(want) && aliases.some(({ provider }) => provider === want.provider))?.provider
}
