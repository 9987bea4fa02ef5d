// Homes that were killed in the middle of their work, with a row in every table: see fill.js. On SQLite a copy is
// opened, and on PostgreSQL its backup is restored. Only the public API is used, so these outlive any layout of tables.
import { createHmac } from 'node:crypto'
import { cpSync, createReadStream, existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import * as carpin from '@carpin/core'
import { identityToRecipient } from 'age-encryption'
import Database from 'libsql'
import { describe, expect, onTestFinished, test } from 'vitest'
import { clientOf, until } from '../service/support.js'
import { collect, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { listOf, openPinner } from '../support/pinner.js'
import { startServer } from '../support/server.js'
import { contents, fixturePath, identity } from './contents.js'
import { blocks, ipnsName, ipnsRecord, optionsOf, readEverything, startSite } from './full.js'

const fullHomes = ['home-v1-full', 'home-v2', 'home-v3', 'home-v4']

const copiesOf = (pin) => pin.copies.map(({ provider, state }) => `${provider} ${state}`).join(', ')
const statesOf = async (pinner) => Object.fromEntries((await listOf(pinner.list())).map((pin) => [pin.name, pin.state]))
const textOf = async (pinner, path, options = { offline: true }) => String(await collect(pinner.get(path, options)))

describe.each(fullHomes)('%s', (fixture) => {
  const kept = fixturePath(fixture)
  const { secrets, recorded } = JSON.parse(readFileSync(join(kept, 'expected.json'), 'utf8'))
  const pins = Object.fromEntries(recorded.pins.map((pin) => [pin.name, pin]))
  const { owner } = pins.owned

  test('has a row in every table, and so has its backup', () => {
    const path = join(temporaryFolder(), 'ledger.db')
    cpSync(join(kept, 'ledger.db'), path)
    const ledger = new Database(path)
    onTestFinished(() => void ledger.close())
    const tables = ledger.prepare("select name from sqlite_master where type = 'table'").pluck().all()
    expect(tables).toContain('pins')
    expect(tables.filter((table) => ledger.prepare(`select 1 from ${table}`).all().length === 0)).toEqual([])

    const lines = String(gunzipSync(readFileSync(join(kept, 'ledger.backup'))))
      .trim()
      .split('\n')
    const backedUp = lines.map((line) => JSON.parse(line)).flatMap(({ table, rows }) => (rows?.length ? table : []))
    // The header has the format, upload tokens must not come back, and the others are about running processes.
    const leftOut = ['clock', 'format', 'holders', 'locks', 'rate_limits', 'removals', 'upload_tokens']
    leftOut.push('changed_roots', 'tallied', 'tallies') // These follow from the rest.
    expect(tables.filter((table) => !backedUp.includes(table))).toEqual(
      tables.filter((table) => leftOut.includes(table)),
    )
  })

  test.runIf(existsSync(join(kept, 'www')))('has a static provider that an empty home reads and prunes', async () => {
    const path = temporaryFolder()
    cpSync(join(kept, 'www'), path, { recursive: true })
    const pinner = await openPinner({ providers: { www: { type: 'static', path } } })
    await pinner.rebuild()
    const [second, first] = await pinner.versions('www')
    expect(await textOf(pinner, `${first.cid}/own.txt`, {})).toBe('first')
    await pinner.unpin(first.cid)
    expect(await listOf(pinner.listProvider('www'))).toMatchObject([{ cid: second.cid }])
    expect(await pinner.audit({ full: true })).toMatchObject({ roots: 1, short: 0, verdicts: { lost: 0 } })
    expect(await textOf(pinner, `${second.cid}/both.txt`, {})).toBe('both')
  })

  describeOnEachLedger('in use again', (newHome) => {
    async function open() {
      const { home, databaseUrl } = await newHome()
      cpSync(kept, home, { recursive: true })
      const site = await startSite()
      onTestFinished(site.stop)
      const options = { ...(await optionsOf(carpin, home)), databaseUrl }
      if (databaseUrl) rmSync(join(home, 'ledger.db'))
      const restored = databaseUrl && (await carpin.restore(join(home, 'ledger.backup'), options))
      return { pinner: await openPinner(options), home, site, remote: options.providers.remote, restored }
    }

    /** An upload replaces a file, which changes these. */
    function coldFiles(home) {
      const cars = readdirSync(join(home, 'cold')).filter((name) => name.endsWith('.car'))
      const stamp = ({ ino, mtimeMs }) => ({ ino, mtimeMs })
      return Object.fromEntries(cars.map((name) => [name, stamp(statSync(join(home, 'cold', name)))]))
    }

    test('tells all that its writer told', async () => {
      const { pinner, restored } = await open()
      const found = await readEverything(pinner)
      const isRecovered = ({ meta }) => meta.recovered
      expect({ ...found, pins: found.pins.filter((pin) => !isRecovered(pin)) }).toMatchObject(recorded)

      // A restore cannot know that what was on its way out has not been pinned again since, so it keeps it.
      const recovered = await Promise.all(found.pins.filter(isRecovered).map(({ cid }) => textOf(pinner, cid)))
      expect(recovered.sort()).toEqual(restored ? ['let go', 'the content of unpinned'] : [])
      if (restored) expect(restored).toMatchObject({ pins: recorded.pins.length, problems: [] })

      const states = found.pins.map((pin) => [pin.name, [pin.state, pin.stored, copiesOf(pin)]])
      expect(Object.fromEntries(states)).toMatchObject({
        local: ['pinned', true, ''],
        site: ['pinned', true, 'cold pinned'],
        evicted: ['pinned', false, 'cold pinned'],
        queued: ['queued', true, 'cold queued'],
        successor: ['queued', false, 'cold queued'],
        'half-sent': ['pinning', true, 'remote sending'],
        refused: ['failed', true, 'remote failed'],
        lost: ['failed', true, 'cold lost'],
      })
      // From format 2 on, a new version is read back before the old one is pruned, and this provider gives no blocks.
      const proofs = fixture.startsWith('home-v1') ? [] : [{ provider: 'remote', verdict: 'claimed' }]
      expect(found).toMatchObject({
        audits: [...proofs, { verdict: 'held' }, { verdict: 'lost' }, { verdict: 'held' }, { verdict: 'held' }],
        migrations: [{ state: 'stopped', running: false }, { state: 'complete' }],
        jobs: [{ state: 'running' }, { state: 'done' }],
        webhooks: [{ waiting: 7, error: expect.stringContaining('503') }],
        gateways: [{ failures: 1 }],
      })
    })

    test('gives all content back after gc: stored, evicted, encrypted, downloaded and collected', async () => {
      const { pinner } = await open()
      await pinner.gc()
      for (const [name, files] of Object.entries(contents)) {
        for (const [path, content] of Object.entries(files)) {
          const options = { offline: name !== 'evicted', identity: name === 'encrypted' ? identity : undefined }
          const bytes = await collect(pinner.get(`${pins[name].cid}/${path}`, options))
          expect([name, path, bytes.equals(Buffer.from(content))]).toEqual([name, path, true])
        }
      }
      const { cid: inner } = await pinner.stat(`${pins.indexed.cid}/small.txt`, { offline: true })
      expect(await textOf(pinner, inner)).toBe(contents.indexed['small.txt'])
      expect(await textOf(pinner, pins['done.txt'].cid)).toBe('downloaded from /files/done.txt')
      expect(await textOf(pinner, `${recorded.collections[0].cid}/owned.txt`)).toBe(contents.owned[''])

      const options = { name: 'encrypted', to: ['cold'], encryptTo: await identityToRecipient(identity) }
      expect((await pinner.pin(Buffer.from(contents.encrypted['']), options)).id).toBe(pins.encrypted.id)
    })

    test.runIf(pins.thin)('gives a thin root back after its lender was unpinned, and after a rebuild', async () => {
      const { pinner, home } = await open()
      expect(readdirSync(join(home, 'store'))).not.toContain(`${pins.thin.cid}.car`)
      await pinner.unpin('lender')
      await pinner.gc()
      await pinner.rebuild({ storeOnly: true })
      const bytes = await collect(pinner.get(`${pins.thin.cid}/lent.bin`, { offline: true }))
      expect(bytes.equals(seededBytes(130 * 1024, 'lent'))).toBe(true)
    })

    test('proves its cold copies, and sends again only the one that was lost', async () => {
      const { pinner, home } = await open()
      const before = coldFiles(home)
      const names = recorded.pins.filter((pin) => copiesOf(pin) === 'cold pinned').map(({ name }) => name)
      expect(await pinner.audit({ names, full: true })).toMatchObject({ short: 0, verdicts: { lost: 0 } })
      const fresh = (await listOf(pinner.audits())).filter(({ provider, time }) => provider && !time.startsWith('2020'))
      expect(fresh).toMatchObject(names.map(() => ({ provider: 'cold', verdict: 'held' })))

      await pinner.audit({ names: ['lost'], full: true, repair: true })
      expect((await statesOf(pinner)).lost).toBe('pinned')
      expect(coldFiles(home)).toEqual({ ...before, [`${pins.lost.cid}.car`]: expect.anything() })
    })

    test("keeps to its tokens, and frees the room of a dead process's upload", async () => {
      const { pinner } = await open()
      const { url } = await startServer({ pinner, work: false })
      const [active, expired, revoked] = ['active', 'expired', 'revoked'].map((as) => clientOf(url, secrets.tokens[as]))
      for (const client of [clientOf(url), expired, revoked]) expect((await client.get('/pins')).status).toBe(401)
      const { results } = await active.read('/pins?status=queued,pinned')
      const names = ['announced late', 'done.txt', 'owned', 'shelf', 'successor']
      expect(results.map(({ pin }) => pin.name).sort()).toEqual(names)

      // Of 10,000 bytes, some 700 are used and 8,000 were reserved.
      expect(await active.post('/upload', seededBytes(9500))).toMatchObject({ body: { code: 'quota_exceeded' } })
      expect((await active.post('/upload', seededBytes(8000))).status).toBe(200)
    })

    test('shows the storage that it used', async () => {
      const { pinner } = await open()
      const { url } = await startServer({ pinner, work: false })
      const { secret } = await pinner.tokens.create('admin', { scopes: ['admin'] })
      const [first] = (await clientOf(url, secret).read('/dashboard/health')).history
      expect(first.time).toMatch(/^2020-01-01T/)
      expect(first.storeBytes).toBeGreaterThan(contents.indexed['large.bin'].length)
    })

    test('goes on with its chain of receipts under the rotated key, and refuses a rollback', async () => {
      const { pinner, home } = await open()
      const { anchor, nextKey } = recorded.receipt
      const older = createReadStream(join(home, 'older-receipts.car'))
      await expect(pinner.verifyReceipts(older, { anchor })).rejects.toThrow('rolled back')
      expect(await carpin.verifyReceipts(pinner.exportReceipts(), { anchor })).toMatchObject(recorded.receipt)
      await pinner.signReceipt()
      const next = await carpin.verifyReceipts(pinner.exportReceipts(), { anchor })
      expect(next).toMatchObject({ signer: nextKey, sequence: 3 })
    })

    test('remembers the order of versions, a removal under way and a root over its quota', async () => {
      const { pinner, home, site, restored } = await open()
      const sync = (name, file, options) => pinner.sync(join(home, file), { name, to: ['cold'], ...options })
      expect(await pinner.sync('team', { dryRun: true, prune: true })).toMatchObject({ steps: [], unchanged: 1 })

      writeTree({ 'versions/content.txt': 'newer than both' }, home)
      const { steps } = await sync('versions', 'versions/pins.yaml', { prune: true, keep: 2, dryRun: true })
      const removed = steps.filter(({ action }) => action === 'remove').map(({ cid }) => textOf(pinner, cid))
      expect(await Promise.all(removed)).toEqual(['passed over'])

      const pruned = await sync('pruned', 'pruned/pins.yaml', { to: ['remote'], prune: true })
      expect(pruned).toMatchObject({ ok: true, steps: restored ? [] : [{ action: 'remove', state: 'removed' }] })

      const consortium = await sync('consortium', 'consortium.json')
      expect(JSON.stringify(consortium)).toMatch(new RegExp(`${blocks.oversized.cid}.*quota`))
      expect(site.asked).toEqual([])
    })

    test('refuses an IPNS record that is older than the one it saw', async () => {
      const { pinner, site } = await open()
      site.record = await ipnsRecord(pins.site.cid, 1)
      await expect(pinner.resolveName(ipnsName, { fresh: true })).rejects.toThrow('older')
      site.record = await ipnsRecord(pins.site.cid, 3)
      expect(await pinner.resolveName(ipnsName, { fresh: true })).toMatchObject({ path: `/ipfs/${pins.site.cid}` })
    })

    test('resumes a fetch and a migration where they stopped', async () => {
      const { pinner, site, remote } = await open()
      site.refused.push(String(blocks['first.txt'].cid))
      const { cid } = await pinner.pinCid(blocks.halfFetched.cid, { name: 'staged', to: ['cold'] })
      expect(await textOf(pinner, `${cid}/first.txt`)).toBe('the half that came')
      expect(await textOf(pinner, `${cid}/second.txt`)).toBe('the half that was awaited')

      expect(await pinner.migrate({ from: 'old', to: ['remote'] })).toMatchObject({
        id: recorded.migrations[0].id,
        state: 'complete',
        pins: { total: 2, arrived: 2, skipped: 1 },
      })
      expect(remote.resumed).toEqual(['half-migrated'])
    })

    test('finishes its uploads, removals, replacement, job and webhook events in the background', async () => {
      const { pinner, home, site, remote, restored } = await open()
      const before = coldFiles(home)
      const [job, webhook] = [recorded.jobs[0], recorded.webhooks[0]]
      const stop = new AbortController()
      const working = pinner.work({ signal: stop.signal })
      await until(async () => {
        expect(await pinner.jobs.get(owner, job.id)).toMatchObject({ state: 'done', pinned: 2 })
        expect(await pinner.count({ states: ['queued', 'pinning'] })).toBe(0)
        expect(await statesOf(pinner)).not.toHaveProperty('replaced')
        expect(await pinner.webhooks.get(owner, webhook.id)).toMatchObject({ waiting: 0, dropped: 0 })
        // Two that were there, two that were half sent, and after a restore the two that were on their way out.
        expect(await listOf(remote.list())).toHaveLength(restored ? 6 : 4)
      }).finally(() => stop.abort())
      await working

      const finished = { 'half-migrated': 'pinned', 'half-sent': 'pinned', queued: 'pinned', successor: 'pinned' }
      expect(await statesOf(pinner)).toMatchObject(finished)
      expect(remote.resumed.sort()).toEqual(['half-migrated', 'half-sent'])
      const { cid } = pins['half-sent']
      expect(readFileSync(join(home, 'remote', `${cid}.car`))).toEqual(readFileSync(join(kept, 'store', `${cid}.car`)))
      const { [`${pins.replaced.cid}.car`]: _, ...staying } = before
      expect(coldFiles(home)).toMatchObject(staying)

      const { items } = await pinner.jobs.get(owner, job.id)
      const texts = await Promise.all(items.map((item) => textOf(pinner, item.cid)))
      expect(texts).toEqual(['downloaded from /files/waiting.txt', 'a job names this by its CID'])

      const events = site.events.filter(({ body }) => JSON.parse(body).requestid === pins['announced late'].id)
      expect(events.map(({ body }) => JSON.parse(body).status)).toEqual(['queued', 'pinning', 'pinned'])
      for (const { headers, body } of events) {
        const signature = createHmac('sha256', Buffer.from(secrets.webhookKey, 'base64'))
        signature.update(`${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`)
        expect(headers['webhook-signature']).toBe(`v1,${signature.digest('base64')}`)
      }
    })
  })
})
