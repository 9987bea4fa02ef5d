// The chain builder, over files in memory that can fail at any step.
import * as dagJson from '@ipld/dag-json'
import { privateKeyFromRaw, privateKeyToProtobuf, publicKeyToProtobuf } from '@libp2p/crypto/keys'
import { peerIdFromPrivateKey } from '@libp2p/peer-id'
import { multiaddr } from '@multiformats/multiaddr'
import { Advertisement, Provider } from '@web3-storage/ipni'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { readChain, updateChain, writeEntries } from '../../packages/core/src/features/announce/chain.ts'
import { looksPrivate } from '../../packages/core/src/features/announce/indexers.ts'
import * as wire from '../../packages/core/src/features/announce/wire.ts'
import { parseKey } from '../../packages/core/src/features/keys.ts'
import { sha256Cid } from '../../packages/core/src/format/car/hash.ts'
import { CarpinError } from '../../packages/core/src/util/errors.ts'
import { newKey } from './support.js'

const signer = wire.signerOf(parseKey(newKey()))
const address = '/dns/example.org/tcp/443/tls/http'
const rootOf = (seed) => sha256Cid(0x55, Buffer.from(String(seed)))

function memoryHost(stored = new Map()) {
  const host = { stored, steps: 0, killAt: Number.POSITIVE_INFINITY }
  const step =
    (work) =>
    async (...args) => {
      if (++host.steps > host.killAt) throw new Error('killed')
      return work(...args)
    }
  const files = {
    label: 'memory',
    read: step((name) => stored.get(name)),
    write: step((name, bytes) => void stored.set(name, bytes)),
    remove: step((name) => void stored.delete(name)),
    swapHead: step((old, bytes) => stored.get('head') === old && Boolean(stored.set('head', bytes))),
  }
  host.update = (seeds, multihashes = (root) => [CID.parse(root).multihash.bytes]) =>
    updateChain({
      files,
      holdings: { roots: async () => ({ held: seeds.map((seed) => String(rootOf(seed))) }), multihashes },
      address,
      isShared: true,
      signerFor: async () => signer,
      signal: new AbortController().signal,
    })
  /** Oldest first, as `+seed` and `-seed`. */
  host.story = (...seeds) => {
    const story = []
    for (let cid = dagJson.decode(stored.get('head')).head; cid; ) {
      const { PreviousID, ContextID, IsRm } = dagJson.decode(stored.get(String(cid)))
      story.unshift(`${IsRm ? '-' : '+'}${seeds.find((seed) => rootOf(seed).equals(CID.decode(ContextID)))}`)
      cid = PreviousID
    }
    return story.join(' ')
  }
  return Object.assign(host, { files })
}

test('a key is read in each form that a file or a store of secrets gives it', () => {
  const pem = newKey()
  const forms = [`A comment\n${pem}`, pem.replaceAll('\n', '\r\n'), pem.replaceAll('\n', '\\n'), pem.split('\n')[1]]
  for (const form of forms) expect(parseKey(form).export({ type: 'pkcs8', format: 'pem' })).toBe(pem)
})

test('an advertisement has the very bytes that @web3-storage/ipni gives', async () => {
  const { d, x } = signer.key.export({ format: 'jwk' })
  const key = privateKeyFromRaw(Buffer.concat([d, x].map((half) => Buffer.from(half, 'base64url'))))
  const peer = String(peerIdFromPrivateKey(key))
  const peerId = {
    privateKey: privateKeyToProtobuf(key),
    publicKey: publicKeyToProtobuf(key.publicKey),
    toString: () => peer,
  }
  const parts = { previous: rootOf('previous'), context: rootOf('root').bytes, entries: rootOf('entries') }
  const theirs = new Advertisement({
    ...parts,
    providers: new Provider({ peerId, addresses: address, protocol: 'http' }),
  })
  const text = (bytes) => Buffer.from(bytes).toString()
  expect(text(wire.encodeAdvertisement(signer, { ...parts, address }).bytes)).toBe(
    text(dagJson.encode(await theirs.encodeAndSign())),
  )
})

test.for([
  ['https://ipfs.example.org', '/dns/ipfs.example.org/tcp/443/tls/http', false],
  ['https://8.8.8.8:8443', '/ip4/8.8.8.8/tcp/8443/tls/http', false],
  ['https://[2606:4700::6810:85e5]', '/ip6/2606:4700::6810:85e5/tcp/443/tls/http', false],
  ['http://[::1]:3001', '/ip6/::1/tcp/3001/http', true],
  ['http://192.168.1.7', '/ip4/192.168.1.7/tcp/80/http', true],
  ['http://nas', '/dns/nas/tcp/80/http', true],
  ['https://ipfs.corp.internal', '/dns/ipfs.corp.internal/tcp/443/tls/http', true],
])('%s is spelled as %s, and whether it is private is %s', ([text, spelled, isPrivate]) => {
  const url = new URL(text)
  const [binary] = wire.announceMessage(rootOf('head'), url, signer.peer).Addrs
  expect([wire.multiaddrOf(url), looksPrivate(url)]).toEqual([spelled, isPrivate])
  expect(binary).toBe(Buffer.from(multiaddr(`${spelled}/p2p/${signer.peer}`).bytes).toString('base64'))
})

test('entries beyond the chunks of one advertisement go to another', async () => {
  const { files, stored } = memoryHost()
  const hashes = Array.from({ length: 15 }, (_, n) => Uint8Array.of(n))
  const links = await writeEntries(files, hashes, { chunks: 3, entries: 2 })
  const chunksFrom = (cid) => {
    const { Entries, Next } = dagJson.decode(stored.get(String(cid)))
    return [...(Next ? chunksFrom(Next) : []), Entries.map(([n]) => n).join()]
  }
  expect(links.map(chunksFrom)).toEqual([
    ['0,1', '2,3', '4,5'],
    ['6,7', '8,9', '10,11'],
    ['12,13', '14'],
  ])
})

test('a kill at any step is mended by the next run, with no advertisement twice', async () => {
  for (let steps = 0, isKilled = true; isKilled; steps++) {
    const host = memoryHost()
    await host.update(['a', 'b'])
    host.killAt = host.steps + steps
    isKilled = await host.update(['b', 'c']).then(
      () => false,
      () => true,
    )
    expect(isKilled || steps > 5).toBe(true)
    host.killAt = Number.POSITIVE_INFINITY
    await host.update(['b', 'c'])
    expect(host.story('a', 'b', 'c')).toBe('+a +b +c -a')
  }
})

test('a pin takes as many steps after a long chain as after a short one, and a lost state is read back', async () => {
  const host = memoryHost()
  async function stepsFor(seeds) {
    host.steps = 0
    await host.update(seeds)
    return host.steps
  }
  await host.update(['first'])
  const short = await stepsFor(['first', 'second'])
  const many = Array.from({ length: 300 }, (_, n) => n)
  await host.update(many)
  await host.update(many.slice(100))
  expect(await stepsFor([...many.slice(100), 'last'])).toBe(short)

  const { contexts, head } = await readChain(host.files)
  host.stored.set('state', Buffer.from('{"cut short'))
  expect((await readChain(host.files)).contexts).toEqual(contexts)
  expect((await host.update([...many.slice(100), 'last'])).head).toEqual(head)
  expect(await stepsFor([...many.slice(100), 'last', 'more'])).toBe(short)
})

test('what an overwritten branch told an indexer is put right', async () => {
  const host = memoryHost()
  await host.update(['a', 'b'])
  const winner = memoryHost(new Map(host.stored))
  await winner.update(['a', 'b', 'w'])
  await host.update(['b', 'x'])
  for (const [name, bytes] of winner.stored) if (name !== 'state') host.stored.set(name, bytes)
  await host.update(['a', 'b', 'w'])
  expect(host.story('a', 'b', 'w', 'x')).toBe('+a +b +w +a +w -x')
})

test('a root with a damaged list of blocks holds up no other', async () => {
  const host = memoryHost()
  const { problem } = await host.update(['bad', 'good'], function* (root) {
    if (root === String(rootOf('bad'))) throw new CarpinError('invalid_input', 'its list is damaged')
    yield CID.parse(root).multihash.bytes
  })
  expect([host.story('good'), problem.message]).toEqual(['+good', `${rootOf('bad')} is left out: its list is damaged`])
})

test('the chunks of a root go with it, and never those that another advertisement needs', async () => {
  const host = memoryHost()
  const entriesInChunks = () =>
    [...host.stored.values()].flatMap((bytes) => JSON.parse(Buffer.from(bytes)).Entries?.length ?? []).sort()
  const [many, few] = [16_400, 2].map((length) => Array.from({ length }, (_, n) => rootOf(n).multihash.bytes))
  await host.update(['a', 'twin'], () => many)
  await host.update(['a', 'twin', 'b', 'small twin'], () => few)
  expect(entriesInChunks()).toEqual([16, 16, 16_384, 16_384, 2])
  await host.update(['twin', 'small twin'])
  expect(entriesInChunks()).toEqual([16, 16_384, 2])
  await host.update([])
  expect(entriesInChunks()).toEqual([2])
})

test('a damaged head is never overwritten', async () => {
  const host = memoryHost()
  await host.update(['a'])
  const forged = dagJson.encode({ ...dagJson.decode(host.stored.get('head')), head: rootOf('other') })
  host.stored.set('head', forged)
  await expect(host.update(['b'])).rejects.toThrow('has a head that is damaged')
  expect(host.stored.get('head')).toBe(forged)
})
