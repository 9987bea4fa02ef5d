// How what a migration has put on disk leaves it again.

import { retry } from '../../net/retry.ts'
import type { Origin } from '../../space/proof.ts'
import type { Eviction } from '../../space/types.ts'
import { parseCid } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { CarpinError } from '../../util/errors.ts'
import { scanChild } from './folder.ts'
import type { Item } from './records.ts'
import type { MovingRun, Run } from './run.ts'

/** Without a disk limit, a CAR this small is left to the store's own limit: evicting it costs more than it frees. */
const worthEvicting = 2 ** 20

/** Another process that has just sent a CAR lets go of it a moment later. */
const whileInUse = { attempts: 12, minDelayMs: 50, maxDelayMs: 5000 }

const isGone = (eviction: Eviction): boolean => eviction.evicted || eviction.reason === 'not_stored'

export async function discardStaging({ context, signal }: Run, root: string): Promise<void> {
  await (await context.store.openStaging(parseCid(root), { signal })).discard()
}

/**
 * Evicts a CAR that the run is done with, if a target's copy allows it. Otherwise the CAR stays for as long as there is
 * room, and then goes only if the source confirms that it still has the content.
 */
export async function letGo(run: MovingRun, root: string, size: number): Promise<void> {
  const { context, disk, request, signal } = run
  if (request.maxDisk === undefined && size < worthEvicting) return disk.release(root)
  const eviction = await context.space.evict(root, { signal }).catch(() => undefined)
  if (eviction && isGone(eviction)) disk.release(root)
  else disk.rest(root, size, 'spent', () => dropCar(run, root))
}

async function dropCar(run: Run, root: string): Promise<boolean> {
  const { context, signal } = run
  const drop = async (): Promise<boolean> => {
    if (isGone(await context.space.evict(root, { signal }))) return true
    const own = await collect(run.items.read({ root }))
    const origin = own[0] && originOf(run, own[0])
    if (!origin) return false
    const eviction = await context.space.evict(root, { signal, origin, mayRest: () => mayRestOnSource(run, root, own) })
    if (eviction.evicted || eviction.reason !== 'in_use') return isGone(eviction)
    throw new CarpinError('busy', `${root} is in use`, { retryable: true })
  }
  return retry(drop, { signal, policy: whileInUse })
}

/** Another pin of the root may count on the store alone. */
async function mayRestOnSource(run: Run, root: string, own: Item[]): Promise<boolean> {
  const { db } = run.context.ledger
  const pins = await db.selectFrom('pins').select(['owner', 'name']).where('root', '=', root).execute()
  const copies = await db.selectFrom('copies').select(['provider', 'damaged']).where('root', '=', root).execute()
  if (copies.some(({ provider, damaged }) => provider === run.request.from && damaged)) return false
  return pins.every((pin) => pin.owner === 'user' && own.some(({ name }) => name === pin.name))
}

/** Gateways promise nothing, so content from a bare list has none. */
function originOf(run: Run, item: Item): Origin | undefined {
  const { source, from } = run.request
  if (source.kind === 'folder')
    return { isUnchanged: async () => (await scanChild(run, item.name)).fingerprint === item.fingerprint }
  return from === undefined ? undefined : { provider: from, cid: item.cid }
}

/** Counts what earlier runs left on disk, and gives its roots, which are best taken up first. */
export async function adoptLeftovers(run: MovingRun): Promise<Set<string>> {
  const { context, disk, items, request } = run
  const roots = new Set<string>()
  for (const { key, size } of await context.store.staged()) {
    for await (const { root } of key ? items.read({ root: key }) : []) {
      disk.rest(root, size, 'paused', () => discardStaging(run, root).then(() => true))
      roots.add(root)
    }
  }
  for (const { root, size } of await items.stored(request.maxDisk === undefined ? worthEvicting : 0)) {
    disk.rest(root, size, 'paused', () => dropCar(run, root))
    roots.add(root)
  }
  return roots
}
