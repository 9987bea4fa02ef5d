// Storacha's real upload service, on the in-memory stores and storage nodes that its package ships for tests.
import http from 'node:http'
import { create } from '@storacha/client'
import * as ed25519 from '@storacha/client/principal/ed25519'
import { StoreMemory } from '@storacha/client/stores/memory'
import { cleanupContext, createContext } from '@storacha/upload-api/test/context'
import { createSpace } from '@storacha/upload-api/test/utils'
import { base58btc } from 'multiformats/bases/base58'
import { carOf } from './dags.js'

/** Left to itself the package listens on every interface, or falls back on fixed ports. */
const loopbackHttp = (onRequest) => ({
  createServer(handler) {
    const server = http.createServer(handler).on('request', onRequest)
    const listen = server.listen.bind(server)
    return Object.assign(server, { listen: (ready) => listen(0, '127.0.0.1', ready) })
  },
})

/** The delegations among the package's own parts last 30 seconds from when they are made, so they are made tomorrow. */
async function createLastingContext(options) {
  const { now } = Date
  Date.now = () => now() + 86_400_000
  try {
    return await createContext(options)
  } finally {
    Date.now = now
  }
}

/** `onRequest` sees each request to a storage node or an indexer. */
export async function startUploadService({ onRequest = () => {} } = {}) {
  const context = await createLastingContext({ http: loopbackHttp(onRequest) })
  const { connection, service, agentStore } = context

  return {
    context,
    did: service.did(),
    /** Answers `{ headers, body }` with `{ status, headers, body }`. */
    invoke: (message) => connection.channel.request(message),

    /** The message that holds a task's receipt. */
    receipt(task) {
      const { index, store } = agentStore.model
      const message = store[index[`/${task}/receipt/`]?.[0].at]
      return message && carOf([message.roots[0].cid], [...message.blocks.values()])
    },

    /** The bytes of a shard, if the space still has it. */
    async shard(space, link) {
      if ((await context.registry.find(space, link.multihash)).error) return undefined
      const name = base58btc.encode(link.multihash.bytes)
      for (const node of context.storageProviders) {
        const response = await fetch(`http://127.0.0.1:${node.server.address().port}/${name}/${name}.blob`)
        if (response.ok) return Buffer.from(await response.arrayBuffer())
      }
      return undefined
    },

    /** A new space with a plan. `grant` delegates it to a new agent, as `storacha delegation create` does. */
    async makeSpace() {
      const principal = await ed25519.generate()
      const { space, delegation } = await createSpace(principal, service, connection, 'owner@example.com')
      const owner = await create({
        principal,
        store: new StoreMemory(),
        serviceConf: { access: connection, upload: connection, filecoin: connection, gateway: connection },
        receiptsEndpoint: new URL('http://127.0.0.1:9'),
      })
      await owner.addSpace(delegation)
      return {
        did: space.did(),
        async grant(abilities = ['space/*', 'upload/*'], options = {}) {
          const agent = await ed25519.generate()
          const granted = await owner.createDelegation(agent, abilities, {
            expiration: Number.POSITIVE_INFINITY,
            ...options,
          })
          return { agentKey: ed25519.format(agent), granted, archive: Buffer.from((await granted.archive()).ok) }
        },
      }
    },

    stop: () => cleanupContext(context),
  }
}
