// What a Pinata account holds besides its public files, and what goes with each of those.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'csv-parse/sync'
import { PinataSDK } from 'pinata'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { manyCids } from '../doubles/cars.js'
import { startDouble } from '../doubles/index.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { runInProcess } from '../support/terminal.js'
import { addFolder } from './kubo.js'

describe.skipIf(!kuboBin)('a whole account', () => {
  let kubo
  const cids = {}
  beforeAll(async () => {
    kubo = await startKubo()
    for (const name of ['new', 'old', 'secret', 'both']) cids[name] = await addFolder(kubo, { file: name })
    cids.page = await addFolder(kubo, { 'index.html': '<html><body>page</body></html>' })
  })
  afterAll(() => kubo?.stop())

  async function double(type, options) {
    const started = await startDouble(type, kubo, options)
    onTestFinished(() => started.stop())
    return started
  }
  const shelf = () => ({ config: { type: 'directory', path: temporaryFolder() } })

  function homeWith(doubles, gateways = []) {
    const providers = Object.fromEntries(Object.entries(doubles).map(([name, { config }]) => [name, config]))
    const config = { providers, gateways, routers: [], retry: { attempts: 2, minDelay: 4, maxDelay: 20 } }
    const home = writeTree({ 'carpin.json': JSON.stringify(config) })
    const run = (...args) => runInProcess(args, { home, env: { CARPIN_GATEWAYS: undefined } })
    const json = async (...args) => JSON.parse((await run(...args, '--json')).stdout)
    return { home, run, json, names: async () => (await json('ls')).map(({ name }) => name).sort() }
  }

  test('legacy pins arrive; private files and unfinished uploads stay, and are named last and in the report', async () => {
    const pinata = await double('pinata', { countsPrivate: true, maxPage: 2 })
    const [expired] = manyCids(1)
    pinata.seed([
      { cid: cids.new, name: 'new' },
      { cid: cids.old, name: 'old', isLegacy: true },
      { cid: cids.secret, name: 'passport', isPrivate: true },
      { cid: cids.both, name: 'both' },
      { cid: cids.both, name: 'draft of both', isPrivate: true },
      { cid: cids.page, name: 'half', state: 'pinning' },
      { cid: expired, name: 'gone', state: 'failed', job: 'expired' },
    ])
    // That gateway would give the private file to whoever asked.
    const { home, run, names } = homeWith({ pinata, shelf: shelf() }, [kubo.gateway])
    const { code, stderr } = await run('migrate', '--from', 'pinata', '--report', 'r.csv')
    expect([code, await names()]).toEqual([0, ['both', 'new', 'old']])
    expect(stderr).toMatch(/Left behind:\n.*"passport": it is a private.*\n.*"half".*\n.*"gone".*\nNot everything.*\n$/)
    expect(parse(readFileSync(join(home, 'r.csv')), { columns: true }).slice(3)).toMatchObject([
      { cid: cids.secret, name: 'passport', state: 'private', shelf: 'missing' },
      { cid: '', name: 'half', state: 'left' },
      { cid: expired, name: 'gone', state: 'left' },
    ])

    const again = await run('migrate', 'r.csv', '--dry-run', '--json')
    expect(JSON.parse(again.stdout).leftBehind).toMatchObject([{ kind: 'private', cid: cids.secret }])

    writeFileSync(join(home, 'list'), `${cids.secret} listed\n${cids.both} both`)
    const listed = await run('migrate', 'list', '--from', 'pinata')
    expect(listed.stderr).toContain('"listed": it is a private file at pinata')
    expect(await names()).toEqual(['both', 'new', 'old'])
  })

  test.each([
    [{}, [], []],
    [{ countsPrivate: true }, [], []],
    [{}, manyCids(2), [/counts 3 pins, and its lists gave 1/]],
    [{ barred: ['/data/pinList'] }, [], [/may not read legacy pins/]],
    [{ barred: ['/v3/files/private', '/data/userPinnedDataTotal'] }, [], [/private files/, /unchecked/]],
  ])('the listing is compared with the count: %j', async (options, unlisted, reasons) => {
    const pinata = await double('pinata', options)
    pinata.seed([{ cid: cids.new }, { cid: cids.secret, isPrivate: true }])
    pinata.seed(unlisted.map((cid) => ({ cid, isUnlisted: true })))
    const { leftBehind } = await homeWith({ pinata, shelf: shelf() }).json('migrate', '--from', 'pinata', '--dry-run')
    const doubts = leftBehind.filter(({ kind }) => kind === 'unlisted').map(({ reason }) => reason)
    expect(doubts).toEqual(reasons.map((reason) => expect.stringMatching(reason)))
  })

  test('key-values and groups become meta, and reach each target as far as it has room', async () => {
    const pinata = await double('pinata', { groups: [{ id: 'g1', name: 'Apes' }] })
    const many = Object.fromEntries(Array.from({ length: 8 }, (_, n) => [`key &${n}`, `é=${n}`]))
    pinata.seed([
      { cid: cids.new, name: 'new', group: 'g1', keyvalues: { ...many, carpin_stamp: 'x=1' } },
      { cid: cids.old, name: 'old', isLegacy: true, keyvalues: { year: 2021 } },
    ])
    const [other, psa, cluster] = await Promise.all(['pinata', 'psa', 'cluster'].map((type) => double(type)))
    const { run, json } = homeWith({ pinata, other, psa, cluster })
    expect(await run('migrate', '--from', 'pinata')).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining('Left'),
    })
    const meta = { group: 'Apes', ...many }
    const metaByName = Object.fromEntries((await json('ls')).map((pin) => [pin.name, pin.meta]))
    expect(metaByName).toEqual({ new: meta, old: { year: '2021' } })
    const at = ({ pins }, cid = cids.new) => pins.find((pin) => pin.cid === cid)
    expect(at(psa).meta).toEqual(meta)
    expect(at(cluster).metadata).toMatchObject(meta)
    expect(at(other).keyvalues).toMatchObject(Object.fromEntries(Object.entries(meta).slice(0, 6)))

    const own = await json('pin', writeTree({ file: 'own' }), '--meta', 'note=mine', '--to', 'cluster')
    expect(at(cluster, own.cid).metadata).not.toHaveProperty('note')
  })

  test.each(['r.csv', 'r.json'])('%s is safe to show, and a sync of it gives the same names', async (report) => {
    const pinata = await double('pinata')
    const odd = ['=1+1', 'a\x1b[2Jb', 'gpj\u202e.exe', 'c:\\u001b']
    pinata.seed(odd.map((name) => ({ cid: cids.new, name })))
    const { home, run, json } = homeWith({ pinata, shelf: shelf() })
    await run('migrate', '--from', 'pinata', '--dry-run', '--report', report)
    expect(readFileSync(join(home, report), 'utf8')).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u)
    expect((await json('sync', report, '--dry-run')).pins.map(({ name }) => name).sort()).toEqual(odd.sort())
  })

  test('a sync prunes nothing by one page of a listing, nor a CID that the list mentions', async () => {
    const { home, run, names } = homeWith({ shelf: shelf() }, [kubo.gateway])
    const sync = (text) => {
      writeFileSync(join(home, 'set'), text)
      return run('sync', 'set', '--prune')
    }
    await sync(
      `\`\`\`yaml\ncopies: "1"\npins:\n${['new', 'old', 'both'].map((name) => `\u00a0 ${name}: ${cids[name]}\n`).join('')}\`\`\``,
    )
    const page = await sync(JSON.stringify({ count: 3, results: [{ pin: { cid: cids.new, name: 'new' } }] }))
    expect([page.code, page.stderr, await names()]).toEqual([
      0,
      expect.stringContaining('1 of 3'),
      ['both', 'new', 'old'],
    ])
    await sync(`cid,name,note\n${cids.new},new,was ${cids.old}`)
    expect(await names()).toEqual(['new', 'old'])
  })

  test('a dry run finds the one root that the gateway refuses', async () => {
    const pinata = await double('pinata', { refusesHtml: true })
    pinata.seed(['new', 'page'].map((name) => ({ cid: cids[name], name, size: 100 })))
    const { ok, failures } = await homeWith({ pinata, shelf: shelf() }).json('migrate', '--from', 'pinata', '--dry-run')
    expect([ok, failures]).toMatchObject([false, [{ name: 'page', error: expect.stringContaining('403') }]])
  })

  test("Pinata's own client reads the double's private files and groups", async () => {
    const pinata = await double('pinata', { groups: [{ id: 'g1', name: 'Apes' }] })
    const { url, token: pinataJwt } = pinata.config
    const v3 = new PinataSDK({ pinataJwt, endpointUrl: `${url}/v3`, uploadUrl: `${url}/v3`, pinataGateway: url })
    const { cid } = await v3.upload.private.file(new File(['hidden'], 'hidden.txt'))
    pinata.seed([{ cid: cids.new, group: 'g1' }])
    expect((await v3.files.private.list()).files).toMatchObject([{ cid, name: 'hidden.txt' }])
    expect((await v3.files.public.list()).files).toMatchObject([{ cid: cids.new, group_id: 'g1' }])
    expect((await v3.groups.public.list()).groups).toMatchObject([{ id: 'g1', name: 'Apes' }])
    const tooMany = Object.fromEntries(Array.from({ length: 11 }, (_, n) => [`k${n}`, 'v']))
    await expect(async () => v3.upload.public.file(new File(['x'], 'x')).keyvalues(tooMany)).rejects.toThrow()
  })
})
