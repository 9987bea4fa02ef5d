// The indexer double is the judge of carpin's chains, so it is itself checked against chains that others' code signs.
import * as dagJson from '@ipld/dag-json'
import { generateKeyPair, privateKeyToProtobuf, publicKeyToProtobuf } from '@libp2p/crypto/keys'
import { peerIdFromPrivateKey } from '@libp2p/peer-id'
import { multiaddr } from '@multiformats/multiaddr'
import { Advertisement, Provider } from '@web3-storage/ipni'
import { CID } from 'multiformats/cid'
import { sha256 } from 'multiformats/hashes/sha2'
import { expect, onTestFinished, test } from 'vitest'
import { startIndexer } from './indexer.js'
import { startServer } from './server.js'

const content = CID.createV1(0x55, await sha256.digest(Buffer.from('content')))
const address = '/dns4/example.org/tcp/443/tls/http'

async function startPublisher() {
  const key = await generateKeyPair('Ed25519')
  const peer = String(peerIdFromPrivateKey(key))
  const pubkey = publicKeyToProtobuf(key.publicKey)
  const peerId = { privateKey: privateKeyToProtobuf(key), publicKey: pubkey, toString: () => peer }
  const providers = new Provider({ peerId, addresses: address, protocol: 'http' })
  const files = new Map()
  const host = await startServer({
    handle: ({ path }) => ({ text: files.get(path.replace('/ipni/v1/ad/', '')) }),
    isUpload: () => false,
  })
  const indexer = await startIndexer()
  onTestFinished(() => Promise.all([host.stop(), indexer.stop()]))

  async function put(value) {
    const bytes = dagJson.encode(value)
    const cid = CID.createV1(dagJson.code, await sha256.digest(bytes))
    files.set(String(cid), bytes)
    return cid
  }

  let previous = null
  async function publish({ remove = false, forged = {}, signedHead = {} } = {}) {
    const entries = remove ? null : await put({ Entries: [content.multihash.bytes] })
    const ad = new Advertisement({ previous, providers, context: content.bytes, entries, remove })
    previous = await put({ ...(await ad.encodeAndSign()), ...forged })
    files.set('head', dagJson.encode({ head: previous, pubkey, sig: await key.sign(previous.bytes), ...signedHead }))
    const { bytes } = multiaddr(`/ip4/127.0.0.1/tcp/${new URL(host.url).port}/http/p2p/${peer}`)
    const body = JSON.stringify({ Cid: { '/': String(previous) }, Addrs: [Buffer.from(bytes).toString('base64')] })
    await fetch(`${indexer.url}/ingest/announce`, {
      method: 'PUT',
      headers: { 'content-type': 'application/json' },
      body,
    })
    await indexer.settled()
  }
  return { indexer, peer, publish }
}

test('learns and forgets from a chain that @web3-storage/ipni signs', async () => {
  const { indexer, peer, publish } = await startPublisher()
  const ask = async () => (await (await fetch(`${indexer.url}/routing/v1/providers/${content}`)).json()).Providers
  await publish()
  expect(await ask()).toMatchObject([{ ID: peer, Addrs: [address] }])
  await publish({ remove: true })
  expect(await ask()).toEqual([])
})

test.for([
  [{ forged: { Addresses: ['/dns4/other.example.org/tcp/443/tls/http'] } }, 'of another advertisement'],
  [{ forged: { IsRm: true } }, 'of another advertisement'],
  [{ forged: { Extra: 1 } }, 'a bad Extra'],
  [{ signedHead: { topic: 'unsigned' } }, 'a bad signature on the head'],
])('refuses %j', async ([change, problem]) => {
  const { indexer, publish } = await startPublisher()
  await expect(publish(change)).rejects.toThrow(problem)
  expect(indexer.providersOf(content)).toEqual([])
})
