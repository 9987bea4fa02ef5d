// pin, ls, status, unpin and provider check, run in process.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { importCar } from './doubles/backend.js'
import { makeCar } from './doubles/cars.js'
import { startDouble } from './doubles/index.js'
import { blockOf, carOf, carV2Of, folderOf } from './support/dags.js'
import { temporaryFolder, writeTree } from './support/files.js'
import { kuboBin, startKubo } from './support/kubo.js'
import { runInProcess } from './support/terminal.js'

/** A working folder with `site` in it, and a function that runs a command there. Its result has `json` too. */
function workspace(providers = {}, files = {}) {
  const home = temporaryFolder()
  const cwd = writeTree({ 'site/index.html': home, 'site/img/a.png': 'a', ...files })
  const config = { providers, retry: { attempts: 2, minDelay: 5, maxDelay: 20 } }
  writeFileSync(join(home, 'carpin.json'), JSON.stringify(config), { mode: 0o600 })
  return async (line, options) => {
    const result = await runInProcess(Array.isArray(line) ? line : line.split(' '), { home, cwd, ...options })
    return { ...result, cid: result.stdout.trim(), json: line.includes('--json') && JSON.parse(result.stdout) }
  }
}
const failure = (code, words) => ({ code, stderr: expect.stringContaining(words) })
const namesIn = ({ json }) => json.map(({ name }) => name)

describe('with no provider', () => {
  test('a pin is local only, says so, and has the root that `cid` gives', async () => {
    const carpin = workspace()
    const { code, cid, stderr } = await carpin('pin site --profile unixfs-v0-2015 --wrap')
    expect({ code, cid }).toEqual({ code: 0, cid: (await carpin('cid site --profile unixfs-v0-2015 --wrap')).cid })
    expect(stderr).toContain('local only')
    expect((await carpin('ls')).stdout).toMatch(new RegExp(`^${cid} +pinned +local +\\d+ B +\\S+Z +site$`, 'm'))
  })

  test('pins stdin, a CARv2, and each root of a CAR on stdin', async () => {
    const [a, b] = [blockOf('a'), blockOf('b')]
    const carpin = workspace({}, { 'one.car': carV2Of(carOf([a.cid], [a])) })
    expect((await carpin('pin -', { input: 'b' })).cid).toBe(String(b.cid))
    expect((await carpin('pin --car one.car --json')).json).toMatchObject({ cid: String(a.cid), name: 'one' })
    expect((await carpin('pin --car -', { input: carOf([a.cid, b.cid], [a, b]) })).cid).toBe(`${a.cid}\n${b.cid}`)
  })

  test('refuses what it cannot pin, and records nothing', async () => {
    const folder = folderOf({ gone: blockOf('gone') })
    const carpin = workspace({}, { 'partial.car': carOf([folder.cid], [folder]) })
    expect(await carpin('pin --car partial.car')).toMatchObject(failure(1, String(blockOf('gone').cid)))
    expect(await carpin('pin nowhere')).toMatchObject(failure(1, 'no such file'))
    expect(await carpin(['pin', ''])).toMatchObject(failure(2, 'The path is empty'))
    expect(await carpin('pin site --to pinata')).toMatchObject(failure(2, 'pinata'))
    expect(await carpin('pin --car partial.car --hidden')).toMatchObject(failure(2, '--hidden is for packing files'))
    expect((await carpin('ls --json')).json).toEqual([])
  })

  test('a configuration file with a secret in it is not published along with its folder', async () => {
    const carpin = workspace({}, { 'site/carpin.yaml': 'server: { token: abc }' })
    const { cid, stderr } = await carpin('pin site --config site/carpin.yaml')
    expect(stderr).toContain('left out carpin.yaml')
    expect(namesIn(await carpin(`ls ${cid} --json`))).toEqual(['img', 'index.html'])
    expect((await carpin('cid site --config site/carpin.yaml')).cid).toBe(cid)
  })

  test('--objects records a path, and nothing else', async () => {
    const [carpin, file] = [workspace(), join(temporaryFolder(), 'ipfs_objects.yaml')]
    const { cid } = await carpin(['pin', 'site', '--objects', file])
    expect(readFileSync(file, 'utf8')).toMatch(new RegExp(`site.*${cid}`, 's'))
    expect(await carpin(['pin', '-', '--objects', file])).toMatchObject(failure(2, 'only a file or a folder'))
  })

  test('ls filters, says when it cut the list, and shows names as text', async () => {
    const carpin = workspace()
    for (const name of ['Photos 1', 'photos 2', 'a\x1b[2J\nb'])
      await carpin(['pin', '-', '--name', name], { input: name })
    expect(namesIn(await carpin('ls --name PHOTOS --json'))).toEqual(['photos 2', 'Photos 1'])
    expect(namesIn(await carpin('ls --state failed,queued --json'))).toEqual([])
    const { stdout, stderr } = await carpin('ls --limit 1')
    expect(stdout).toMatch(/^CID .*\n.* a\\u001b\[2J\\nb\n$/)
    expect(stderr).toContain('the newest 1 of 3 pins. Add --all')
    expect((await carpin('ls --limit 3')).stderr).toBe('')
  })

  test("ls lists a pin's files by CID or by name", async () => {
    const carpin = workspace()
    const { cid } = await carpin('pin site --name www/site')
    expect((await carpin(`ls ipfs://${cid}`)).stdout).toMatch(/ img\/\n.* index\.html\n$/)
    expect(namesIn(await carpin('ls www/site -r --json'))).toEqual(['img', 'img/a.png', 'index.html'])
    expect((await carpin('ls www/site/img --json')).json).toMatchObject([{ name: 'a.png', size: 1 }])
    expect(namesIn(await carpin('ls www/site/index.html --json'))).toEqual(['index.html'])
    expect(await carpin('ls other')).toMatchObject(failure(1, 'No pin is named "other"'))
  })

  test('for a part of a pin, status and unpin name the pin that holds it', async () => {
    const carpin = workspace()
    const [{ cid }, part] = [await carpin('pin site'), blockOf('a').cid]
    expect((await carpin(`status ${part}`)).stdout).toContain(`part of  ${cid} site`)
    expect(await carpin(`unpin ${part}`)).toMatchObject(failure(1, `part of "site" (${cid})`))
    expect(await carpin(`status ${blockOf('unknown').cid}`)).toMatchObject(failure(1, 'No pin has'))
    expect((await carpin(`pin ${cid}/img --json`)).json).toMatchObject({ name: 'img', state: 'pinned' })
  })

  test('a name that several roots share is unpinned only with --all', async () => {
    const carpin = workspace()
    for (const input of ['1', '2']) await carpin('pin - --name same', { input })
    expect(await carpin('unpin same')).toMatchObject(failure(2, '--all'))
    expect((await carpin('status')).stdout).toBe('2 pins: 2 pinned\n')
    expect((await carpin('unpin same --all')).code).toBe(0)
    expect((await carpin('status')).stdout).toBe('No pins\n')
  })
})

describe.skipIf(!kuboBin)('with providers', () => {
  let kubo
  beforeAll(async () => {
    kubo = await startKubo()
  })
  afterAll(() => kubo.stop())

  async function withProviders(more) {
    const [pinata, pinion] = await Promise.all([startDouble('pinata', kubo), startDouble('pinion', kubo)])
    onTestFinished(() => Promise.all([pinata.stop(), pinion.stop()]))
    return { pinata, pinion, carpin: workspace({ pinata: pinata.config, pinion: pinion.config, ...more }) }
  }

  test('--copies moves on when a provider fails', async () => {
    const { pinata, pinion, carpin } = await withProviders()
    pinata.quota = 0
    const { code, cid, stderr } = await carpin('pin site --copies 1')
    expect({ code, roots: await pinion.roots() }, stderr).toEqual({ code: 0, roots: [cid] })
  })

  test('--no-wait ends before confirmation, and status then finds it', async () => {
    const { pinata, carpin } = await withProviders()
    const validate = pinata.holdValidation()
    const { code, stderr } = await carpin('pin site --to pinata --no-wait')
    expect({ code, stderr }).toEqual(failure(0, 'pinata  accepted, not yet confirmed'))
    validate()
    await expect.poll(pinata.roots, { timeout: 200_000 }).toHaveLength(1)
    expect((await carpin('status site --offline')).stdout).toMatch(/at pinata +accepted/)
    expect((await carpin('status site')).stdout).toMatch(/at pinata +pinned/)
  })

  test('status tells a lost copy from a provider that is down, and pinning again restores it', async () => {
    const { pinata, pinion, carpin } = await withProviders()
    const { cid } = await carpin('pin site')
    await pinion.forget(cid)
    pinata.inject('error', { on: 'any', times: Infinity })
    const { stdout } = await carpin(`status ${cid}`)
    expect(stdout).toMatch(/at pinata +unreachable: .*\(last recorded: pinned\)/)
    expect(stdout).toMatch(/at pinion +lost/)
    pinata.clearFaults()
    expect((await carpin('pin site')).code).toBe(0)
    expect(await pinion.roots()).toEqual([cid])
  })

  test('unpin acts on one provider or on all, and can be run again after a failure', async () => {
    const { pinata, pinion, carpin } = await withProviders()
    const { cid } = await carpin('pin site')
    expect(await carpin('unpin site --from pinata')).toMatchObject({ code: 0, cid, stderr: 'pinata  removed\n' })
    expect([await pinata.roots(), await pinion.roots()]).toEqual([[], [cid]])
    expect(namesIn(await carpin('ls --provider pinata --json'))).toEqual([])
    expect(namesIn(await carpin('ls --provider pinion --json'))).toEqual(['site'])

    pinion.inject('error', { on: /^DELETE/, times: Infinity })
    expect(await carpin('unpin site')).toMatchObject(failure(1, `Run "carpin unpin ${cid} --from pinion"`))
    pinion.clearFaults()
    expect((await carpin(`unpin ${cid}`)).code).toBe(0)
    expect(await pinion.roots()).toEqual([])
  })

  test('pins a CID that only a gateway has', async () => {
    const { pinata, carpin } = await withProviders()
    const car = makeCar('elsewhere')
    await importCar(kubo, [car.bytes])
    expect(await carpin(`pin ${car.cid} --to pinata --gateway ${kubo.gateway}`)).toMatchObject({
      code: 0,
      cid: car.cid,
    })
    expect(await pinata.roots()).toEqual([car.cid])
  })

  test("ls --remote lists a provider's account, whoever made its pins", async () => {
    const { pinion, carpin } = await withProviders()
    pinion.seed(
      ['old', 'older'].map((name, age) => ({ cid: `${blockOf(name).cid}`, name, created: new Date(9e11 - age) })),
    )
    expect(namesIn(await carpin('ls --remote pinion --json'))).toEqual(['old', 'older'])
    expect(namesIn(await carpin('ls --remote pinion --name DER --json'))).toEqual(['older'])
    expect((await carpin('ls --remote pinion --limit 1')).stderr).toContain('the first 1 pin at pinion')
  })

  test('an unset variable fails only the copy that needs it', async () => {
    const { carpin } = await withProviders({ later: { type: 'pinion', url: 'http://127.0.0.1:9', token: '${LATER}' } })
    const { code, json, stderr } = await carpin('pin site --json')
    expect({ code, stderr }).toEqual(failure(1, 'needs the variable LATER'))
    expect(json.copies.map(({ state }) => state)).toEqual(['pinned', 'pinned', 'failed'])
    expect((await carpin('pin site/img --to pinion')).code).toBe(0)
  })

  test('provider bootstrap takes exactly one source of peers', async () => {
    const peer = '/ip4/127.0.0.1/tcp/9/p2p/QmNnooDu7bfjPFoTZYxMNLWUQJyrVwtbZg5gBMjTezGAJN'
    const carpin = workspace({ home: { type: 'kubo', url: kubo.url } }, { 'peers.yaml': `other: ${peer}\n` })
    const peers = async () => (await (await kubo.rpc('bootstrap/list')).json()).Peers ?? []
    const { stdout, stderr } = await carpin('provider bootstrap home --file peers.yaml')
    expect(stdout, stderr).toBe(`${peer}\n`)
    expect(await carpin('provider bootstrap home')).toMatchObject(failure(2, 'exactly one'))
    expect(await peers()).toEqual([peer])
    await carpin('provider bootstrap home --clear')
    expect(await peers()).toEqual([])
  })

  test('provider check --round-trip leaves nothing behind, and a refusal exits with 1', async () => {
    const { pinata, pinion, carpin } = await withProviders()
    const { code, stdout } = await carpin('provider check pinata --round-trip')
    expect({ code, words: stdout.split(/\s+/).join(' ') }).toEqual({
      code: 0,
      words: 'pinata credentials ok pinata pin ok pinata read ok pinata unpin ok ',
    })
    expect([pinata.uploads.length, await pinata.roots(), (await carpin('ls --json')).json]).toEqual([1, [], []])

    pinata.inject('error', { on: /\/ipfs\//, status: 402, times: Infinity })
    const [, , read] = (await carpin('provider check pinata --round-trip --json')).json[0].steps
    expect(read).toMatchObject({
      outcome: 'failed',
      detail: expect.stringMatching(/^Cannot get .*402.*pinata.gateway/),
    })

    pinion.inject('error', { on: 'any', status: 401 })
    expect(await carpin('provider check --json')).toMatchObject({ code: 1, json: [{ ok: true }, { ok: false }] })
    expect(await carpin('provider check other')).toMatchObject(failure(2, 'There are: pinata, pinion'))
  })
})
