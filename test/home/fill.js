// Uses a home until every table has a row, and then waits, in the middle of its work, for write.js to kill it.
import { once } from 'node:events'
import { createWriteStream, existsSync, rmSync } from 'node:fs'
import { request } from 'node:http'
import { syncBuiltinESMExports } from 'node:module'
import os from 'node:os'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { identityToRecipient } from 'age-encryption'
import Database from 'libsql'
import { startIpnsRouter } from '../publish/router.js'
import { seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { contents, identity, setText } from './contents.js'
import { blocks, configText, ipnsName, ipnsRecord, optionsOf, resumableProvider, siteUrl, startSite } from './full.js'

const [library, home] = process.argv.slice(2)

// In 2020, so that every lease has run out and all work is due, whatever the clock of the machine that tests it.
const realNow = Date.now
const shift = realNow() - Date.parse('2020-01-01')
globalThis.Date = class extends Date {
  constructor(...time) {
    super(...(time.length > 0 ? time : [Date.now()]))
  }
  static now() {
    return realNow() - shift
  }
}
os.hostname = () => 'test-host'
syncBuiltinESMExports()
const carpin = await import(library)

const madeUpKey = `${'42'.repeat(32)}\n`
const files = { 'carpin.yaml': configText, 'pins.yaml': setText, 'declared.txt': contents.declared[''] }
writeTree({ ...files, 'keys/fingerprint': madeUpKey, 'service.key': madeUpKey }, home)

let paused = 0
function pause(step, name) {
  if (step === 'put' && !name.startsWith('half-')) return undefined
  paused++
  return new Promise(() => {})
}
const site = await startSite()
const options = await optionsOf(carpin, home, resumableProvider(home, pause))
const pinner = await carpin.createPinner({ ...options, retry: { attempts: 1 }, indexers: [], makeKeys: true })
const server = await carpin.createServer({ pinner, port: 0, work: false, logLevel: 'silent' })
const token = await pinner.tokens.create('test-token', { scopes: ['read', 'pin'], quota: 10_000, rate: '1000/s' })
const { url } = await server.listen()
const { owner } = token
const authorization = `Bearer ${token.secret}`
const webhook = await pinner.webhooks.create(owner, `${siteUrl}/hook`)

const ledger = new Database(join(home, 'ledger.db'))
const hasRows = (table) => ledger.prepare(`select count(*) as count from ${table}`).get().count > 0
const pinText = (name, options) => pinner.pin(Buffer.from(`the content of ${name}`), { name, ...options })

async function until(check) {
  for (let tries = 0; !(await check()); tries++) {
    if (tries === 1000) throw new Error(`This never came true: ${check}`)
    await sleep(50)
  }
}

async function announce() {
  const settings = { port: 0, work: false, logLevel: 'silent', publicUrl: siteUrl, publicReads: true }
  const announcing = await carpin.createServer({ ...settings, pinner })
  await announcing.listen()
  await until(() => existsSync(join(home, 'store', 'ipni-state')))
  await announcing.close()
}

async function publish(cid) {
  const router = await startIpnsRouter()
  const settings = { routers: [router.url], publishers: { live: { type: 'ipns' } }, makeKeys: true }
  const publishing = await carpin.createPinner({ ...options, ...settings })
  await publishing.publish(cid, { to: 'live' })
  await publishing.close()
  await router.stop()
  await until(() => hasRows('publications'))
}

/** Two versions that share a block, from a home that is not kept. */
async function fillStatic() {
  const providers = { www: { type: 'static', path: join(home, 'www') } }
  const other = await carpin.createPinner({ home: temporaryFolder(), providers, gateways: [], routers: [] })
  for (const text of ['first', 'second']) {
    const files = Object.entries({ 'both.txt': 'both', 'own.txt': text })
    await other.pin(
      files.map(([path, content]) => ({ path, content: Buffer.from(content) })),
      { name: 'www' },
    )
  }
  await other.close()
}

async function addPins() {
  const pin = (name, options) => {
    const files = Object.entries(contents[name]).map(([path, content]) => ({ path, content: Buffer.from(content) }))
    return pinner.pin(files[0].path ? files : files[0].content, { name, to: ['cold'], ...options })
  }
  await pin('local', { to: [], copies: undefined })
  await announce()
  await fillStatic()
  await pin('site', { meta: { purpose: 'test' } })
  await pin('legacy', { profile: 'unixfs-v0-2015' })
  await pin('indexed', { to: [], copies: undefined })
  // The second is thin, and borrows from the first.
  const lent = seededBytes(130 * 1024, 'lent')
  await pinner.pin(
    [
      { path: 'lent.bin', content: lent },
      { path: 'old.txt', content: Buffer.from('old') },
    ],
    { name: 'lender', to: [] },
  )
  await pinner.pin([{ path: 'lent.bin', content: lent }], { name: 'thin', to: [] })
  await pin('encrypted', { encryptTo: await identityToRecipient(identity) })
  await pinner.evict((await pin('evicted')).cid)
  const owned = await pin('owned', { owner })
  const { id } = await pinner.collections.create(owner, 'shelf', [{ pin: owned.id, name: 'owned.txt' }])
  await pinner.collections.pin(owner, id)
  await pinner.pin(seededBytes(1000, 'refused'), { name: 'refused', to: ['remote'] })
}

async function addTokens() {
  const expired = await pinner.tokens.create('expired', { expiresIn: '1h' })
  const revoked = await pinner.tokens.create('revoked', { scopes: ['admin'] })
  await pinner.tokens.revoke(revoked.id)
  await pinner.tokens.createUpload({ owner, maxSize: 1000, name: 'from-a-page' })
  return { active: token.secret, expired: expired.secret, revoked: revoked.secret }
}

function syncVersion(set, text, options) {
  writeTree({ [`${set}/pins.yaml`]: `pins:\n  ${set}: ./content.txt\n`, [`${set}/content.txt`]: text }, home)
  return pinner.sync(join(home, set, 'pins.yaml'), { name: set, ...options })
}

async function addSets() {
  for (const text of ['current', 'passed over', 'current']) await syncVersion('versions', text, { to: ['cold'] })
  await syncVersion('pruned', 'let go', { to: ['remote'] })

  const manifest = { type: 'manifest', quotum: '1000', pin: [`/ipfs/${blocks.oversized.cid}`] }
  const { cid } = await pinner.pin(Buffer.from(JSON.stringify(manifest)), { name: 'manifest', to: ['cold'] })
  const members = [{ ensname: 'member', quotum: '1000', manifest: `/ipfs/${cid}` }]
  writeTree({ 'consortium.json': JSON.stringify({ type: 'consortium', quotum: '1000', members }) }, home)
  await pinner.sync(join(home, 'consortium.json'), { name: 'consortium', to: ['cold'] })

  site.record = await ipnsRecord(cid, 2)
  await pinner.resolveName(ipnsName)
}

/** Another home's pins, at the provider `old`. */
async function addMigration() {
  const folder = temporaryFolder()
  const other = await carpin.createPinner({ home: folder, gateways: [], providers: { old: options.providers.old } })
  for (const name of ['migrated', 'half-migrated']) await other.pin(Buffer.from(`the content of ${name}`), { name })
  await other.close()
  rmSync(folder, { recursive: true })
  await pinner.migrate({ from: 'old', to: ['cold'] })
}

async function workForAWhile() {
  const job = await pinner.jobs.create(owner, [{ source: `${siteUrl}/files/done.txt` }], { to: ['cold'] })
  const stop = new AbortController()
  const working = pinner.work({ signal: stop.signal })
  await until(async () => (await pinner.jobs.get(owner, job.id)).state === 'done')
  await until(async () => (await pinner.count({ states: ['queued', 'pinning'] })) === 0)
  await until(() => hasRows('history') && hasRows('set_runs') && hasRows('audit_turns') && !hasRows('deliveries'))
  site.refused.push('/hook')
  await pinText('announced late', { owner, to: ['cold'] })
  await until(async () => (await pinner.webhooks.get(owner, webhook.id)).error)
  stop.abort()
  await working
}

async function addAuditsAndReceipts() {
  const { cid } = await pinText('lost', { to: ['cold'] })
  rmSync(join(home, 'cold', `${cid}.car`))
  await pinner.audit({ names: ['site', 'lost'], full: true })
  const { anchor } = await pinner.signReceipt()
  await pipeline(pinner.exportReceipts(), createWriteStream(join(home, 'older-receipts.car')))
  await pinner.rotateKey()
  await pinner.verifyReceipts(pinner.exportReceipts(), { anchor })
}

async function leaveWorkUnfinished() {
  site.refused.push(String(blocks['second.txt'].cid))
  const stop = new AbortController()
  const fetching = pinner.pinCid(blocks.halfFetched.cid, { name: 'staged', to: ['cold'], signal: stop.signal })
  await until(async () => (await pinner.gatewayHealth()).some(({ lastError }) => lastError?.includes('503')))
  stop.abort()
  await fetching.catch(() => {})

  await pinText('queued', { to: ['cold'], wait: false })
  const sources = [`${siteUrl}/files/waiting.txt`, `ipfs://${blocks.jobItem.cid}`].map((source) => ({ source }))
  await pinner.jobs.create(owner, sources, { to: ['cold'] })
  const { id } = await pinText('replaced', { owner, to: ['cold'] })
  const body = JSON.stringify({ cid: String(blocks.successor.cid), name: 'successor' })
  await fetch(`${url}/pins/${id}`, {
    method: 'POST',
    body,
    headers: { authorization, 'content-type': 'application/json' },
  })

  const unpinned = await pinText('unpinned', { to: ['remote'] })
  await publish(unpinned.cid)
  const never = [
    () => pinText('half-sent', { to: ['remote'] }),
    () => pinner.unpin({ id: unpinned.id }),
    () => syncVersion('pruned', 'kept', { to: ['remote'], prune: true }),
    // With a limit, even a small CAR has a share of the disk.
    () => pinner.migrate({ from: 'old', to: ['remote'], maxDisk: 1_000_000 }),
  ]
  for (const [index, start] of never.entries()) {
    start()
    await until(() => paused > index)
  }
  await until(async () => (await pinner.migrations()).some(({ running, pins }) => running && pins.arrived === 1))

  const headers = { authorization, 'content-type': 'application/octet-stream', 'content-length': 8000 }
  request(`${url}/upload`, { method: 'POST', headers }).write('the start of an upload')
  await until(() => hasRows('reservations') && hasRows('source_health'))
}

await addPins()
const tokens = await addTokens()
await addSets()
await addMigration()
await workForAWhile()
await addAuditsAndReceipts()
await leaveWorkUnfinished()
await pinner.backup(join(home, 'ledger.backup'))
process.send({ tokens, webhookKey: webhook.secret.slice('whsec_'.length) })
await once(process, 'disconnect')
process.exit(1)
