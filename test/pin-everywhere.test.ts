// The built command against the four hosted providers' doubles and Kubo, each with a real Kubo of its own.
import { readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest'
import { startDouble } from './doubles/index.js'
import { runCli, spawnCli } from './support/cli.js'
import { repository, seededBytes, temporaryFolder, writeTree } from './support/files.js'
import { kuboBin, startKubo } from './support/kubo.js'

const types = ['pinata', 'storj', 'web3storage', 'pinion', 'kubo']

describe.skipIf(!kuboBin)('carpin pin', () => {
  const [nodes, doubles] = [{}, {}]

  beforeAll(async () => {
    const start = async (type) => {
      nodes[type] = await startKubo({ profiles: ['unixfs-v1-2025'] })
      doubles[type] = await startDouble(type, nodes[type])
    }
    await Promise.all(types.map(start))
  })
  afterEach(() => {
    for (const double of Object.values(doubles)) double.clearFaults()
  })
  afterAll(() => Promise.all([...Object.values(doubles), ...Object.values(nodes)].map((running) => running.stop())))

  /** The configuration lies outside the home, so that no file in the home has reason to hold a secret. */
  function setUp(changes = {}) {
    const providers = Object.fromEntries(types.map((type) => [type, { ...doubles[type].config, ...changes[type] }]))
    const file = join(temporaryFolder(), 'carpin.json')
    writeFileSync(file, JSON.stringify({ providers, retry: { minDelay: 10, maxDelay: 100 } }), { mode: 0o600 })
    return { home: temporaryFolder(), env: { CARPIN_CONFIG: file } }
  }
  const newFolder = (seed) => writeTree({ 'a.bin': seededBytes(1_500_000, seed), 'b/c.txt': seed })
  const uploadsOf = (type, cid) => doubles[type].uploads.filter((upload) => upload.cid === cid).length

  async function expectPinnedOnce(cid) {
    for (const type of types) {
      const pins = (await doubles[type].roots()).filter((root) => root === cid)
      expect({ type, pins, uploads: uploadsOf(type, cid) }).toEqual({ type, pins: [cid], uploads: 1 })
    }
  }

  test('puts a real folder at all five, whole, under the root that `ipfs add -r` gives', async () => {
    const folder = realpathSync(join(repository, 'node_modules', 'fastify'))
    const root = await nodes.kubo.run('add', '-r', '-Q', '--only-hash', folder)
    const { code, stdout, stderr } = await runCli(['pin', folder], setUp())
    expect({ code, stdout }, stderr).toEqual({ code: 0, stdout: `${root}\n` })
    expect(stderr).toMatch(/Left out \d+ dot files .* --hidden/)

    const car = join(temporaryFolder(), 'expected.car')
    await runCli(['pack', folder, '-o', car])
    for (const type of types) {
      expect(stderr).toMatch(new RegExp(`^${type} +pinned, sent [\\d.]+ MB$`, 'm'))
      const exported = Buffer.from(await (await nodes[type].rpc('dag/export', { arg: root })).arrayBuffer())
      expect(exported.equals(readFileSync(car)), type).toBe(true)
    }
    await expectPinnedOnce(root)
  })

  // `pause` holds each upload part-way. `no-answer` lets each provider store it, and keeps the answer back.
  test.each(['pause', 'no-answer'])('after kill -9 at a %s, the same command finishes, once at each', async (kind) => {
    const [args, options] = [['pin', newFolder(kind)], setUp()]
    const faults = types.map((type) => doubles[type].inject(kind, { afterBytes: 700_000 }))
    const first = spawnCli(args, options)
    await Promise.race([Promise.all(faults.map(({ reached }) => reached)), first.done])
    first.child.kill('SIGKILL')
    expect((await first.done).signal).toBe('SIGKILL')

    const { code, stdout, stderr } = await runCli(args, options)
    expect(code, stderr).toBe(0)
    await expectPinnedOnce(stdout.trim())
    expect(JSON.parse((await runCli(['ls', '--json'], options)).stdout)).toMatchObject([{ state: 'pinned' }])
  })

  test.skipIf(process.platform === 'win32').each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('%s stops an upload, and the same command finishes it', async (signal, exitCode) => {
    const [args, options] = [['pin', newFolder(signal), '--to', 'pinion'], setUp()]
    const fault = doubles.pinion.inject('pause')
    const first = spawnCli(args, options)
    await Promise.race([fault.reached, first.done])
    first.child.kill(signal)
    expect(await first.done).toMatchObject({
      code: exitCode,
      stdout: '',
      stderr: expect.stringMatching(/^error: .*\n/),
    })
    const { code, stdout } = await runCli(args, options)
    expect({ code, uploads: uploadsOf('pinion', stdout.trim()) }).toEqual({ code: 0, uploads: 1 })
  })

  test('commands at once on a new home all succeed, and send nothing twice', async () => {
    const [shared, other, options] = [newFolder('shared'), newFolder('other'), setUp()]
    const results = await Promise.all([shared, shared, other].map((folder) => runCli(['pin', folder], options)))
    for (const { code, stdout, stderr } of results) {
      expect(code, stderr).toBe(0)
      await expectPinnedOnce(stdout.trim())
    }
    expect(JSON.parse((await runCli(['ls', '--json'], options)).stdout)).toHaveLength(2)
  })

  test('one failing provider stops no other, and running again sends only its copy', async () => {
    const [args, options] = [['pin', newFolder('failing'), '--json'], setUp()]
    doubles.storj.inject('error', { status: 503, times: Infinity })
    const first = await runCli(args, options)
    const { cid, copies } = JSON.parse(first.stdout)
    expect(first.code).toBe(1)
    expect(copies.map(({ state }) => state)).toEqual(['pinned', 'failed', 'pinned', 'pinned', 'pinned'])
    expect(first.stderr).toMatch(/^storj +failed: .*503/m)
    expect(first.stderr).toContain('has 4 of 5 copies')

    doubles.storj.clearFaults()
    expect((await runCli(args, options)).code).toBe(0)
    await expectPinnedOnce(cid)
  })

  test('no secret reaches any output or any file of the home, though providers repeat those they refuse', async () => {
    const wrong = 'wrong-s3cret-value'
    const changes = Object.fromEntries(
      types.map((type) => [type, { [type === 'storj' ? 'password' : 'token']: wrong }]),
    )
    const [good, folder] = [setUp(), newFolder('secrets')]
    const bad = { home: good.home, env: { ...setUp(changes).env, CARPIN_DEBUG: '1' } }
    const outputs = []
    for (const [options, code, ...args] of [
      [bad, 1, 'pin', folder, '--name', 'x'],
      [bad, 1, 'provider', 'check'],
      [bad, 1, 'ls', '--remote', 'storj'],
      [bad, 0, 'status', 'x', '--json'],
      [good, 0, 'provider', 'ls', '--json'],
      [good, 0, 'pin', folder, '--name', 'x', '--json'],
      [bad, 1, 'unpin', 'x'],
    ]) {
      const result = await runCli(args, options)
      expect(result.code, `${args}: ${result.stderr}`).toBe(code)
      outputs.push(result.stdout, result.stderr)
    }
    const files = readdirSync(good.home, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
    const contents = files.map((file) => readFileSync(join(file.parentPath ?? file.path, file.name), 'latin1'))
    const everything = [...outputs, ...contents].join('\n')
    expect(everything).toContain('401')

    const { username, password } = doubles.storj.config
    const basic = [password, wrong].map((secret) => btoa(`${username}:${secret}`))
    const secrets = [wrong, ...basic, ...types.map((type) => doubles[type].config.token ?? password)]
    expect(secrets.filter((secret) => everything.includes(secret))).toEqual([])
  })
})

test('a reader that closes the pipe early causes no error', async () => {
  const { child, done } = spawnCli(['completion', 'fish'])
  child.stdout.destroy()
  expect(await done).toMatchObject({ code: 0, stderr: '' })
})
