// Whether an old version may go now that there is a new one. Everything that drops the one for the other asks here.
import type { CID } from 'multiformats/cid'
import type { CopyRow } from '../ledger/tables/pins.ts'
import { fill } from '../pack/fill.ts'
import type { Pin } from '../pins/pin.ts'
import { copiesWantedBy, findPin } from '../pins/queries.ts'
import { isInDoubt } from '../pins/standing.ts'
import { providersOf } from '../pins/state.ts'
import { sameRoot } from '../util/cid.ts'
import { CarpinError } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import type { Context } from './context.ts'

const labelOf = ({ name, cid }: Pin): string => (name ? `${JSON.stringify(name)} (${cid})` : cid)

const emptied = 'the new version is empty'
const notAt = (providers: string[]): string => `the new version is not at ${providers.join(', ')}`

/** A version that need not be pinned yet. */
interface Version {
  cid: CID | string
  /** For content that is nowhere but on this machine's disk. */
  fill?(options: CallOptions): Promise<number>
}

/** Those that were ever confirmed, whether or not this process knows their providers. */
async function copiesMade({ ledger }: Context, id: string): Promise<CopyRow[]> {
  return (await copiesWantedBy(ledger.db, [id])).filter((copy) => copy.pinned_at !== null)
}

/**
 * Why this process cannot judge a pin's copies, as when a variable is unset. It must then not let go of them, or any
 * process that does reach them would remove them.
 */
export async function whyOutOfReach(context: Context, id: string, providers?: string[]): Promise<string | undefined> {
  const copies = (await copiesMade(context, id)).filter(({ provider }) => providers?.includes(provider) ?? true)
  const unreached = copies.filter((copy) => !context.providers.has(copy.provider) || isInDoubt(context.places, copy))
  if (unreached.length === 0) return undefined
  return `the configuration does not lead to its copy at ${unreached.map(({ provider }) => provider).join(', ')}`
}

/** Why the old version must stay, if it must. Where it may go though the new one is far smaller, this warns. */
export async function whyKeep(
  context: Context,
  old: Pin,
  next: Pin,
  options: CallOptions,
): Promise<string | undefined> {
  const had = (await copiesMade(context, old.id)).map(({ provider }) => provider)
  if (had.length === 0 && !old.stored) return undefined
  const holders = next.copies.flatMap(({ provider, state }) => (state === 'pinned' ? provider : []))
  const lacking = await notReached(context, had, next, holders)
  if (lacking.length > 0) return notAt(lacking)
  if (sameRoot(old.cid, next.cid)) return undefined

  if (holders.length === 0 && !next.stored) return 'the new version is not in the store'
  const failures = await context.space.proveAt(next.cid, holders, options)
  if (failures.length > 0) {
    const reasons = failures.map(({ provider, reason }) => `${provider}: ${reason}`)
    return `the new version could not be read back (${reasons.join('; ')})`
  }
  if (await isEmptied(context, old, next, options)) return emptied
  const loss = await describeLoss(context, old, next, options)
  if (loss) context.notify({ level: 'warn', message: `${labelOf(next)} replaces ${old.cid}, and has only ${loss}.` })
  return undefined
}

/** What `whyKeep` is sure to say once the new version is pinned at `providers`. It reads nothing back. */
export async function foreseeKeep(
  context: Context,
  old: Pin,
  next: Version,
  providers: string[],
  options: CallOptions,
): Promise<string | undefined> {
  const had = (await copiesMade(context, old.id)).map(({ provider }) => provider)
  if (had.length === 0 && !old.stored) return undefined
  const lacking = had.filter((provider) => !providers.includes(provider))
  if (lacking.length > 0) return notAt(lacking)
  return (await isEmptied(context, old, next, options)) ? emptied : undefined
}

/** Whether the new version is empty, and the old one was not. */
export async function isEmptied(context: Context, old: Version, next: Version, options: CallOptions): Promise<boolean> {
  if (sameRoot(old.cid, next.cid)) return false
  const left = await (next.fill?.(options) ?? fillOf(context, next, options))
  return left < fill.bytes && left < (await (old.fill?.(options) ?? fillOf(context, old, options)))
}

/** A larger version is not read to see whether it is empty. */
const largestEmpty = 64 * 1024

/** A build that failed leaves an empty folder, and a name that moved there would take the site down. */
export async function whyUnfitToPublish(
  context: Context,
  next: Pin,
  options: CallOptions,
): Promise<CarpinError | undefined> {
  if (!next.stored && next.size > largestEmpty) return undefined
  if ((await fillOf(context, next, options)) === fill.bytes) return undefined
  return new CarpinError('invalid_input', 'That version is empty, so the name stays where it was', {
    hint: `Check that the content is there. To publish it all the same, run "carpin publish ${next.cid} --to NAME".`,
  })
}

/** Whether an old version is empty, and the new one is not. It then takes none of the places that `keep` gives. */
export async function isEmptyBeside(context: Context, old: Pin, next: Version, options: CallOptions): Promise<boolean> {
  return old.size <= largestEmpty && isEmptied(context, next, old, options)
}

/** A pin that wants some copies among more providers is free to have as many as before at others of them. */
async function notReached({ ledger }: Context, had: string[], next: Pin, holders: string[]): Promise<string[]> {
  const lacking = had.filter((provider) => !holders.includes(provider))
  const pin = lacking.length > 0 && holders.length >= had.length ? await findPin(ledger.db, next.id) : undefined
  return pin ? lacking.filter((provider) => !providersOf(pin).includes(provider)) : lacking
}

/** What cannot be read is not known to be empty. */
async function fillOf({ retriever }: Context, { cid }: Version, { signal }: CallOptions): Promise<number> {
  try {
    const root = await retriever.resolve(cid, { signal })
    if (root.type !== 'folder') return root.size === 0 ? fill.nothing : fill.bytes
    let found = fill.nothing
    for await (const { type, size } of root.entries({ recursive: true })) {
      if (type === 'folder') continue
      if (type !== 'file' || size !== 0) return fill.bytes
      found = fill.emptyFiles
    }
    return found
  } catch {
    signal?.throwIfAborted()
    return fill.bytes
  }
}

/** Undefined unless the store has it: a warning is not worth a fetch. */
async function countFiles({ retriever }: Context, pin: Pin, { signal }: CallOptions): Promise<number | undefined> {
  try {
    const root = await retriever.resolve(pin.cid, { signal, offline: true })
    if (root.type !== 'folder') return 1
    let files = 0
    for await (const { type } of root.entries({ recursive: true })) if (type !== 'folder') files++
    return files
  } catch {
    signal?.throwIfAborted()
    return undefined
  }
}

/** Such as "3 files where that had 200", if most are gone. Blocks stand in where files cannot be counted. */
async function describeLoss(context: Context, old: Pin, next: Pin, options: CallOptions): Promise<string | undefined> {
  const before = await countFiles(context, old, options)
  const after = before === undefined ? undefined : await countFiles(context, next, options)
  const [unit, was, is] =
    before === undefined || after === undefined ? ['block', old.blocks, next.blocks] : ['file', before, after]
  return is > 0 && is * 2 < was ? `${is} ${unit}${is === 1 ? '' : 's'} where that had ${was}` : undefined
}
