// The built command, as ipfs-pinner's callers and operators meet it.
import { execFile } from 'node:child_process'
import { chmodSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { startDouble } from '../doubles/index.js'
import { runCli } from '../support/cli.js'
import { blockOf } from '../support/dags.js'
import { seededBytes, sharedPath, temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { formOf, openRequest, patience, spawnServer, startServer } from '../support/server.js'

const run = promisify(execFile)
const hasCurl = await run('curl', ['--version']).then(Boolean, () => false)
const curl = async (...args) => (await run('curl', ['-sS', '--noproxy', '*', ...args])).stdout
const vectors = sharedPath('vectors')
const logOf = ({ stderr }) => stderr.trim().split('\n').map(JSON.parse)

function homeWith(config) {
  const home = writeTree({ 'carpin.json': JSON.stringify({ retry: { minDelay: 4, maxDelay: 20 }, ...config }) })
  chmodSync(join(home, 'carpin.json'), 0o600)
  return home
}

test.skipIf(!vectors || !hasCurl)("its README's three curl calls give the kubo-v1 vectors", async () => {
  const cases = ['empty-file', 'one-byte', '256k', '256k-plus-1', '1m-plus-1', '174-chunks-plus-1']
  const expected = JSON.parse(readFileSync(join(vectors, 'expected.json'), 'utf8'))
  const folder = temporaryFolder()
  await run(process.execPath, [join(vectors, 'make-tree.mjs'), folder, ...cases])
  const { url } = await spawnServer([], { home: homeWith({ profile: 'unixfs-v0-2015' }) })

  for (const name of cases) {
    const [path, copy, cid] = [join(folder, name), join(folder, 'copy'), expected[name]['kubo-v1']]
    expect(await curl('-F', `filedata=@${path}`, `${url}/cid`)).toBe(`{"cid": "${cid}"}`)
    const uploaded = await curl('-F', `filedata=@${path}`, `${url}/upload`)
    expect(uploaded).toMatch(new RegExp(`^\\{"cid": "${cid}", .*\\}$`))
    await curl('-XGET', `${url}/get?cid=${cid}`, '--output', copy)
    expect(readFileSync(copy).equals(readFileSync(path))).toBe(true)
  }
  expect(await curl(`${url}/health`)).toBe("I'm healthy")
})

test('a server with no configuration shows pins and their size as the ledger has them', async () => {
  const home = temporaryFolder()
  const cwd = homeWith({ providers: { shelf: { type: 'directory', path: temporaryFolder() } } })
  expect(await runCli(['pin', '-'], { home, cwd, input: 'kept' })).toMatchObject({ code: 0 })
  const { url } = await spawnServer([], { home })
  const read = async (path) => (await fetch(url + path)).json()
  const { pins, bytes } = await read('/usage')
  expect([pins, bytes]).toEqual([{ queued: 0, pinning: 0, pinned: 1, failed: 0 }, 100])
  expect(await read('/dashboard/size')).toEqual({ bytes })
})

test('/get takes the cid from a query or either kind of form, and a folder gives its first file', async () => {
  const { fetch, pinner } = await startServer()
  const { cid } = await pinner.pin(writeTree({ 'b.txt': 'second', 'a/deep.txt': 'first' }))
  const form = new FormData()
  form.set('cid', `${cid}/b.txt`)

  expect(await (await fetch(`/get?cid=${cid}`)).text()).toBe('first')
  expect(await (await fetch('/get', { method: 'POST', body: new URLSearchParams({ cid }) })).text()).toBe('first')
  expect(await (await fetch(`/get?cid=${cid}`, { method: 'POST', body: form })).text()).toBe('second')
})

test('errors keep its shape, escaped, with a fitting status', async () => {
  const { fetch, pinner } = await startServer()
  const empty = await pinner.pin(temporaryFolder())
  for (const [path, init, status, words] of [
    ['/get', {}, 400, 'names no cid'],
    ['/get?cid=a%22b%0A%5Cc', {}, 400, 'is not a CID'],
    [`/get?cid=${empty.cid}`, {}, 404, 'holds no file'],
    ['/upload', { method: 'POST' }, 400, 'holds no file'],
    ['/upload', {}, 405, 'takes POST, PUT'],
    ['/cid?profile=other', formOf({ a: 'a' }), 400, 'kubo-v1'],
    ['/ipfs/%zz', {}, 400, 'malformed'],
    ['/sabotage', {}, 404, 'no route'],
    ['/recover', {}, 404, 'no route'],
    ['/timeout', {}, 404, 'no route'],
  ]) {
    const response = await fetch(path, init)
    expect([path, response.status, (await response.json()).error]).toEqual([
      path,
      status,
      expect.stringContaining(words),
    ])
  }
})

test.each([
  [['-port=x'], {}, 'Give a port'],
  [['-enable-gc=maybe'], {}, 'must be true or false'],
  [['-w3-agent-key', 'MgKey'], {}, 'must be given together'],
  [[], { W3_AGENT_KEY: 'MgKey', W3_DELEGATION_FILE: 'absent' }, 'does not exist'],
  [['-jwtt=MgKey'], {}, '--jwtt'],
  [['--host', '0.0.0.0', '--port', '0'], {}, '--allow-anonymous'],
])('serve %j is wrong usage', async (args, env, words) => {
  const { code, stderr } = await runCli(['serve', ...args], { env })
  expect([code, stderr]).toEqual([2, expect.stringContaining(words)])
  expect(stderr).not.toContain('MgKey')
})

test('a port in use is named', async () => {
  const { port } = await startServer()
  const { code, stderr } = await runCli(['serve', '-port', String(port)])
  expect([code, stderr]).toEqual([1, expect.stringContaining(`127.0.0.1:${port}: the port is in use`)])
})

test('flags beat variables, which beat the file, and the log holds no secret', async () => {
  const home = homeWith({ server: { token: 'file-secret', profile: 'unixfs-v0-2015', limits: { maxBodySize: 5 } } })
  const server = await spawnServer(['-max-body-size=1kB'], { home, env: { CARPIN_TOKEN: 'variable-secret' } })
  const post = (token) =>
    server.fetch('/cid?key=query-secret', formOf({ a: 'a' }, { headers: { authorization: `Bearer ${token}` } }))

  expect((await post('file-secret')).status).toBe(401)
  expect((await (await post('variable-secret')).json()).cid).toMatch(/^Qm/)
  server.child.kill('SIGTERM')
  const result = await server.done
  expect(result.stderr).not.toContain('secret')
  expect(logOf(result).filter(({ path }) => path === '/cid')).toMatchObject([
    { level: 'info', method: 'POST', status: 401, code: 'unauthorized' },
    { status: 200, owner: 'user' },
  ])
})

test.skipIf(process.platform === 'win32')('SIGTERM lets an upload finish, and exits with 0', async () => {
  const server = await spawnServer()
  const { sending, reply } = openRequest(`${server.url}/upload`, { method: 'POST' })
  sending.write('first half, ')
  const running = async () => (await (await server.fetch('/metrics')).text()).includes('{direction="upload"} 1')
  await vi.waitUntil(running, patience)

  server.child.kill('SIGTERM')
  await vi.waitFor(() => expect(server.fetch('/health')).rejects.toThrow(), patience)
  sending.end('second half')
  expect(JSON.parse((await reply).text).cid).toBe(String(blockOf('first half, second half').cid))
  expect((await server.done).code).toBe(0)
})

describe.skipIf(!kuboBin)('with Kubo behind it', () => {
  let kubo
  beforeAll(async () => {
    kubo = await startKubo()
  })
  afterAll(() => kubo.stop())

  async function double(type) {
    const started = await startDouble(type, kubo)
    onTestFinished(() => started.stop())
    return started
  }

  test('-jwt, -ipfs-gateway-urls and -enable-gc upload, drop the local copy and read it back', async () => {
    const provider = await double('web3storage')
    const home = homeWith({ providers: { old: { ...provider.config, token: 'replaced-by-the-flag' } } })
    writeTree({ '.ipfs/blocks/SHARDING': '' }, home)
    const gateways = `http://127.0.0.1:9/ipfs/%s,${kubo.gateway}/ipfs/%s`
    const flags = ['-jwt', provider.config.token, `-ipfs-gateway-urls=${gateways}`, '-enable-gc=true']
    const server = await spawnServer(flags, { home, env: { HOME: home, IPFS_PATH: '' } })
    const content = seededBytes(700_000, 'swap')

    const { cid, copies } = await (await server.fetch('/upload', formOf({ block: content }))).json()
    expect(copies).toMatchObject([{ provider: 'old' }])
    expect(provider.uploads).toMatchObject([{ cid }])
    const evicted = async () => (await (await server.fetch('/metrics')).text()).includes('carpin_store_cars 0')
    await vi.waitUntil(evicted, patience)
    for (const path of [`/get?cid=${cid}`, `/ipfs/${cid}`]) {
      expect(Buffer.from(await (await server.fetch(path)).arrayBuffer()).equals(content)).toBe(true)
    }

    server.child.kill('SIGTERM')
    const result = await server.done
    expect(result.stderr).not.toContain(provider.config.token)
    expect(logOf(result).flatMap(({ level, message }) => (level === 'warn' ? message : []))).toEqual([
      expect.stringContaining('a service that has closed'),
      expect.stringContaining('carpin migrate'),
      expect.stringContaining('Other containers need --host'),
    ])
  })

  test("the image's W3_ variables upload to Storacha", async () => {
    const provider = await double('storacha')
    const { agentKey, delegationFile } = await provider.configFor()
    const unusable = await provider.configFor(['upload/list'])
    const home = homeWith({ providers: { storacha: unusable } })
    const server = await spawnServer([], { home, env: { W3_AGENT_KEY: agentKey, W3_DELEGATION_FILE: delegationFile } })
    const { cid, error } = await (await server.fetch('/upload', formOf({ a: 'delegated' }))).json()
    expect([error, await provider.roots()]).toEqual([undefined, [cid]])
  })

  test('an upload that was acknowledged reaches its provider after kill -9 and a restart', async () => {
    const provider = await double('pinion')
    const home = homeWith({ providers: { pinion: provider.config } })
    const first = await spawnServer(['--no-work'], { home })
    const { cid, copies } = await (await first.fetch('/upload?wait=false', formOf({ a: 'resumed' }))).json()
    expect(copies).toEqual([{ provider: 'pinion', state: 'queued' }])
    first.child.kill('SIGKILL')
    await first.done

    await spawnServer([], { home })
    await vi.waitFor(async () => expect(await provider.roots()).toEqual([cid]), patience)
  })

  test('a folder in one request has the CID that Kubo gives it', async () => {
    const files = { 'z.txt': 'z', 'a b/100%.txt': 'a', 'a b/big': seededBytes(600_000), '.well-known/q"é': '' }
    const folder = writeTree(files)
    const cid = await kubo.run('add', '-rQn', '--hidden', '--cid-version=1', '--chunker=size-262144', folder)
    const { fetch } = await startServer()
    for (const route of ['/cid', '/upload']) {
      expect(await (await fetch(`${route}?folder=true`, formOf(files))).json()).toMatchObject({ cid })
    }
  })
})
