// Whole deployments, as CI runs them: a real Kubo holds the site, and each run may start from an empty home.
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { startCloudflare } from '../doubles/cloudflare.js'
import { startServer } from '../doubles/server.js'
import { pinnedIn } from '../sets/support.js'
import { runCli, spawnCli } from '../support/cli.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { openPinner } from '../support/pinner.js'
import { startIpnsRouter } from './router.js'
import { forTest, newKey } from './support.js'

describe.skipIf(!kuboBin)('a deployment', () => {
  let kubo
  let reader
  let router
  beforeAll(async () => {
    router = await startIpnsRouter()
    // This node knows nothing but the router.
    const Routing = {
      Type: 'custom',
      Routers: { only: { Type: 'http', Parameters: { Endpoint: router.url } } },
      Methods: Object.fromEntries(
        ['find-peers', 'find-providers', 'get-ipns', 'provide', 'put-ipns'].map((method) => [
          method,
          { RouterName: 'only' },
        ]),
      ),
    }
    const configure = (config) => Object.assign(config, { Routing, Provide: { Enabled: false } })
    ;[kubo, reader] = await Promise.all([startKubo(), startKubo({ online: true, configure })])
  }, 120_000)
  afterAll(() => Promise.all([kubo?.stop(), reader?.stop(), router?.stop()]))

  async function resolvedBy(node, address) {
    const reply = await (await node.rpc('name/resolve', { arg: address.replace('ipns://', ''), nocache: true })).json()
    return reply.Path ?? reply.Message
  }
  /** Those of these CIDs that the node has pinned, in their order. */
  async function heldOf(cids) {
    const pinned = await pinnedIn(kubo, ...cids)
    return cids.filter((_, index) => pinned[index])
  }
  const siteOf = (text) => writeTree({ 'index.html': text }, temporaryFolder())

  /** The command's surroundings. The node is behind a proxy that can be made to fail. */
  async function project() {
    const node = await forTest(
      startServer({
        async handle({ url, headers, body }) {
          const init = {
            method: 'POST',
            headers: { 'content-type': headers['content-type'] ?? '' },
            body: await buffer(body),
          }
          const reply = await fetch(kubo.url + url, init)
          return { status: reply.status, text: Buffer.from(await reply.arrayBuffer()) }
        },
        refuse: ({ status, message }) => ({ status, text: message }),
        isUpload: () => false,
      }),
    )
    const cloudflare = await forTest(startCloudflare())
    const env = { CI: 'true', CARPIN_MAKE_KEYS: '', SITE_KEY: newKey(), CF_TOKEN: cloudflare.token }
    const config = `providers: { node: { type: kubo, url: "${node.url}" } }
routers: ["${router.url}"]
retry: { attempts: 2, minDelay: 1, maxDelay: 2 }
publishers:
  live: { type: ipns, key: "\${SITE_KEY}" }
  domain: { type: dnslink, domain: example.org, cloudflare: { token: "\${CF_TOKEN}", url: "${cloudflare.api}" } }
`
    const cwd = writeTree({ 'carpin.yaml': config }, temporaryFolder())
    return { node, cloudflare, env, cwd }
  }

  test('seven from empty homes leave five versions, and the name follows them and a rollback', async () => {
    const { cwd, env } = await project()
    const settings = {
      providers: { node: { type: 'kubo', url: kubo.url } },
      routers: [router.url],
      publishers: { live: { type: 'ipns', key: env.SITE_KEY } },
    }
    const cids = []
    for (let version = 1; version <= 6; version++) {
      const pin = await (await openPinner(settings)).pin(siteOf(`v${version}`), {
        name: 'site',
        keep: 5,
        publish: 'live',
      })
      expect(pin.publications).toMatchObject([{ state: 'published', cid: pin.cid }])
      cids.push(pin.cid)
    }
    const run = (...args) => runCli(args, { cwd, env, home: temporaryFolder() })
    env.CF_TOKEN = ''
    const unread = await run('pin', siteOf('v7'), '--name', 'site', '--keep', '5', '--publish', 'live')
    expect(unread.code).toBe(1)
    expect(unread.stderr).toMatch(
      /no old version of site was dropped, since what domain points to cannot be read: .*CF_TOKEN/,
    )
    expect(await heldOf(cids)).toEqual(cids.slice(1))

    const whole = await project()
    const again = (...args) =>
      runCli(args, { cwd: whole.cwd, env: { ...whole.env, SITE_KEY: env.SITE_KEY }, home: temporaryFolder() })
    const seventh = await again('pin', siteOf('v7'), '--name', 'site', '--keep', '5', '--publish', 'live')
    expect(seventh, seventh.stderr).toMatchObject({ code: 0, stdout: unread.stdout })
    expect(seventh.stderr).toMatch(/the record of live lapses at about 20\d\d-/)
    cids.push(seventh.stdout.trim())
    const [address] = /ipns:\/\/k51\w+/.exec(seventh.stderr)
    expect(await heldOf(cids)).toEqual(cids.slice(2))
    for (const node of [kubo, reader]) expect(await resolvedBy(node, address)).toBe(`/ipfs/${cids[6]}`)

    const back = await again('publish', 'site~1', '--to', 'live')
    expect(back, back.stderr).toMatchObject({ code: 0, stdout: `${address}\n` })
    expect(back.stderr).toContain(`site~1 is ${cids[5]}.`)
    for (const node of [kubo, reader]) expect(await resolvedBy(node, address)).toBe(`/ipfs/${cids[5]}`)
    expect((await again('status', cids[5])).stdout).toMatch(new RegExp(`published +${address} \\(live\\)`))
  })

  test('a node alone keeps a name', async () => {
    const settings = {
      providers: { node: { type: 'kubo', url: kubo.url } },
      publishers: { live: { type: 'ipns', key: newKey() } },
    }
    const pins = []
    for (const text of ['one', 'two', 'three']) {
      pins.push(await (await openPinner(settings)).pin(siteOf(text), { name: 'alone', keep: 1, publish: 'live' }))
    }
    expect(await resolvedBy(kubo, pins[2].publications[0].address)).toBe(`/ipfs/${pins[2].cid}`)
    expect(await heldOf(pins.map(({ cid }) => cid))).toEqual([pins[1].cid, pins[2].cid])
  })

  test('a kill at each step, or a provider that is down, is made good by a rerun, and no secret shows', async () => {
    const { node, cloudflare, cwd, env } = await project()
    const homes = [temporaryFolder()]
    const said = []
    const start = (text) =>
      spawnCli(['pin', siteOf(text), '--name=docs', '--keep=2', '--publish=live,domain', '--json'], {
        cwd,
        env,
        home: homes.at(-1),
      })
    const cids = []
    let address
    const targets = () => [router.recordOf(address).value, ...cloudflare.records.map(({ content }) => content)]
    const at = (cid) => [`/ipfs/${cid}`, `"dnslink=/ipfs/${cid}"`]
    async function deploy(text) {
      const { code, stdout, stderr } = await start(text).done
      said.push(stdout, stderr)
      expect(code, `${text}: ${stderr}`).toBe(0)
      const { cid, publications } = JSON.parse(stdout)
      cids.push(cid)
      address = publications[0].address
      expect(targets(), text).toEqual(at(cid))
      expect(await resolvedBy(kubo, address), text).toBe(`/ipfs/${cid}`)
      expect(await heldOf(cids), text).toEqual(cids.slice(-2))
    }

    await deploy('first')
    node.inject('error', { on: 'any', status: 503, times: Number.POSITIVE_INFINITY })
    const down = await start('while down').done
    said.push(down.stdout, down.stderr)
    expect(down.code).toBe(1)
    expect(JSON.parse(down.stdout).publications).toMatchObject([{ state: 'failed' }, { state: 'failed' }])
    expect(targets()).toEqual(at(cids[0]))
    node.clearFaults()
    await deploy('while down')

    const steps = [
      [node, 'no-answer', /dag\/import/],
      [router, 'stall', /^PUT/],
      [router, 'no-answer', /^PUT/],
      [cloudflare, 'no-answer', /^PUT/],
      [node, 'stall', /pin\/rm/],
    ]
    for (const [index, [double, kind, on]] of steps.entries()) {
      const text = `kill ${index}, at ${kind} ${on}`
      const fault = double.inject(kind, { on })
      const { child, done } = start(text)
      await Promise.race([fault.reached, done])
      child.kill('SIGKILL')
      expect((await done).signal, text).toBe('SIGKILL')
      double.clearFaults()
      const named = targets().map((target) => /baf\w+/.exec(target)[0])
      expect(await heldOf(named), text).toEqual(named)
      if (index % 2 === 0) homes.push(temporaryFolder())
      await deploy(text)
    }

    env.CF_TOKEN = `${cloudflare.token}-wrong`
    const refused = await runCli(['publish', 'docs~1', '--to', 'domain'], { cwd, env, home: homes.at(-1) })
    expect(refused).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('Cloudflare answered 403') })
    const files = homes.flatMap((home) => readdirSync(home, { recursive: true }).map((file) => join(home, file)))
    const stored = files.filter((file) => statSync(file).isFile()).map((file) => readFileSync(file, 'latin1'))
    const everything = [...said, refused.stderr, ...stored].join('\n')
    expect(stored.join()).toContain(address)
    const body = env.SITE_KEY.split('\n')[1]
    const seed = Buffer.from(body, 'base64').subarray(-32)
    for (const secret of [
      cloudflare.token,
      body,
      ...['hex', 'latin1', 'base64url'].map((form) => seed.toString(form)),
    ]) {
      expect(everything.includes(secret)).toBe(false)
    }
  }, 300_000)
})
