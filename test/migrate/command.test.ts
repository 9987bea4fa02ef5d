// carpin migrate, between real Kubo nodes and the doubles in front of them.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'csv-parse/sync'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { manyCids } from '../doubles/cars.js'
import { startDouble } from '../doubles/index.js'
import { spawnCli } from '../support/cli.js'
import { seededBytes, sharedPath, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { runInProcess } from '../support/terminal.js'
import { addFolder, exportOf, filesOf } from './kubo.js'
import { contentOnDisk } from './support.js'

const emptyFolder = 'QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn'

describe.skipIf(!kuboBin)('carpin migrate', () => {
  let [source, second, third] = []
  beforeAll(async () => {
    const configure = (config) => Object.assign(config.Import, { UnixFSHAMTDirectorySizeThreshold: '2KiB' })
    ;[source, second, third] = await Promise.all([startKubo({ configure }), startKubo(), startKubo()])
  })
  afterAll(() => Promise.all([source, second, third].map((node) => node?.stop())))

  async function double(type, kubo, options) {
    const started = await startDouble(type, kubo, options)
    onTestFinished(() => started.stop())
    return started
  }
  const node = ({ url }) => ({ config: { type: 'kubo', url } })

  function homeWith(doubles) {
    const providers = Object.fromEntries(Object.entries(doubles).map(([name, { config }]) => [name, config]))
    const config = { providers, gateways: [], retry: { attempts: 3, minDelay: 4, maxDelay: 20 } }
    const home = writeTree({ 'carpin.json': JSON.stringify(config) })
    const env = { CARPIN_GATEWAYS: undefined }
    return {
      home,
      migrate: (...args) => runInProcess(['migrate', ...args], { home, env }),
      read: (name) => readFileSync(join(home, name), 'utf8'),
    }
  }

  async function pinataWith(names, options) {
    const pinata = await double('pinata', source, options)
    const cids = []
    for (const name of names)
      cids.push(await addFolder(source, filesOf(`${expect.getState().currentTestName} ${name}`, 3, 2000)))
    pinata.seed(cids.map((cid, index) => ({ cid, name: names[index], size: 6200 })))
    return Object.assign(pinata, { cids })
  }

  test('CIDv0, trickle, rabin, sharded and dag-cbor DAGs reach Kubo and Storj whole', async () => {
    // A new node may have pinned the empty folder.
    for (const kubo of [source, second]) await (await kubo.rpc('pin/rm', { arg: emptyFolder })).text()
    const file = (seed) => ({ file: seededBytes(700_000, seed) })
    const roots = [
      await addFolder(source, file('v0'), { 'cid-version': 0, 'pin-name': 'old style' }),
      await addFolder(source, file('trickle'), { trickle: true, chunker: 'size-2000' }),
      await addFolder(source, file('rabin'), { chunker: 'rabin-4096-16384-65536', 'cid-version': 1 }),
      await addFolder(source, filesOf('sharded', 300, 50), { 'cid-version': 1 }),
    ]
    const sharded = await (await source.rpc('dag/get', { arg: roots[3] })).json()
    expect(sharded.Links.length).toBeLessThan(257)
    const body = new FormData()
    body.append(
      'file',
      new Blob([JSON.stringify({ link: { '/': await addFolder(source, file('linked'), { pin: false }) } })]),
    )
    roots.push((await (await source.rpc('dag/put', { pin: true }, { body })).json()).Cid['/'])

    const storj = await double('storj', third)
    const { migrate, read } = homeWith({ old: node(source), new: node(second), storj })
    const { code, stdout } = await migrate('--from', 'old', '--to', 'new,storj', '--report', 'report.json')
    expect([code, stdout]).toEqual([0, expect.stringContaining('5 of 5 pins arrived at new, storj')])
    expect((await storj.roots()).sort()).toEqual(roots.toSorted())
    const pinned = (await (await second.rpc('pin/ls', { type: 'recursive', names: true })).json()).Keys
    expect([Object.keys(pinned).sort(), pinned[roots[0]].Name]).toEqual([roots.toSorted(), 'old style'])
    for (const { cid, size, state } of JSON.parse(read('report.json'))) {
      const [original, ...copies] = await Promise.all([source, second, third].map((kubo) => exportOf(kubo, cid)))
      expect([state, size, ...copies.map((copy) => copy.equals(original))]).toEqual([
        'arrived',
        original.length,
        true,
        true,
      ])
    }
  })

  const jose = sharedPath('cases/dag-jose.car')
  test.skipIf(!jose)('a dag-jose block goes from Kubo to Kubo with the block that it signs', async () => {
    const [, cid] = (await source.run('dag', 'import', jose)).split('\t')
    const list = join(writeTree({ list: `${cid} signed` }), 'list')
    const { code } = await homeWith({ old: node(source), new: node(second) }).migrate(list, '--from', 'old')
    const pinned = (await (await second.rpc('pin/ls', { type: 'recursive', names: true })).json()).Keys
    expect([code, pinned[cid]?.Name]).toEqual([0, 'signed'])
    expect(await exportOf(second, cid)).toEqual(await exportOf(source, cid))
    expect(await (await second.rpc('dag/get', { arg: `${cid}/link` })).text()).toContain('hello')
  })

  test.each(['pinata', 'pinion'])('2,500 pins that share timestamps at %s are all listed', async (type) => {
    const [old, target] = [await double(type, source), await double('storj', third)]
    const cids = manyCids(2500)
    old.seed(cids.map((cid, index) => ({ cid, created: new Date(1.7e12 + 1000 * Math.floor(index / 700)) })))
    target.seed(cids.map((cid) => ({ cid })))
    const { migrate, read } = homeWith({ old, target })
    const { stdout } = await migrate('--from', 'old', '--dry-run', '--report', 'plan.csv', '--json')
    expect(JSON.parse(stdout)).toMatchObject({ pins: { total: 2500 }, plan: { targets: [{ has: 2500 }] } })
    expect(
      parse(read('plan.csv'), { columns: true })
        .map(({ cid }) => cid)
        .sort(),
    ).toEqual(cids.sort())
  })

  test('bad credentials, and a gateway that gives no blocks, are refused before any upload', async () => {
    const target = await double('storj', third)
    const pinata = await pinataWith(['a', 'b'], { gatewayToken: 'gateway-secret' })
    const plain = await pinataWith(['c'], { gatewayFormats: false })
    const changed = (one, changes) => ({ config: { ...one.config, ...changes } })
    const refusals = [
      [{ pinata: changed(pinata, { token: 'wrong-secret' }), target }, 'Cannot use the source pinata'],
      [{ pinata, target: changed(target, { password: 'wrong-secret' }) }, 'Cannot use the target target'],
      [
        { pinata: changed(pinata, { gatewayToken: undefined }), target: node(second) },
        'Cannot read the blocks of pinata',
      ],
      [{ pinata: plain, target: node(second) }, 'Cannot read the blocks of pinata'],
    ]
    for (const [providers, message] of refusals) {
      const { code, stderr } = await homeWith(providers).migrate('--from', 'pinata')
      expect([code, stderr]).toEqual([1, expect.stringContaining(message)])
      expect(stderr).not.toContain('-secret')
    }
    expect(target.uploads).toEqual([])

    const fallback = await homeWith({ plain, target }).migrate('--from', 'plain', '--gateway', source.gateway)
    expect([fallback.code, fallback.stderr]).toEqual([0, expect.stringContaining('plain gives no blocks')])
    expect((await homeWith({ pinata, target }).migrate('--from', 'pinata')).code).toBe(0)
    expect(pinata.requests.filter(({ method }) => method !== 'GET')).toEqual([])
  })

  test('a dry run tells what each target has and what is over its caps, and changes nothing', async () => {
    const pinata = await pinataWith(['has', 'lacks'])
    const inFolder = await addFolder(
      source,
      { large: seededBytes(1_500_000) },
      { chunker: 'size-1400000', 'cid-version': 1 },
    )
    pinata.seed([{ cid: inFolder, name: 'large', size: 1_500_000 }])
    const [storj, pinion] = [await double('storj', third), await double('pinion', second)]
    storj.seed([{ cid: pinata.cids[0] }])
    // It can fetch what is over that from the source.
    pinion.config.limits.maxCarSize = '1MB'
    const { migrate, home } = homeWith({ pinata, storj, pinion })
    const { code, stdout, stderr } = await migrate('--from', 'pinata', '--dry-run')
    expect(stdout).toContain('3 pins in pinata\nTo download: 2 pins, about 12.4 kB')
    expect(stdout).toMatch(/storj +1 +1 +6.2 kB +1 +0\npinion +0 +3 +1.5 MB +0 +0/)
    expect(stderr).toMatch(/storj: The block \w+ is 1.4 MB/)
    expect([code, storj.uploads, pinion.uploads]).toEqual([1, [], []])
    expect((await runInProcess(['ls', '--json'], { home })).stdout).toBe('[]\n')
  })

  test('a bad line, a lost pin and an incomplete one are named, and the rest arrive', async () => {
    const [good, broken] = [
      await addFolder(source, filesOf('good', 2, 99)),
      await addFolder(source, filesOf('broken', 3, 99), { pin: false }),
    ]
    const [lost] = manyCids(1, 'lost')
    const { Hash } = await (await source.rpc('files/stat', { arg: `/ipfs/${broken}/1.json` })).json()
    await (await source.rpc('block/rm', { arg: Hash })).text()
    const target = await double('pinion', second)
    const { migrate, home, read } = homeWith({ target })
    const rows = ['My pins', 'Name;CID', `lost;${lost}`, 'typo;Qm123', ';', `broken;ipfs://${broken}`, `=1+1;${good}`]
    writeFileSync(join(home, 'list.csv'), `\ufeff${rows.join('\r\n')}`, 'utf16le')
    const { code, stderr } = await migrate('list.csv', '--gateway', source.gateway, '--report', 'report.csv')
    expect([code, await target.roots()]).toEqual([1, [good]])
    expect(stderr).toContain('list.csv, line 4: "Qm123" is not a CID')
    expect(parse(read('report.csv'), { columns: true })).toMatchObject([
      { cid: lost, state: 'failed', target: 'missing', error: expect.stringContaining('Cannot get') },
      { cid: broken, state: 'failed', error: expect.stringContaining(`${broken}/1.json`) },
      { cid: good, name: "'=1+1", state: 'arrived', target: 'pinned', error: '' },
    ])

    await addFolder(source, filesOf('broken', 3, 99))
    const again = await migrate('report.csv', '--gateway', source.gateway, '--json')
    expect(JSON.parse(again.stdout)).toMatchObject({ pins: { total: 3, arrived: 2, skipped: 1 }, problems: [] })
    const pins = JSON.parse((await runInProcess(['ls', '--json'], { home })).stdout)
    expect(pins.map(({ name }) => name).sort()).toEqual(['=1+1', 'broken'])
  })

  test.skipIf(process.platform === 'win32')('an interrupted run leaves its report', async () => {
    const [pinata, target] = [await pinataWith(['a', 'b', 'c']), await double('pinion', second)]
    const { home, read, migrate } = homeWith({ pinata, target })
    const stall = target.inject('stall', { skip: 1 })
    const { child, done } = spawnCli(['migrate', '--from', 'pinata', '--concurrency', '1', '--report', 'r.csv'], {
      home,
    })
    await stall.reached
    child.kill('SIGINT')
    expect((await done).stderr).toContain('Run it again to resume')
    const states = parse(read('r.csv'), { columns: true }).map(({ state }) => state)
    expect([states.length, states.includes('waiting')]).toEqual([3, true])
    expect([(await migrate('--from', 'pinata')).code, target.uploads.length]).toEqual([0, 3])
  })

  test('a fetch that is killed inside a large DAG goes on from where it was', async () => {
    const cid = await addFolder(source, filesOf('resumed', 20, 500_000))
    const target = await double('pinion', second)
    const { home, migrate } = homeWith({ old: node(source), target })
    writeFileSync(join(home, 'list'), cid)
    const args = ['list', '--from', 'old', '--json']
    const { child, done } = spawnCli(['migrate', ...args, '--bwlimit', '3MB/s'], { home })
    await vi.waitFor(() => expect(contentOnDisk(home)).toBeGreaterThan(4e6), { timeout: 120_000, interval: 20 })
    child.kill('SIGKILL')
    await done
    const { ok, bytes } = JSON.parse((await migrate(...args)).stdout)
    expect([ok, bytes.fetched < 7e6, target.uploads.length]).toEqual([true, true, 1])
  })
})

test.each([
  [['--from', 'a', '--after', '2024-02-30'], 'Give a date'],
  [['--from', 'a', '--trickle'], '--trickle is for a folder'],
  [[], 'nothing to migrate'],
])('migrate %j is wrong usage', async (args, message) => {
  expect(await runInProcess(['migrate', ...args])).toMatchObject({ code: 2, stderr: expect.stringContaining(message) })
})
