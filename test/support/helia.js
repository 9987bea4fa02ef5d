// Helia with HTTP alone. It needs Node 22 or later, so only scripts that run under `nodeLts` import this.
import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'

// The usual factory starts libp2p, so the node is put together from the dependencies of @helia/verified-fetch.
const require = createRequire(realpathSync(fileURLToPath(import.meta.resolve('@helia/verified-fetch'))))
const { createHeliaLight } = require('helia')
const { withHTTP } = require('@helia/http')

/** Not yet started. It knows only the routers and gateways that it is given, and no DNS. */
export function createHelia({ routers = [], gateways = [], allowInsecure = false }) {
  const dns = { query: () => Promise.reject(new Error('There is no DNS here')) }
  const options = { delegatedRouters: routers, recursiveGateways: gateways, allowInsecure, allowLocal: true }
  return withHTTP(createHeliaLight({ dns }), options)
}
