// Every run here starts from an empty home, as in CI.
import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { startIpnsRouter } from '../publish/router.js'
import { forTest, newKey } from '../publish/support.js'
import { deadGateway } from '../support/cli.js'
import { repository, temporaryFolder, writeTree } from '../support/files.js'
import { listOf, openPinner } from '../support/pinner.js'
import { runInProcess } from '../support/terminal.js'

async function project({ ttl = '1s', entry = { keep: 2, publish: 'live' } } = {}) {
  const router = await forTest(startIpnsRouter())
  const config = {
    providers: { www: { type: 'static', path: temporaryFolder(), publicUrl: deadGateway, key: newKey() } },
    publishers: { live: { type: 'ipns', key: newKey(), ttl } },
    routers: [router.url],
    indexers: [],
    retry: { attempts: 1 },
  }
  const cwd = writeTree({
    'carpin.json': JSON.stringify(config),
    'pins.yaml': JSON.stringify({ pins: { site: { source: 'dist', ...entry } } }),
  })
  const build = (text) => writeTree({ 'dist/index.html': text }, cwd)
  async function sync(text, flags = ['--name', 'web']) {
    build(text)
    const { code, stdout, stderr } = await runInProcess(['sync', '--prune', '--json', ...flags], { cwd })
    const result = JSON.parse(stdout)
    return { ...result, code, stderr, cid: result.pins?.[0]?.cid }
  }
  const held = async () =>
    (await listOf((await openPinner({ providers: config.providers, indexers: [] })).listProvider('www')))
      .map(({ cid }) => cid)
      .sort()
  const target = () => router.recordOf([...router.records.keys()][0]).value.replace('/ipfs/', '')
  return { cwd, config, router, build, sync, held, target }
}

test('pins.yaml keeps its last versions in their order, and publishes the newest', async () => {
  const { sync, held, target } = await project()
  const [a, b] = [await sync('a'), await sync('b')]
  expect(await sync('a')).toMatchObject({ code: 0, publications: [{ state: 'published', cid: a.cid }] })
  expect((await sync('c', ['--name', 'web', '--dry-run'])).steps).toMatchObject([{ action: 'add' }, { cid: b.cid }])
  await sleep(1000)
  const c = await sync('c')
  expect([c.code, await held(), target()], c.stderr).toEqual([0, [a.cid, c.cid].sort(), c.cid])
})

test("it removes nothing of another set, an unnamed one or the user's", async () => {
  const { cwd, sync, held } = await project({ entry: { keep: 1 } })
  const others = [await sync('other', ['--name', 'other']), await sync('unnamed', []), await sync('unnamed 2', [])]
  const shared = await sync('shared')
  await runInProcess(['pin', 'dist', '--name', 'site'], { cwd })
  await sync('old')
  const last = await sync('new')
  expect(last.steps).toMatchObject([{ action: 'add' }, { action: 'remove', state: 'removed' }])
  expect(await held()).toEqual([...others, shared, last].map(({ cid }) => cid).sort())
})

test('it spares what a name points to or lately did, and a rerun finishes a publisher that failed', async () => {
  const { router, sync, held, target } = await project({ ttl: '1h', entry: { keep: 1, publish: ['live'] } })
  const a = await sync('a')
  router.inject('error', { status: 500 })
  const failed = await sync('b')
  expect([failed.code, failed.publications[0].state, target()]).toEqual([1, 'failed', a.cid])
  const b = await sync('b', ['--name', 'web', '--force'])
  expect(b).toMatchObject({
    code: 0,
    steps: [{ action: 'hold', reason: expect.stringContaining('live pointed to it') }],
  })
  expect([await held(), target()]).toEqual([[a.cid, b.cid].sort(), b.cid])
})

test('it moves no name to a version that could not be announced', async () => {
  const { cwd, config, sync, held, target } = await project({ entry: { keep: 1, publish: 'live' } })
  const a = await sync('a')
  const providers = { www: { ...config.providers.www, key: newKey() } }
  writeTree({ 'carpin.json': JSON.stringify({ ...config, providers }) }, cwd)
  const b = await sync('b')
  expect(b).toMatchObject({ code: 1, publications: [{ error: expect.stringContaining('could not announce') }] })
  expect([await held(), target()]).toEqual([[a.cid, b.cid].sort(), a.cid])
})

test('it moves no name to an empty version, unless it is forced', async () => {
  const { sync, target } = await project()
  const a = await sync('a')
  expect(await sync('')).toMatchObject({ code: 1, publications: [{ error: expect.stringContaining('is empty') }] })
  expect(target()).toBe(a.cid)
  const forced = await sync('', ['--name', 'web', '--force'])
  expect([forced.code, target()]).toEqual([0, forced.cid])
})

test('it keeps the old version until the new one is announced', async () => {
  const { cwd, config, sync, held } = await project({ entry: { keep: 1 } })
  const a = await sync('a')
  const providers = { www: { ...config.providers.www, key: newKey() } }
  writeTree({ 'carpin.json': JSON.stringify({ ...config, providers }) }, cwd)
  const b = await sync('b')
  expect(b.steps[1]).toMatchObject({ action: 'hold', reason: expect.stringContaining('could not announce') })
  expect(await held()).toEqual([a.cid, b.cid].sort())
})

test('it refuses a publisher that is unknown or given twice, and any in a fetched set', async () => {
  const { cwd, build, sync, router } = await project()
  const pins = {
    a: { source: 'dist', publish: 'lve' },
    b: { source: 'dist', publish: 'live' },
    c: { source: 'dist', publish: 'live' },
  }
  writeTree({ 'pins.yaml': JSON.stringify({ pins }) }, cwd)
  const { problems } = await sync('a', ['--dry-run'])
  expect(problems.map(({ message }) => message).join()).toMatch(/no publisher named "lve".*already points to "b"/)

  const home = temporaryFolder()
  build(JSON.stringify({ pins: { a: { source: 'bafkqaaa', publish: 'live' } } }))
  const cid = (await runInProcess(['pin', 'dist/index.html'], { cwd, home })).stdout.trim()
  const { stderr } = await runInProcess(['sync', cid, '--format', 'pins'], { cwd, home })
  expect([stderr, router.records.size]).toEqual([expect.stringContaining('only a local file may publish'), 0])
})

test('the Action includes, publishes and prunes, and its summary has the links', async () => {
  const { cwd, build, held, target } = await project()
  writeTree({ 'dist/.well-known/a': 'a', 'dist/.env': 'A=1', 'dist/id_rsa': 'key' }, cwd)
  async function deploy(text) {
    build(text)
    const temp = writeTree({ summary: '' })
    const inputs = {
      INPUT_PATH: 'dist',
      INPUT_NAME: 'site',
      INPUT_KEEP: '2',
      INPUT_PUBLISH: 'live',
      INPUT_INCLUDE: '.x\n.well-known',
    }
    const runner = { GITHUB_WORKSPACE: cwd, RUNNER_TEMP: temp, GITHUB_STEP_SUMMARY: join(temp, 'summary') }
    const env = { PATH: process.env.PATH, CARPIN_GATEWAYS: deadGateway, ...inputs, ...runner }
    const { stdout } = await promisify(execFile)(process.execPath, [join(repository, 'action/main.js')], {
      cwd,
      env,
    }).catch(({ stdout }) => expect.fail(stdout))
    return { cid: target(), log: stdout, summary: readFileSync(runner.GITHUB_STEP_SUMMARY, 'utf8') }
  }
  const [a, b, c] = [await deploy('a'), await deploy('b'), await deploy('c')]
  expect(await held()).toEqual([b.cid, c.cid].sort())
  expect(c.cid).toBe((await runInProcess(['cid', 'dist', '--include', '.well-known'], { cwd })).stdout.trim())
  expect(c.log).toMatch(/^::warning::.* may hold secrets: id_rsa\./m)
  for (const text of [`<code>ipfs://${c.cid}</code>`, 'Published at ipns://', `Dropped the old version ${a.cid}`]) {
    expect(c.summary).toContain(text)
  }
  expect(c.summary).not.toMatch(/localhost|127\.0\.0\.1|inbrowser/)
})
