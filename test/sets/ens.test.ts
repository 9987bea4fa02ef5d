import { json } from 'node:stream/consumers'
import { parseCid } from '@carpin/core'
import { describe, expect, it } from 'vitest'
import { openPinner } from '../support/pinner.js'
import { resolver, serveEns, signedAnswer } from './ens.js'
import { serveDns, serveHttp } from './support.js'

const cid = 'bafybeibj6lixxzqtsb45ysdjnupvqkufgdvzqbnvmhw2kf7cfkesy7r7d4'
const other = 'bafkreifjjcie6lypi6ny7amxnfftagclbuxndqonfipmb64f2km2devei4'
const path = `/ipfs/${cid}`
const hex = (bytes) => Buffer.from(bytes).toString('hex')
const site = { contenthash: `0xe301${hex(parseCid(cid).bytes)}` }

async function resolverWith(names) {
  const pinner = await openPinner({ gateways: [], routers: [], names: { timeout: '10m', ...names } })
  return async (name) => (await pinner.resolveName(name, { fresh: true })).path
}

const onChain = async (records, settings = {}, chain = {}) =>
  resolverWith({ ethereumRpc: await serveEns(records, chain), dnsServers: [await serveDns({})], ...settings })

describe('ENS', () => {
  it('resolves wildcards, and names that need normalising or have long labels', async () => {
    const [long, tooLong] = ['é'.repeat(100), 'a'.repeat(256)]
    const records = { '*.wild.eth': site, 'café🚀.eth': site, [`${long}.eth`]: site, [`${tooLong}.eth`]: site }
    const resolve = await onChain({ ...records, 'example.org': site })
    for (const name of ['a.b.wild.eth', 'CAFE\u0301🚀\ufe0f.eth', `${long}.eth`, `${tooLong}.eth`, 'ens://example.org'])
      expect(await resolve(name)).toBe(path)
    await expect(resolve('a_b.eth')).rejects.toMatchObject({ code: 'invalid_argument' })
  })

  it("is read by viem's own client too, which shows that the double has the real ABI", async () => {
    const viem = await import('viem')
    const { mainnet } = await import('viem/chains')
    const gateway = await serveGateway({ url: 'from afar' })
    const offchain = { urls: [gateway.url], batchUrls: ['x-batch-gateway:true'] }
    const client = viem.createPublicClient({ transport: viem.http(await serveEns({ '*.far.eth': { offchain } })) })
    const { namehash, packetToBytes } = await import('viem/ens')
    const abi = viem.parseAbi([
      'function resolve(bytes, bytes) view returns (bytes, address)',
      'function text(bytes32, string) view returns (string)',
    ])
    const text = viem.encodeFunctionData({ abi, functionName: 'text', args: [namehash('a.far.eth'), 'url'] })
    const { address } = mainnet.contracts.ensUniversalResolver
    const args = [viem.toHex(packetToBytes('a.far.eth')), text]
    const [data] = await client.readContract({ address, abi, functionName: 'resolve', args })
    expect(viem.decodeFunctionResult({ abi, functionName: 'text', data })).toBe('from afar')
  })

  const ownRegistry = `0x${'12'.repeat(20)}`
  it.each([
    ['has no Universal Resolver', {}, { hasUniversal: false }],
    ['has a registry of its own', { ensRegistry: ownRegistry }, { registry: ownRegistry }],
    ['hides what a call reverted with', {}, { wrapRevert: () => undefined }],
    ['nests what a call reverted with', {}, { wrapRevert: (data) => ({ data }) }],
  ])('still resolves through a node that %s', async (_, settings, chain) => {
    const resolve = await onChain({ 'site.eth': site }, settings, chain)
    expect(await resolve('site.eth')).toBe(path)
    await expect(resolve('other.eth')).rejects.toMatchObject({ code: 'not_found' })
  })

  it('tells a name that has no record from one whose resolver fails', async () => {
    const resolve = await onChain({
      'empty.eth': {},
      'swarm.eth': { contenthash: `0xe40101fa011b20${'ab'.repeat(32)}` },
      'old.eth': { reverts: ['0x7b1c461b', 'bytes4', '0xbc1c58d1'] },
      'gone.eth': { reverts: ['0x1e9535f2', 'bytes, address', '0x00', resolver] },
      'down.eth': { reverts: ['0x01800152', 'uint16, string', 502, 'Bad gateway'] },
    })
    for (const name of ['empty.eth', 'swarm.eth', 'old.eth', 'gone.eth'])
      await expect(resolve(name)).rejects.toMatchObject({ code: 'not_found' })
    await expect(resolve('down.eth')).rejects.toMatchObject({
      code: 'remote_error',
      message: expect.stringContaining('502'),
    })
  })

  it('reads the older content hashes', async () => {
    const inlined = (text) => `0xe501017000${hex([text.length])}${hex(text)}`
    const long = `${'long'.repeat(10)}.test`
    const link = [`dnslink=${path}`]
    const dnsServers = [await serveDns({ '_dnslink.app.test': link, [`_dnslink.${long}`]: link })]
    const v0 = parseCid(cid).toV0()
    const hashes = {
      domain: inlined('app.test'),
      long: inlined(long),
      v0: `0xe301${hex(v0.bytes)}`,
      key: `0xe5010172${hex(v0.bytes)}`,
      dagpb: `0xe5010170${hex(v0.bytes)}`,
      bare: `0xe501${hex(v0.bytes)}`,
      text: inlined(`${v0}`),
    }
    const records = Object.entries(hashes).map(([name, contenthash]) => [`${name}.eth`, { contenthash }])
    const resolve = await onChain(Object.fromEntries(records), { dnsServers })
    expect(await Promise.all(['domain.eth', 'long.eth', 'v0.eth'].map(resolve))).toEqual([path, path, `/ipfs/${v0}`])
    // Each leads to the same key, of which nobody here has a record.
    const { message } = await resolve(`ipns://${v0}`).catch((error) => error)
    expect(message).toContain('Cannot resolve /ipns/k2k4r8')
    for (const name of ['key', 'dagpb', 'bare', 'text']) await expect(resolve(`${name}.eth`)).rejects.toThrow(message)
  })
})

/** A resolver's gateway. `asked` has the method and the sender of each query. */
async function serveGateway(records) {
  const asked = []
  const url = await serveHttp(async (request, response) => {
    const [, inPath, hexInPath] = request.url.split(/[/.]/)
    const { sender, data } = request.method === 'POST' ? await json(request) : { sender: inPath, data: hexInPath }
    asked.push([request.method, sender])
    response.setHeader('content-type', 'application/json').end(JSON.stringify({ data: signedAnswer(data, records) }))
  })
  return { url, asked }
}

describe('an ENS name off the chain', () => {
  const allowAddresses = ['127.0.0.1']
  const answering = (status, body = '{}') => serveHttp((_, response) => response.writeHead(status).end(body))
  const lookUp = async (offchain, settings = { allowAddresses }) =>
    (await onChain({ '*.far.eth': { offchain } }, settings))('a.far.eth')

  it('is asked for by GET or POST, past a gateway that is down, and a batch needs no go-between', async () => {
    const { url, asked } = await serveGateway(site)
    const between = await serveGateway(site)
    expect(await lookUp({ urls: [await answering(503), `${url}/{sender}/{data}.json`] })).toBe(path)
    expect(await lookUp({ urls: [url], batchUrls: [between.url, 'x-batch-gateway:true'] })).toBe(path)
    expect([...asked, ...between.asked]).toEqual([
      ['GET', '0xeeeeeeee14d718c2b47d9923deab1335e144eeee'],
      ['POST', resolver],
    ])
  })

  it('reaches no private address that is not allowed, directly, in a batch or by a redirect', async () => {
    const { url, asked } = await serveGateway(site)
    const refusal = {
      message: expect.stringContaining('not a public address'),
      hint: expect.stringContaining('names.allowAddresses'),
    }
    await expect(lookUp({ urls: [url, url.replace('127.0.0.1', 'localhost')] }, {})).rejects.toMatchObject(refusal)
    await expect(lookUp({ urls: [url], batchUrls: ['x-batch-gateway:true'] }, {})).rejects.toMatchObject(refusal)
    const location = url.replace('127.0.0.1', '127.0.0.2')
    const redirecting = await serveHttp((_, response) => response.writeHead(302, { location }).end())
    await expect(lookUp({ urls: [`${redirecting}/{data}`] })).rejects.toMatchObject(refusal)
    expect(asked).toEqual([])
  })

  it('fails on a refusal, a forged or oversized answer, a foreign sender, and lookups without end', async () => {
    const { url, asked } = await serveGateway(site)
    await expect(lookUp({ urls: [await answering(404), url] })).rejects.toMatchObject({ code: 'remote_error' })
    await expect(lookUp({ urls: [url], sender: resolver })).rejects.toThrow("another contract's lookup")
    await expect(lookUp({ urls: ['ftp://127.0.0.1/{data}'] })).rejects.toThrow('not an http or https URL')
    expect(asked).toEqual([])
    const forged = JSON.stringify({ data: `0x${'40'.padStart(64, '0')}${'00'.repeat(64)}` })
    await expect(lookUp({ urls: [await answering(200, forged)] })).rejects.toThrow('its resolver failed')
    await expect(lookUp({ urls: [await answering(200, ' '.repeat(200_000))] })).rejects.toThrow('sent more than')
    await expect(lookUp({ urls: [url], endless: true })).rejects.toMatchObject({ code: 'limit_exceeded' })
    expect(asked).toHaveLength(16)
  })
})

it('reads the older forms of DNSLink, and prefers the current one', async () => {
  const records = {}
  const resolve = await resolverWith({ dnsServers: [await serveDns(records)] })
  for (const text of [`dnslink=${cid}`, cid, path, `dnslink=/ipld/${cid}`]) {
    Object.assign(records, { '_dnslink.site.test': ['v=spf1', text], 'site.test': [`dnslink=/ipfs/${other}`] })
    expect(await resolve('site.test')).toBe(path)
    records['_dnslink.site.test'].push(`dnslink=/ipfs/${other}`)
    expect(await resolve('site.test')).toBe(`/ipfs/${other}`)
  }
  Object.assign(records, { '_dnslink.site.test': [], 'site.test': ['v=spf1', `dnslink=${path}`] })
  expect(await resolve('site.test')).toBe(path)
})
