// Reads each URL through one gateway with @helia/verified-fetch, and prints its status and the hash of its body.
import { createHash } from 'node:crypto'
import { createVerifiedFetchWithHelia } from '@helia/verified-fetch'
import { createHelia } from '../support/helia.js'

const [gateway, ...urls] = process.argv.slice(2)

const helia = createHelia({ gateways: [gateway], allowInsecure: true })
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
