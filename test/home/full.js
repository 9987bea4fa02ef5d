// What a full home needs around it, the same when it is written and when it is tested. Its keys protect nothing.
import { createPrivateKey, createPublicKey, sign } from 'node:crypto'
import { once } from 'node:events'
import { appendFileSync, existsSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createIPNSRecord, marshalIPNSRecord } from 'ipns'
import { base36 } from 'multiformats/bases/base36'
import { CID } from 'multiformats/cid'
import { identity } from 'multiformats/hashes/identity'
import { blockOf, folderOf } from '../support/dags.js'
import { collect, seededBytes } from '../support/files.js'

/** The ledger seals the URLs of webhooks and jobs, so this cannot change. It is below the ports that systems hand out. */
const sitePort = 29_879
export const siteUrl = `http://127.0.0.1:${sitePort}`

export const configText = `providers:
  cold: { type: directory, path: cold, limits: { rate: { requests: 1000, per: 1s } } }
  old: { type: directory, path: old }
copies: 1
sets:
  team: { source: pins.yaml, to: [cold] }
gateways: ["${siteUrl}"]
service: { allowAddresses: [127.0.0.1] }
`

const halves = { 'first.txt': blockOf('the half that came'), 'second.txt': blockOf('the half that was awaited') }

/** What the site serves as a gateway. */
export const blocks = {
  ...halves,
  halfFetched: folderOf(halves),
  successor: blockOf('takes the place of another pin'),
  jobItem: blockOf('a job names this by its CID'),
  oversized: blockOf(seededBytes(2000, 'oversized')),
}

const nameKey = createPrivateKey({
  key: Buffer.from(`302e020100300506032b657004220420${'42'.repeat(32)}`, 'hex'),
  format: 'der',
  type: 'pkcs8',
})
const publicKey = createPublicKey(nameKey).export({ format: 'der', type: 'spki' }).subarray(-32)
export const ipnsName = CID.createV1(0x72, identity.digest(Uint8Array.of(8, 1, 18, 32, ...publicKey))).toString(base36)

/** A record of `ipnsName` that holds for two centuries. */
export async function ipnsRecord(cid, sequence) {
  const signer = { type: 'Ed25519', sign: (bytes) => sign(null, bytes, nameKey) }
  return marshalIPNSRecord(await createIPNSRecord(signer, `/ipfs/${cid}`, sequence, 200 * 365 * 86_400_000))
}

/** A gateway, a host of files and a receiver of webhooks. It answers 503 where a URL holds a text in `refused`. */
export async function startSite() {
  const site = { asked: [], events: [], refused: [], record: undefined }
  const server = createServer(async (request, response) => {
    const { url, headers } = request
    const body = String(await collect(request))
    site.asked.push(url)
    const send = (type, bytes) => response.writeHead(200, { 'content-type': type }).end(bytes)
    const block = Object.values(blocks).find(({ cid }) => url.startsWith(`/ipfs/${cid}`))
    if (site.refused.some((text) => url.includes(text))) return response.writeHead(503).end()
    if (url === '/hook') {
      site.events.push({ headers, body })
      return response.end()
    }
    if (url.startsWith('/files/')) return send('text/plain', `downloaded from ${url}`)
    if (url.startsWith('/ipns/') && site.record) return send('application/vnd.ipfs.ipns-record', site.record)
    if (block) return send('application/vnd.ipld.raw', block.bytes)
    response.writeHead(404).end()
  })
  // Another run of the tests may have the port.
  while (!server.listening) {
    await once(server.listen(sitePort, '127.0.0.1'), 'listening').catch((error) => {
      if (error.code !== 'EADDRINUSE') throw error
      return sleep(500)
    })
  }
  return Object.assign(site, { stop: () => server.close().closeAllConnections() })
}

/**
 * A provider in the home's folder `remote`, which saves a checkpoint halfway through an upload. The built-in types save
 * their first only after megabytes. `pause(step, name)` may hold an upload there, or a removal, and `resumed` has the
 * checkpoints that it was given.
 */
export function resumableProvider(home, pause = () => {}) {
  const pathOf = (cid, ending) => join(home, 'remote', `${cid}.${ending}`)
  const status = async (cid) => (existsSync(pathOf(cid, 'car')) ? { cid, state: 'pinned' } : undefined)
  const resumed = []
  return {
    resumed,
    status,
    limits: { maxCarSize: 1000, concurrency: 8 },
    async put(car, { name, checkpoint, saveCheckpoint }) {
      const cid = String(car.root)
      const half = Number(checkpoint ?? car.size >> 1)
      if (checkpoint) resumed.push(name)
      else {
        writeFileSync(pathOf(cid, 'part'), await collect(car.read({ start: 0, end: half })))
        await saveCheckpoint(String(half))
        await pause('put', name)
      }
      appendFileSync(pathOf(cid, 'part'), await collect(car.read({ start: half })))
      renameSync(pathOf(cid, 'part'), pathOf(cid, 'car'))
      return status(cid)
    },
    async remove(cid) {
      await pause('remove')
      rmSync(pathOf(cid, 'car'), { force: true })
    },
    async *list() {
      const cars = readdirSync(join(home, 'remote')).filter((file) => file.endsWith('.car'))
      for (const file of cars) yield status(file.replace('.car', ''))
    },
  }
}

/** The home's own configuration, with the provider that a file cannot name. */
export async function optionsOf({ loadConfig }, home, remote = resumableProvider(home)) {
  const config = await loadConfig({ home, cwd: home, env: {} })
  return { ...config, providers: { ...config.providers, remote } }
}

async function all(items) {
  const list = []
  for await (const item of items) list.push(item)
  return list
}

/** All that the public API tells of the ledger without asking anyone, as JSON would give it. */
export async function readEverything(pinner) {
  const tokens = await pinner.tokens.list()
  const { owner } = tokens.find(({ name }) => name === 'test-token')
  const inFull = async (kind) => Promise.all((await kind.list(owner)).map(({ id }) => kind.get(owner, id)))
  const withItems = async (migration) => ({ ...migration, items: await all(pinner.migrationItems(migration.id)) })
  const everything = {
    pins: await all(pinner.list()),
    audits: await all(pinner.audits()),
    migrations: await Promise.all((await pinner.migrations()).map(withItems)),
    tokens,
    usage: await pinner.usage(owner),
    jobs: await inFull(pinner.jobs),
    collections: await inFull(pinner.collections),
    webhooks: await inFull(pinner.webhooks),
    keys: (await pinner.keys()).map(({ file: _, ...key }) => key),
    receipt: await pinner.lastReceipt(),
    gateways: await pinner.gatewayHealth(),
    name: (await pinner.resolveName(ipnsName, { offline: true })).path,
  }
  return JSON.parse(JSON.stringify(everything))
}
