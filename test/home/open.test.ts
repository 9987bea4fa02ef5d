// The first kept home, which is at rest, must open with everything in it. Later ones are named in full.test.ts.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { loadConfig, parseCid, restore, verifyReceipts } from '@carpin/core'
import { identityToRecipient } from 'age-encryption'
import { describe, expect, test } from 'vitest'
import { collect, temporaryFolder } from '../support/files.js'
import { listOf, openPinner } from '../support/pinner.js'
import { startServer } from '../support/server.js'
import { contents, fixturePath, identity } from './contents.js'

describe.each(['home-v1'])('%s', (fixture) => {
  const expected = JSON.parse(readFileSync(join(fixturePath(fixture), 'expected.json'), 'utf8'))
  const pins = Object.fromEntries(expected.pins.map((pin) => [pin.name, pin]))

  function copy() {
    const home = temporaryFolder()
    cpSync(fixturePath(fixture), home, { recursive: true })
    return loadConfig({ home, cwd: home, env: {} })
  }
  const open = async () => openPinner(await copy())

  async function expectContents(pinner) {
    for (const [name, files] of Object.entries(contents)) {
      for (const [path, content] of Object.entries(files)) {
        const options = { offline: name !== 'evicted', identity: name === 'encrypted' ? identity : undefined }
        const bytes = await collect(pinner.get(`${pins[name].cid}/${path}`, options))
        expect([name, path, bytes.equals(Buffer.from(content))]).toEqual([name, path, true])
      }
    }
  }

  test('lists its pins and their copies', async () => {
    expect(await listOf((await open()).list())).toMatchObject(expected.pins)
    expect(Object.keys(pins).sort()).toEqual(Object.keys(contents).sort())
    expect(pins.legacy.cid).toMatch(/^Qm/)
    expect(pins.local).toMatchObject({ stored: true, copies: [] })
    expect(pins.evicted).toMatchObject({ stored: false, copies: [{ provider: 'cold', state: 'pinned' }] })
  })

  test('gives all content back: stored, evicted and encrypted', async () => expectContents(await open()))

  test('finds a block inside a CAR by its own CID', async () => {
    const pinner = await open()
    expect(existsSync(join(pinner.home, 'store', `${pins.indexed.cid}.idx`))).toBe(true)
    const { cid } = await pinner.stat(`${pins.indexed.cid}/small.txt`, { offline: true })
    expect(String(await collect(pinner.get(cid, { offline: true })))).toBe(contents.indexed['small.txt'])
  })

  test('has its audit results, and passes a full audit', async () => {
    const pinner = await open()
    expect(expected.audits.map(({ verdict }) => verdict)).toEqual(['held', 'held'])
    expect(await listOf(pinner.audits())).toMatchObject(expected.audits)
    const copies = expected.pins.reduce((sum, pin) => sum + pin.copies.length + Number(pin.stored), 0)
    expect(await pinner.audit({ full: true })).toMatchObject({ short: 0, verdicts: { held: copies, lost: 0 } })
  })

  test('loses nothing to gc', async () => {
    const pinner = await open()
    expect(await pinner.gc()).toMatchObject({ removed: [], unknown: 0 })
    await expectContents(pinner)
  })

  test("accepts its token, and has that token's pin and collection", async () => {
    const pinner = await open()
    expect(await pinner.tokens.list()).toMatchObject(expected.tokens)
    expect(await pinner.collections.get(pins.owned.owner, expected.collection.id)).toMatchObject(expected.collection)
    const { fetch } = await startServer({ pinner, work: false })
    expect((await fetch('/pins')).status).toBe(401)
    const reply = await fetch('/pins', { headers: { authorization: `Bearer ${expected.tokenSecret}` } })
    expect(await reply.json()).toMatchObject({ count: 1, results: [{ requestid: pins.owned.id }] })
  })

  test('verifies its receipt, and signs the next with the same key', async () => {
    const pinner = await open()
    const { anchor, signer } = expected.receipt
    expect(await verifyReceipts(pinner.exportReceipts(), { anchor })).toMatchObject(expected.receipt)
    await pinner.signReceipt()
    expect(await verifyReceipts(pinner.exportReceipts(), { anchor })).toMatchObject({ signer, sequence: 2 })
  })

  test('finds its set in step, and does not encrypt the same content twice', async () => {
    const pinner = await open()
    expect(await pinner.sync('team', { dryRun: true, prune: true })).toMatchObject({ steps: [], unchanged: 1 })
    const options = { name: 'encrypted', encryptTo: await identityToRecipient(identity) }
    expect((await pinner.pin(Buffer.from(contents.encrypted['']), options)).id).toBe(pins.encrypted.id)
  })

  test('takes a new pin, and removes an old one at its provider', async () => {
    const pinner = await open()
    expect((await pinner.pin(Buffer.from('new'))).state).toBe('pinned')
    const isAtProvider = () =>
      readdirSync(join(pinner.home, 'cold')).some((name) => name.includes(String(parseCid(pins.site.cid))))
    expect(isAtProvider()).toBe(true)
    await pinner.unpin('site')
    expect(isAtProvider()).toBe(false)
  })

  test('comes back from its backup once the ledger is lost', async () => {
    const config = await copy()
    rmSync(join(config.home, 'ledger.db'))
    const result = await restore(join(config.home, 'ledger.backup'), config)
    expect(result).toMatchObject({ pins: expected.pins.length, recovered: 0, problems: [] })
    const pinner = await openPinner(config)
    expect(await listOf(pinner.list())).toMatchObject(expected.pins)
    expect(await pinner.lastReceipt()).toMatchObject(expected.receipt)
    await expectContents(pinner)
  })
})
