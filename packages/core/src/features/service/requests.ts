import { createHash } from 'node:crypto'
import { base58btc } from 'multiformats/bases/base58'
import type { Database } from '../../ledger/ledger.ts'
import { upsert } from '../../ledger/upsert.ts'
import type { Chore } from '../../ledger/work/chore.ts'
import { nextTry } from '../../net/retry.ts'
import type { Pin } from '../../pins/pin.ts'
import { changeOwner, pinRows } from '../../pins/queries.ts'
import { parseCid, rootKey } from '../../util/cid.ts'
import type { Context } from '../context.ts'
import type { ServiceContext } from './context.ts'
import { guardOrigins } from './guard.ts'
import { asKey, noSuch, realOwner, replacedOwner } from './owners.ts'
import { limitFor } from './quota.ts'

const maxDelegates = 20
const maxOrigins = 20
/** Each may cost a lookup. */
const maxOriginsChecked = 100
const keepMs = 60_000
const keepFailureMs = 5000
const askTimeoutMs = 5000
const holdPolicy = { attempts: Number.POSITIVE_INFINITY, minDelayMs: 5000, maxDelayMs: 3_600_000 }
/** The API has no flags, so a caller insists on a replacement in the new pin's meta. */
const forceMetaKey = 'carpin-force'

/** The Pinning Service API's pin object. */
export interface PinRequest {
  cid: string
  name?: string | undefined
  /** Multiaddrs. One whose address the guard refuses is kept as `/p2p/PEER` alone. At most 20 are kept. */
  origins?: string[] | undefined
  meta?: Record<string, string> | undefined
}

/** Pins as a pinning service's callers ask for them: each request is a pin of its own, and `work` sees it through. */
export interface PinRequests {
  add(owner: string, request: PinRequest): Promise<Pin>
  /** The old pin leaves the owner's list at once, and keeps its content until the new one is pinned or removed. */
  replace(owner: string, id: string, request: PinRequest): Promise<Pin>
  /** The multiaddrs that a caller should connect to. There is always at least one. */
  delegates(): Promise<string[]>
}

export function createRequests(context: ServiceContext): PinRequests {
  const { pins, ledger, chores, guard } = context

  async function add(owner: string, { cid, name, meta, origins = [] }: PinRequest): Promise<Pin> {
    const root = parseCid(cid)
    pins.check({ name, meta, origins: origins.slice(0, maxOrigins) })
    await limitFor(ledger, owner, rootKey(root))
    // The specification allows 20, but Kubo sends all of its addresses, the local ones first.
    const allowed = await guardOrigins(origins.slice(0, maxOriginsChecked), guard)
    return pins.want(root, { owner, name, meta, distinct: true, origins: allowed.slice(0, maxOrigins) })
  }

  async function replace(owner: string, id: string, request: PinRequest): Promise<Pin> {
    if ((await pins.get(asKey(id)))?.owner !== owner) throw noSuch('pin', id)
    const pin = await add(owner, request)
    if (!(await ledger.transaction((db) => retire(db, owner, id, pin.id)))) {
      // Another request replaced or removed it first.
      await pins.drop([pin.id], { wait: false })
      throw noSuch('pin', id)
    }
    await ledger.durable()
    chores.wake('replace')
    return pin
  }

  return { add, replace, delegates: createDelegates(context) }
}

/** Takes a pin off its owner's list, to be removed once `newId` is pinned or gone. False if it is not on the list. */
export async function retire(db: Database, owner: string, oldId: string, newId: string): Promise<boolean> {
  if (!(await changeOwner(db, oldId, owner, replacedOwner(owner)))) return false
  await upsert(db, 'replacements', { old_id: oldId }, { new_id: newId })
  // What waited for the old pin now waits for the new one, or removing a pin in between would let it go early.
  await db.updateTable('replacements').set({ new_id: newId }).where('new_id', '=', oldId).execute()
  await db
    .updateTable('collection_members')
    .set({ pin_id: newId, link_size: null })
    .where('pin_id', '=', oldId)
    .execute()
  return true
}

export function replaceChore(context: Context): Chore {
  const { ledger, pins } = context
  const { db } = ledger
  const ready = db
    .selectFrom('replacements')
    .leftJoin(pinRows(db), 'pin.id', 'replacements.new_id')
    .select(['old_id', 'pin.id as new_id'])
    .where((eb) => eb.or([eb('pin.id', 'is', null), eb('pin.state', '=', 'pinned')]))
  /** By the old pin's id. A hold ends early if the new pin is replaced or removed. */
  const holds = new Map<string, { newId: string; until: number; tries: number }>()

  async function whyStay(old: Pin, next: Pin, signal: AbortSignal): Promise<string | undefined> {
    // The ledger has it as pinned, but a copy may be in doubt.
    if (next.state !== 'pinned') return "the new version's copies are not confirmed"
    if (next.meta[forceMetaKey] === 'true') return undefined
    const { whyKeep, whyOutOfReach } = await import('../versions.ts')
    return (await whyOutOfReach(context, old.id)) ?? whyKeep(context, old, next, { signal })
  }

  async function mustStay(old: Pin, newId: string | null, signal: AbortSignal): Promise<boolean> {
    const next = newId === null ? undefined : await pins.get(newId)
    if (!next) return false
    const reason = await whyStay(old, next, signal)
    if (reason === undefined) return false
    const last = holds.get(old.id)
    const tries = last?.newId === next.id ? last.tries + 1 : 0
    holds.set(old.id, { newId: next.id, tries, until: nextTry(holdPolicy, tries + 1, { retryable: true }) ?? 0 })
    if (tries === 0) {
      context.notify({ level: 'warn', message: `${old.cid} stays pinned though ${next.cid} replaces it: ${reason}.` })
    }
    return true
  }

  return {
    kind: 'replace',
    concurrency: 4,
    async due(limit) {
      const rows = await ready.limit(limit + holds.size).execute()
      const free = rows.filter(({ old_id, new_id }) => {
        const hold = holds.get(old_id)
        return hold?.newId !== new_id || hold.until <= Date.now()
      })
      return free.slice(0, limit).map((row) => row.old_id)
    },
    async run(id, signal) {
      const row = await ready.where('old_id', '=', id).executeTakeFirst()
      if (!row) return
      const old = await pins.get(id)
      // Uploading the same content under the same name again gives the pin back to its owner.
      if (old && old.owner !== realOwner(old.owner)) {
        if (await mustStay(old, row.new_id, signal)) return
        await pins.drop([id], { wait: false, signal })
      }
      await db.deleteFrom('replacements').where('old_id', '=', id).execute()
      holds.delete(id)
    },
  }
}

/** The API demands a delegate, and Kubo's client a peer id in it. This one is the hash of no key, and has no address. */
function nobody(): string {
  const digest = createHash('sha256').update('carpin has no delegate').digest()
  return `/p2p/${base58btc.baseEncode(Buffer.concat([Buffer.of(0x12, 0x20), digest]))}`
}

async function askNodes({ providers, calls }: ServiceContext): Promise<string[]> {
  const nodes = [...providers].filter(([, provider]) => provider.fetchCar && provider.origins)
  const addresses = nodes.map(([name]) =>
    calls
      .run(name, async (provider, call) => (await provider.origins?.(call)) ?? [], {
        signal: AbortSignal.timeout(askTimeoutMs),
        policy: { attempts: 1, minDelayMs: 0, maxDelayMs: 0 },
      })
      .catch(() => []),
  )
  return [...new Set((await Promise.all(addresses)).flat())].slice(0, maxDelegates)
}

/** Only the first call waits for the nodes, so one that hangs does not slow every request. */
function createDelegates(context: ServiceContext): () => Promise<string[]> {
  let known: Promise<string[]> | undefined
  let staleAt = Number.POSITIVE_INFINITY

  async function refresh(): Promise<string[]> {
    staleAt = Number.POSITIVE_INFINITY
    const found = context.settings.delegates ?? (await askNodes(context))
    const delegates = found.length > 0 ? found : [nobody()]
    known = Promise.resolve(delegates)
    staleAt = Date.now() + (found.length > 0 ? keepMs : keepFailureMs)
    return delegates
  }
  return () => {
    known ??= refresh()
    if (Date.now() > staleAt) void refresh()
    return known
  }
}
