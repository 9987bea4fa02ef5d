import { asPinName } from '../../pins/name.ts'
import { findProvider } from '../../providers/calls.ts'
import { parseCid, rootKey, tryParseCid } from '../../util/cid.ts'
import { toCarpinError } from '../../util/errors.ts'
import { mapLimited } from '../../util/map-limited.ts'
import type { Context } from '../context.ts'
import type { RebuildOptions, RebuildResult } from './types.ts'

interface Found {
  cid: string
  name: string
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

  const scan = await context.store.rebuild({
    ...options,
    // The pin comes first: a CAR that is recorded and has none is garbage.
    beforeAdopt: async (cid) =>
      adopt((await listed()).get(rootKey(cid)) ?? { cid: cid.toString(), name: '', copies: new Map() }),
  })
  if (!options.storeOnly) await mapLimited((await listed()).values(), pinsAtOnce, adopt)
  for (const cid of unlisted) {
    if ((await context.store.describe(cid))?.stored) continue
    // Wanted afresh, the pin waits for a fetch rather than claim to be whole.
    await context.pins.want(parseCid(cid), { to: [] })
    problems.push(`${cid} was evicted, and no provider lists it`)
  }
  await context.ledger.durable()
  problems.push(...scan.damaged.map(({ name, reason }) => `${name} is damaged: ${reason}`))
  return { roots: scan.cars + scan.blockLists, recovered, problems }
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
      for await (const remote of provider.list(call)) {
        const cid = remote.state === 'pinned' ? tryParseCid(remote.cid) : undefined
        if (!cid) continue
        const root = found.get(rootKey(cid)) ?? { cid: remote.cid, name: '', copies: new Map() }
        root.name ||= asPinName(remote.name ?? '')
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
async function recover({ pins }: Context, { cid, name, copies }: Found): Promise<boolean> {
  const existing = await pins.first({ cids: [cid] })
  if (existing && !existing.meta.recovered) return false
  const isKnown = (provider: string): boolean =>
    existing?.copies.some((copy) => copy.provider === provider && copy.state === 'pinned') === true
  const to = [...copies.keys()].filter((provider) => !isKnown(provider))
  if (existing && to.length === 0) return false
  await pins.want(parseCid(cid), {
    name: existing?.name ?? name,
    to,
    content: { from: 'elsewhere' },
    meta: { recovered: 'true' },
  })
  for (const provider of to)
    await pins.markCopy(cid, provider, { state: 'pinned', cid: copies.get(provider), untested: true })
  return !existing
}
