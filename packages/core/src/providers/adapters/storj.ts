import { basicAuth } from '../../net/secrets.ts'
import { collect } from '../../util/collect.ts'
import { unless } from '../../util/errors.ts'
import type { Provider, ProviderCall } from '../provider.ts'
import { createApi } from './api.ts'
import type { StorjConfig } from './config.ts'
import { createRpc, rootsIn } from './kubo-rpc.ts'

/** A listing at least this long is worth remembering, for this many milliseconds. */
const costlyListing = 100
const rememberedMs = 30_000

interface Listing {
  cids: Set<string>
  /** Its place among the listings begun. */
  turn: number
  begun: number
}

export function createStorj(name: string, config: StorjConfig): Provider {
  const base = config.url ?? 'https://www.storj-ipfs.com'
  const authorization = basicAuth(config.username, config.password)
  const rpc = createRpc(name, createApi({ name, config, base, authorization }))
  const sent = new Set<string>()
  let turns = 0
  let latest: Listing | undefined
  let running: Promise<void> | undefined

  async function readListing(call: ProviderCall): Promise<void> {
    const [turn, begun] = [++turns, Date.now()]
    const [reply] = await collect(rpc.values<{ Keys?: object | null }>(call, 'pin/ls'))
    latest = { cids: new Set(rootsIn(name, reply)), turn, begun }
  }

  /** A listing begun after this call. Calls that wait together share one. */
  async function freshListing(call: ProviderCall): Promise<Set<string>> {
    const asked = turns
    while (!latest || latest.turn <= asked) {
      call.signal.throwIfAborted()
      if (running) {
        await running.catch(() => {})
        continue
      }
      running = readListing(call).finally(() => {
        running = undefined
      })
      await running
    }
    return latest.cids
  }

  /**
   * Storj can only list everything. An outdated "absent" costs at worst an upload, which cannot make a second pin,
   * so a recent listing may give that answer for a root that we have not sent. "Pinned" is never remembered.
   */
  function wasJustAbsent(cid: string): boolean {
    if (!latest || latest.cids.size < costlyListing || Date.now() - latest.begun > rememberedMs) return false
    return !latest.cids.has(cid) && !sent.has(cid)
  }

  return {
    limits: { maxBlockSize: 2 ** 20, expiresAfterMs: 30 * 86_400_000, idempotent: true },
    gateway: { url: base },

    async put(car, call) {
      sent.add(car.root.toString())
      return { cid: await rpc.importCar(call, car), state: 'pinned' }
    },
    async status(cid, call) {
      return !wasJustAbsent(cid) && (await freshListing(call)).has(cid) ? { cid, state: 'pinned' } : undefined
    },
    async *list(call) {
      for (const cid of await call.retry(() => freshListing(call))) yield { cid, state: 'pinned' }
    },
    async remove(cid, call) {
      await unless('not_found', collect(rpc.values(call, 'pin/rm', { query: { arg: cid } })))
    },
    check: async (call) => void (await freshListing(call)),
  }
}
