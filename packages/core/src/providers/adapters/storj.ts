import { basicAuth } from '../../net/secrets.ts'
import { collect } from '../../util/collect.ts'
import { unless } from '../../util/errors.ts'
import type { Provider } from '../provider.ts'
import { createApi } from './api.ts'
import type { StorjConfig } from './config.ts'
import { createRpc, rootsIn } from './kubo-rpc.ts'
import { SharedListing } from './shared-listing.ts'

export function createStorj(name: string, config: StorjConfig): Provider {
  const base = config.url ?? 'https://www.storj-ipfs.com'
  const authorization = basicAuth(config.username, config.password)
  const rpc = createRpc(name, createApi({ name, config, base, authorization }))
  const listing = new SharedListing(async (call) => {
    const [reply] = await collect(rpc.values<{ Keys?: object | null }>(call, 'pin/ls'))
    return new Set(rootsIn(name, reply))
  })

  return {
    limits: { maxBlockSize: 2 ** 20, expiresAfterMs: 30 * 86_400_000, idempotent: true },
    gateway: { url: base },

    async put(car, call) {
      listing.noteSent(car.root.toString())
      return { cid: await rpc.importCar(call, car), state: 'pinned' }
    },
    async status(cid, call) {
      return !listing.wasJustAbsent(cid, call) && (await listing.fresh(call)).has(cid)
        ? { cid, state: 'pinned' }
        : undefined
    },
    async *list(call) {
      for (const cid of await call.retry(() => listing.fresh(call))) yield { cid, state: 'pinned' }
    },
    async remove(cid, call) {
      await unless('not_found', collect(rpc.values(call, 'pin/rm', { query: { arg: cid } })))
    },
    check: async (call) => void (await listing.fresh(call)),
  }
}
