import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid, pack } from '@carpin/core'
import { urlsOf } from '@carpin/core/internal'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { startDouble } from './doubles/index.js'
import { temporaryFolder, writeTree } from './support/files.js'
import { kuboBin, startKubo } from './support/kubo.js'
import { memoryProvider } from './support/memory-provider.js'
import { openPinner } from './support/pinner.js'
import { runInProcess } from './support/terminal.js'

function project(files) {
  const [cwd, home] = [writeTree(files), temporaryFolder()]
  const carpin = (line, options) => runInProcess(line.split(' '), { cwd, home, ...options })
  return { cwd, home, carpin }
}

test('pins several paths, each under its own name, with meta', async () => {
  const { carpin, cwd } = project({ a: 'a', 'b/c': 'c' })
  const cids = await Promise.all(['a', 'b'].map((name) => computeCid(join(cwd, name))))
  expect(await carpin('pin a b --meta k=x=y --meta empty=')).toMatchObject({ code: 0, stdout: `${cids.join('\n')}\n` })
  const meta = { k: 'x=y', empty: '' }
  expect(JSON.parse((await carpin('ls --json')).stdout)).toMatchObject([
    { name: 'b', meta },
    { name: 'a', meta },
  ])
  expect(await carpin('pin a missing b')).toMatchObject({ code: 1, stdout: `${cids[0]}\n` })
  for (const line of ['pin a b --name n', 'pin a b --publish live', 'pin - -', 'pin a --meta k', 'pin a --meta =v']) {
    expect(await carpin(line), line).toMatchObject({ code: 2, stdout: '' })
  }
})

test('hints at --car, and pins several CARs with it', async () => {
  const { carpin, cwd } = project({})
  const { root: x } = await pack(Buffer.from('x'), { output: join(cwd, 'x.car') })
  const { root: y } = await pack(Buffer.from('y'), { output: join(cwd, 'y.car') })
  expect(await carpin('pin x.car')).toMatchObject({ code: 0, stderr: expect.stringContaining('add --car') })
  const { stdout, stderr } = await carpin('pin --car x.car y.car')
  expect([stdout, stderr.includes('add --car')]).toEqual([`${x}\n${y}\n`, false])
})

test.each([
  ['add', 'pin'],
  ['upload', 'pin'],
  ['cat', 'get'],
  ['init', 'provider add'],
])('%s leads to %s', async (typed, meant) => {
  expect(await runInProcess([typed, 'x', '-r'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`"carpin ${meant} `),
  })
})

test('ls fits a terminal, and stays whole in a pipe', async () => {
  const name = `${'long-'.repeat(12)}name.txt`
  const { carpin } = project({ [`site/${name}`]: 'x' })
  const cid = (await carpin(`pin site --name ${name}`)).stdout.trim()
  for (const line of ['ls', `ls ${cid}`]) {
    const whole = (await carpin(line)).stdout
    expect(whole).toContain(name)
    expect((await carpin(line, { results: { isTTY: true, columns: 200 } })).stdout).toBe(whole)
    const { stdout, stderr } = await carpin(line, { results: { isTTY: true, columns: 80 } })
    expect(Math.max(...stdout.split('\n').map(({ length }) => length))).toBe(80)
    expect(stdout).toMatch(/^baf\w+…\w+ .* long-.*….*name\.txt$/m)
    expect(stderr).toContain('Shortened')
  }
})

test('gives no link that holds a secret, or that leads where the content is not', async () => {
  const at = (gateway, options) => Object.assign(memoryProvider(options), { gateway })
  const providers = {
    path: at({ url: 'https://a.example' }),
    host: at({ url: 'https://%s.ipfs.b.example' }),
    query: at({ url: 'https://c.example/ipfs/%s?key=secret' }),
    prefix: at({ url: 'https://d.example/secret' }),
    user: at({ url: 'https://me:secret@e.example' }),
    header: at({ url: 'https://f.example', headers: { authorization: 'secret' } }),
    here: at({ url: 'http://127.0.0.1:9' }),
    cold: at(undefined, { limits: { servesIpfs: false } }),
  }
  // URLs come from the record alone, so these hosts are never called.
  const pinner = await openPinner({ providers })
  const pin = await pinner.pin(Buffer.from('linked'), { to: [] })
  const urlsWith = async (names, state = 'pinned') => {
    const copies = names.map((provider) => ({ provider, state, cid: pin.cid }))
    return (await urlsOf(pinner, [{ ...pin, copies }])).map(({ url }) => url.replace(pin.cid, 'CID'))
  }
  expect(await urlsWith(Object.keys(providers))).toEqual([
    'ipfs://CID',
    'https://a.example/ipfs/CID',
    'https://CID.ipfs.b.example/',
    'https://CID.ipfs.inbrowser.link/',
  ])
  expect([await urlsWith(['cold']), await urlsWith(['path'], 'accepted')]).toEqual([['ipfs://CID'], ['ipfs://CID']])
})

describe.skipIf(!kuboBin)('with Kubo', () => {
  let kubo
  beforeAll(async () => {
    kubo = await startKubo()
  })
  afterAll(() => kubo?.stop())

  test("pin and status give URLs on stderr and in JSON, and the gateway's opens", async () => {
    const config = {
      providers: { node: { type: 'kubo', url: kubo.url, gateway: kubo.gateway } },
      server: { port: 4000 },
    }
    const { carpin } = project({ 'carpin.json': JSON.stringify(config), 'site/index.html': '<p>linked' })
    const { cid, urls } = JSON.parse((await carpin('pin site --json')).stdout)
    expect(urls.map(({ kind }) => kind)).toEqual(['ipfs', 'gateway', 'browser', 'preview'])
    expect(urls[3].url).toBe(`http://${cid}.ipfs.localhost:4000/`)
    expect(await (await fetch(urls[1].url)).text()).toBe('<p>linked')
    expect(JSON.parse((await carpin('status site --json')).stdout)).toMatchObject([{ urls }])
    for (const { stdout, stderr } of [await carpin('pin site'), await carpin('status site')]) {
      expect(stdout).not.toContain('://')
      for (const { url } of urls) expect(stderr).toContain(url)
    }
  })

  test('provider add only warns of bad credentials, and mentions earlier pins', async () => {
    const pinata = await startDouble('pinata', kubo)
    onTestFinished(() => pinata.stop())
    const { carpin, home } = project({ a: 'a' })
    const add = (token) => carpin(`provider add pinata --force --url ${pinata.config.url} --token ${token}`)
    const refused = await add('wrong-token')
    expect(refused).toMatchObject({ code: 0, stderr: expect.stringContaining('saved, but failed its check') })
    expect([refused.stderr.includes('wrong-token'), existsSync(join(home, 'ledger.db'))]).toEqual([false, false])

    await runInProcess(['pin', '-'], {
      home,
      input: 'earlier',
      env: { CARPIN_CONFIG: join(writeTree({ 'c.json': '{}' }), 'c.json') },
    })
    expect((await add(pinata.config.token)).stderr).toMatch(/passed the check.*\npinata lacks 1 earlier pin/)
  })
})
