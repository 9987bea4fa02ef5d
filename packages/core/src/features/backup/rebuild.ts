import { asPinName } from '../../pins/name.ts'
import { stampedNames } from '../../pins/stamp.ts'
import { findProvider } from '../../providers/calls.ts'
import { parseCid, rootKey, tryParseCid } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { toCarpinError } from '../../util/errors.ts'
import { mapLimited } from '../../util/map-limited.ts'
import type { Context } from '../context.ts'
import { forgetUnwantedRoots } from './backup.ts'
import type { RebuildOptions, RebuildResult } from './types.ts'

interface Found {
  cid: string
  name: string
  /** The names that its stamps give, each with its sequence. */
  versions: Map<string, number>
  /** The earliest that any provider has, since a copy that was made later says nothing of the versions' order. */
  created?: number | undefined
  size?: number | undefined
  /** Each holder, with the root as it spells it. */
  copies: Map<string, string>
}

/** Enough for their commits to share a sync. */
const pinsAtOnce = 32

/**
 * Nobody knows any more who made the copies that it finds, so they count as there before carpin, and only an explicit
 * unpin removes them.
 */
export async function rebuild(context: Context, options: RebuildOptions): Promise<RebuildResult> {
  const names = options.providers ?? [...context.providers.keys()]
  for (const name of names) findProvider(context.providers, name)
  const problems: string[] = []
  let listing: Promise<Map<string, Found>> | undefined
  let recovered = 0
  const unlisted: string[] = []
  const listed = (): Promise<Map<string, Found>> => {
    listing ??= listProviders(context, names, problems, options.signal)
    return listing
  }
  const adopt = async (root: Found): Promise<void> => {
    options.signal?.throwIfAborted()
    if (!(await recover(context, root))) return
    recovered++
    if (root.copies.size === 0) unlisted.push(root.cid)
  }

  async function adoptInOrder(versions: Found[]): Promise<void> {
    for (const root of versions) {
      await adopt(root).catch((error: unknown) => {
        options.signal?.throwIfAborted()
        problems.push(`Cannot recover ${root.cid}: ${toCarpinError(error).message}`)
      })
    }
  }

  if (!options.storeOnly) await mapLimited(versionsIn(await listed()), pinsAtOnce, adoptInOrder)
  const scan = await context.store.rebuild({
    ...options,
    // The other ledger may want what this one has let go of. A root with no row is found anew, and given a pin.
    beforeTakeOver: () => forgetUnwantedRoots(context.ledger.db),
    // The pin comes first: a CAR that is recorded and has none is garbage.
    beforeAdopt: async (cid) =>
      adopt(
        (await listed()).get(rootKey(cid)) ?? { cid: cid.toString(), name: '', versions: new Map(), copies: new Map() },
      ),
  })
  for (const cid of unlisted) {
    // Wanted afresh now that the store is known, the pin is whole if its CAR is there, and else waits for a fetch.
    const { stored } = await context.pins.want(parseCid(cid), { to: [] })
    if (!stored) problems.push(`${cid} is not whole in the store, and no provider lists it`)
  }
  await markLocalPins(context)
  await context.ledger.durable()
  problems.push(...scan.damaged.map(({ name, reason }) => `${name} is damaged: ${reason}`))
  return { roots: scan.cars + scan.blockLists, recovered, problems }
}

/** A pin that counts on the store alone follows what was just found there. */
async function markLocalPins({ pins, store, notify }: Context): Promise<void> {
  const missing = 'a rebuild did not find its CAR'
  for await (const { id, cid, state, stored, storeLoss, wantedCopies } of pins.list()) {
    if (storeLoss === missing && (await store.describe(cid))?.stored) await pins.markStored(cid, null)
    else if (state === 'queued' && wantedCopies === 0 && stored) await pins.settle(id, {})
    else if (state === 'pinned' && wantedCopies === 0 && !stored) {
      await pins.markStored(cid, missing)
      notify({ level: 'warn', message: `${cid} was pinned only here, and the store does not have it` })
    }
  }
}

/** The roots of each name, oldest first. */
function versionsIn(found: Map<string, Found>): Found[][] {
  const byName = new Map<string | Found, Found[]>()
  const now = Date.now()
  for (const root of [...found.values()].sort((a, b) => (a.created ?? now) - (b.created ?? now))) {
    const versions = byName.get(root.name || root) ?? []
    versions.push(root)
    byName.set(root.name || root, versions)
  }
  return [...byName.values()]
}

async function listProviders(
  { calls }: Context,
  names: string[],
  problems: string[],
  signal?: AbortSignal,
): Promise<Map<string, Found>> {
  const found = new Map<string, Found>()
  for (const name of names) {
    const { provider, call } = calls.open(name, signal)
    try {
      for await (const remote of provider.list({ ...call, withStamps: true })) {
        const cid = remote.state === 'pinned' ? tryParseCid(remote.cid) : undefined
        if (!cid) continue
        const root: Found = found.get(rootKey(cid)) ?? {
          cid: remote.cid,
          name: '',
          versions: new Map(),
          copies: new Map(),
        }
        root.name ||= asPinName(remote.name ?? '')
        for (const [stamped, sequence] of stampedNames(remote)) {
          root.versions.set(stamped, Math.max(sequence, root.versions.get(stamped) ?? 0))
        }
        const created = remote.created?.getTime() ?? 0
        if (created > 0) root.created = Math.min(created, root.created ?? created)
        if (Number.isSafeInteger(remote.size) && Number(remote.size) > 0) root.size ??= remote.size
        root.copies.set(name, remote.cid)
        found.set(rootKey(cid), root)
      }
    } catch (error) {
      call.signal.throwIfAborted()
      problems.push(`Cannot list ${name}: ${toCarpinError(error).message}`)
    }
  }
  return found
}

/** True if it made a pin. One that an earlier rebuild made gains the copies found since; any other is left alone. */
async function recover({ pins }: Context, { cid, name, versions, created, size, copies }: Found): Promise<boolean> {
  const earlier = await collect(pins.list({ cids: [cid] }))
  const [existing] = earlier
  if (existing && !existing.meta.recovered) return false
  const isKnown = (provider: string): boolean =>
    existing?.copies.some((copy) => copy.provider === provider && copy.state === 'pinned') === true
  const to = [...copies.keys()].filter((provider) => !isKnown(provider))
  if (existing && to.length === 0) return false
  const names = existing ? earlier.filter(({ meta }) => meta.recovered).map((pin) => pin.name) : [...versions.keys()]
  for (const each of names.length > 0 ? names : [name]) {
    const sequence = versions.get(each)
    const date = created ?? sequence
    await pins.want(parseCid(cid), {
      name: each,
      to,
      content: { from: 'elsewhere' },
      meta: { recovered: 'true' },
      // A date in the future would keep it newer than the next version.
      listed: { created: date && Math.min(date, Date.now()), size, sequence },
    })
  }
  for (const provider of to)
    await pins.markCopy(cid, provider, { state: 'pinned', cid: copies.get(provider), untested: true })
  return !existing
}
