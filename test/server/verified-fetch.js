// Reads each URL through one gateway with @helia/verified-fetch, and prints its status and the hash of its body.
import { createHash } from 'node:crypto'
import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { createVerifiedFetchWithHelia } from '@helia/verified-fetch'

const [gateway, ...urls] = process.argv.slice(2)

// The usual factory starts libp2p, so the node is put together from the package's own dependencies: HTTP alone.
const require = createRequire(realpathSync(fileURLToPath(import.meta.resolve('@helia/verified-fetch'))))
const { createHeliaLight } = require('helia')
const { withHTTP } = require('@helia/http')
const dns = { query: () => Promise.reject(new Error('There is no DNS here')) }
const helia = withHTTP(createHeliaLight({ dns }), {
  delegatedRouters: [],
  recursiveGateways: [gateway],
  allowInsecure: true,
  allowLocal: true,
})
// Helia waits for ever on an empty list of routers before it turns to its gateways, so it gets one that knows nobody.
helia.addRouter({ name: 'nobody', async *findProviders() {} })
await helia.start()

const verifiedFetch = await createVerifiedFetchWithHelia(helia)
for (const url of urls) {
  const response = await verifiedFetch(url)
  const hash = createHash('sha256').update(await response.bytes())
  console.log(response.status, hash.digest('hex'))
}
await helia.stop()
