// Writes test/fixtures/NAME, a small home that every later version must open: npm run home-fixture -- NAME
// A released one never changes. When a stored format does, add another.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { identityToRecipient } from 'age-encryption'
import Database from 'libsql'
import { createPinner, loadConfig } from '../../dist/index.js'
import { repository, temporaryFolder, writeTree } from '../support/files.js'
import { configText, contents, fixturePath, identity, setText } from './contents.js'

const testKey = 'TEST KEY: it is public, and protects nothing.\n'

async function fill(pinner, home) {
  const pin = (name, options) => {
    const files = Object.entries(contents[name]).map(([path, content]) => ({ path, content: Buffer.from(content) }))
    return pinner.pin(files[0].path ? files : files[0].content, { name, ...options })
  }
  const token = await pinner.tokens.create('test-token', { scopes: ['read', 'pin'], quota: 10_000 })
  await pin('local', { to: [] })
  await pin('site', { meta: { purpose: 'test' } })
  await pin('legacy', { profile: 'unixfs-v0-2015' })
  await pin('indexed', { to: [] })
  await pin('encrypted', { encryptTo: await identityToRecipient(identity) })
  const owned = await pin('owned', { owner: token.owner })
  const { evicted } = await pinner.evict((await pin('evicted')).cid)
  if (!evicted || !(await pinner.sync('team')).ok) throw new Error('The eviction or the sync failed')
  const collection = await pinner.collections.create(token.owner, 'shelf', [{ pin: owned.id, name: 'owned.txt' }])
  await pinner.audit({ names: ['site'], full: true })
  const receipt = await pinner.signReceipt()
  await pinner.backup(join(home, 'ledger.backup'))

  const [pins, audits] = [[], []]
  for await (const listed of pinner.list()) pins.push(listed)
  for await (const audit of pinner.audits()) audits.push(audit)
  const tokens = await pinner.tokens.list()
  return { pins, audits, tokens, tokenSecret: token.secret, collection, receipt }
}

/** Takes out what is large or belongs to this machine, and which carpin makes again when it is missing. */
function tidy(home) {
  const ledger = new Database(join(home, 'ledger.db'))
  ledger.exec('vacuum; pragma wal_checkpoint(truncate)')
  ledger.close()
  for (const name of ['reserve', 'directories', 'store/tmp', 'ledger.db-wal', 'ledger.db-shm']) {
    rmSync(join(home, name), { recursive: true, force: true })
  }
  for (const name of readdirSync(home, { recursive: true })) {
    const path = join(home, name)
    if (!statSync(path).isFile()) continue
    // A PEM reader skips what comes before the key.
    if (name.endsWith('.pem')) writeFileSync(path, testKey + readFileSync(path, 'utf8'))
    const found = [home, repository, `${hostname()} `].find((text) => readFileSync(path).includes(text))
    if (found) throw new Error(`${name} holds ${found}`)
  }
}

const [name] = process.argv.slice(2)
if (!/^home-v\d+$/.test(name)) throw new Error('Name the fixture, as in: npm run home-fixture -- home-v2')
const target = fixturePath(name)
if (existsSync(target)) throw new Error(`${target} exists. Remove it only if no release has had it.`)

const home = temporaryFolder()
try {
  mkdirSync(join(home, 'cold'))
  const files = { 'pins.yaml': setText, 'declared.txt': contents.declared[''], 'keys/fingerprint': testKey }
  writeTree({ 'carpin.yaml': configText, ...files }, home)
  const pinner = await createPinner(await loadConfig({ home, cwd: home, env: {} }))
  const expected = await fill(pinner, home).finally(() => pinner.close())
  writeFileSync(join(home, 'expected.json'), `${JSON.stringify(expected, undefined, 2)}\n`)
  tidy(home)
  cpSync(home, target, { recursive: true })
} finally {
  rmSync(home, { recursive: true, force: true })
}
