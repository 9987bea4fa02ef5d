// For each `{ router, cid }` from its parent, pins the CID in a new Helia node, and answers with what it then holds.
import { createHash } from 'node:crypto'
import { inspect } from 'node:util'
import { exporter } from 'ipfs-unixfs-exporter'
import { CID } from 'multiformats/cid'
import { createHelia } from '../support/helia.js'

async function pin({ router, cid }) {
  const helia = createHelia({ routers: [router] })
  await helia.start()
  try {
    await Array.fromAsync(helia.pins.add(CID.parse(cid)))
    const held = { get: (block) => helia.blockstore.get(block, { offline: true }) }
    return await hashFiles(CID.parse(cid), held)
  } finally {
    await helia.stop()
  }
}

async function hashFiles(cid, blocks, path = []) {
  const entry = await exporter(cid, blocks)
  if (entry.type !== 'directory') {
    const bytes = Buffer.concat(await Array.fromAsync(entry.content()))
    return { [path.join('/')]: createHash('sha256').update(bytes).digest('hex') }
  }
  const files = {}
  for await (const child of entry.entries())
    Object.assign(files, await hashFiles(child.cid, blocks, [...path, child.name]))
  return files
}

process.on('message', async (asked) => {
  process.send(await pin(asked).catch((error) => ({ error: inspect(error) })))
})
