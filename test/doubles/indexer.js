// An IPNI indexer, after storetheindex, that is also a `/routing/v1` router. It learns only from announced chains,
// which it verifies with libp2p's own packages and nothing of carpin's.
import { json } from 'node:stream/consumers'
import * as dagJson from '@ipld/dag-json'
import { publicKeyFromProtobuf } from '@libp2p/crypto/keys'
import { peerIdFromPublicKey } from '@libp2p/peer-id'
import { RecordEnvelope } from '@libp2p/peer-record'
import { multiaddr } from '@multiformats/multiaddr'
import { multiaddrToUri } from '@multiformats/multiaddr-to-uri'
import { CID } from 'multiformats/cid'
import * as Digest from 'multiformats/hashes/digest'
import { sha256 } from 'multiformats/hashes/sha2'
import { Agent, fetch } from 'undici'
import { Refusal, startServer } from './server.js'

const noEntries = 'bafkreehdwdcefgh4dqkjv67uzcmw7oje'
const hex = (bytes) => Buffer.from(bytes).toString('hex')
const isBytes = (value) => value instanceof Uint8Array
const isLink = (value) => CID.asCID(value) !== null
const isText = (value) => typeof value === 'string'
const listOf = (fits) => (value) => Array.isArray(value) && value.every(fits)
const optional = (fits) => (value) => value === undefined || fits(value)

const shapes = {
  head: { head: isLink, topic: optional(isText), pubkey: isBytes, sig: isBytes },
  chunk: { Entries: listOf(isBytes), Next: optional(isLink) },
  advertisement: {
    PreviousID: optional(isLink),
    Provider: isText,
    Addresses: listOf(isText),
    Signature: isBytes,
    Entries: isLink,
    ContextID: (value) => isBytes(value) && value.length <= 64,
    Metadata: (value) => isBytes(value) && value.length <= 1024,
    IsRm: (value) => typeof value === 'boolean',
  },
}

function demand(holds, problem) {
  if (!holds) throw new Error(problem)
}

/** Go's decoder takes no field that its schema lacks. */
function decode(kind, bytes) {
  const value = dagJson.decode(bytes)
  for (const field of Object.keys({ ...shapes[kind], ...value })) {
    demand(shapes[kind][field]?.(value[field]), `a bad ${field} in the ${kind}`)
  }
  return value
}

async function verifyHead({ head, topic = '', pubkey, sig }, peer) {
  const key = publicKeyFromProtobuf(pubkey)
  demand(await key.verify(Buffer.concat([head.bytes, Buffer.from(topic)]), sig), 'a bad signature on the head')
  demand(String(peerIdFromPublicKey(key)) === peer, 'the head is signed by another peer')
}

async function verifyAdvertisement(ad, peer) {
  const envelope = await RecordEnvelope.openAndCertify(ad.Signature, 'indexer')
  demand(Buffer.from(envelope.payloadType).toString() === '/indexer/ingest/adSignature', 'a wrong envelope type')
  const text = Buffer.from(ad.Provider + ad.Addresses.join(''))
  const signed = [ad.PreviousID?.bytes ?? Buffer.of(), ad.Entries.bytes, text, ad.Metadata, Buffer.of(ad.IsRm ? 1 : 0)]
  const digest = await sha256.digest(Buffer.concat(signed))
  demand(hex(envelope.payload) === hex(digest.bytes), 'the signature is of another advertisement')
  const signer = String(peerIdFromPublicKey(envelope.publicKey))
  demand(signer === ad.Provider && signer === peer, 'the advertisement is signed by another peer')
  for (const address of ad.Addresses) multiaddr(address)
}

function publisherOf(message) {
  const address = multiaddr(Buffer.from(message.Addrs[0], 'base64'))
  const { name, value: peer } = address.getComponents().at(-1)
  demand(name === 'p2p', 'the address names no peer')
  const url = new URL(multiaddrToUri(address.decapsulateCode(421)))
  demand(/^(127\.0\.0\.1|\[::1\]|(.+\.)?localhost)$/.test(url.hostname), 'this indexer reaches only loopback')
  return { peer, base: `${url.href.replace(/\/$/, '')}/ipni/v1/ad` }
}

/**
 * Give its `url` as one of the `indexers`, and as a router. As a real one does, it answers an announcement at once and
 * reads the chain afterwards: await `settled()`, which throws if a chain was wrong or could not be read. `ca` is a
 * certificate to trust, and `hasStatus: false` makes it one from before `/sync/status/ad`. For faults see server.js.
 */
export async function startIndexer({ ca, hasStatus = true } = {}) {
  const dispatcher = new Agent({ connect: { ca } })
  const peers = new Map()
  const processed = new Set()
  const advertisements = []
  const problems = []
  let queue = Promise.resolve()

  async function read(base, name) {
    const response = await fetch(`${base}/${name}`, { dispatcher })
    const bytes = new Uint8Array(await response.arrayBuffer())
    demand(response.status === 200, `${base}/${name} answered ${response.status}`)
    return bytes
  }

  async function load(kind, base, cid) {
    const bytes = await read(base, cid)
    demand(cid.code === dagJson.code && bytes.length < 4_000_000, `${cid} is not dag-json under 4 MB`)
    demand(hex((await sha256.digest(bytes)).bytes) === hex(cid.multihash.bytes), `${cid} has other bytes`)
    return decode(kind, bytes)
  }

  async function apply(base, ad, contexts) {
    const context = hex(ad.ContextID)
    if (ad.IsRm) return contexts.delete(context)
    if (String(ad.Entries) === noEntries) return
    demand(hex(ad.Metadata) === 'a01200', 'the metadata is not that of an HTTP gateway')
    const hashes = contexts.get(context) ?? new Set()
    for (let [next, chunks] = [ad.Entries, 1]; next; chunks++) {
      demand(chunks <= 400, 'more than 400 chunks')
      const chunk = await load('chunk', base, next)
      for (const entry of chunk.Entries) hashes.add(hex(Digest.decode(entry).bytes))
      next = chunk.Next
    }
    contexts.set(context, hashes)
  }

  /** Walks back to an advertisement that it knows, and applies the rest, oldest first. */
  async function sync({ peer, base }, announced) {
    const signedHead = decode('head', await read(base, 'head'))
    await verifyHead(signedHead, peer)
    const found = []
    const removedLater = new Set()
    for (let cid = announced ?? signedHead.head; cid && !processed.has(String(cid)); ) {
      const ad = await load('advertisement', base, cid)
      await verifyAdvertisement(ad, peer)
      if (ad.IsRm) removedLater.add(hex(ad.ContextID))
      found.push({ cid: String(cid), ad, isSkipped: !ad.IsRm && removedLater.has(hex(ad.ContextID)) })
      cid = ad.PreviousID
    }
    const known = peers.get(peer) ?? { addresses: [], contexts: new Map() }
    peers.set(peer, Object.assign(known, { base }))
    for (const { cid, ad, isSkipped } of found.reverse()) {
      if (ad.Addresses.length > 0) known.addresses = ad.Addresses
      if (!isSkipped) await apply(base, ad, known.contexts)
      processed.add(cid)
      advertisements.push({ cid, ...ad })
    }
  }

  function enqueue(publisher, head) {
    queue = queue.then(() => sync(publisher, head)).catch((error) => problems.push(error))
  }

  function providersOf(cid) {
    const hash = hex(CID.parse(String(cid)).multihash.bytes)
    return [...peers]
      .filter(([, { contexts }]) => [...contexts.values()].some((hashes) => hashes.has(hash)))
      .map(([ID, { addresses }]) => ({
        Schema: 'peer',
        ID,
        Addrs: addresses,
        Protocols: ['transport-ipfs-gateway-http'],
      }))
  }

  async function handle({ method, path, headers, body }) {
    const last = path.split('/').at(-1)
    if (method === 'PUT' && path === '/ingest/announce') {
      try {
        demand(headers['content-type'] === 'application/json', 'any other type is read as CBOR')
        const message = await json(body)
        enqueue(publisherOf(message), CID.parse(message.Cid['/']))
      } catch (error) {
        throw new Refusal(400, error.message)
      }
      return { status: 204 }
    }
    if (hasStatus && path.startsWith('/sync/status/ad/')) return { json: { Ad: last, Indexed: processed.has(last) } }
    if (path.startsWith('/routing/v1/providers/')) {
      const records = providersOf(last)
      const cors = { 'access-control-allow-origin': '*' }
      if (!headers.accept?.includes('ndjson')) return { headers: cors, json: { Providers: records } }
      const text = records.map((record) => `${JSON.stringify(record)}\n`).join('')
      return { headers: { ...cors, 'content-type': 'application/x-ndjson' }, text }
    }
  }

  const server = await startServer({
    handle,
    refuse: ({ status, message }) => ({ status, text: message }),
    isUpload: ({ method }) => method === 'PUT',
  })
  const { stop } = server

  async function settled() {
    for (let awaited; awaited !== queue; await awaited) awaited = queue
    if (problems.length > 0) throw problems.splice(0)[0]
  }

  return Object.assign(server, {
    /** Each that it has applied, in order, with its `cid`. */
    advertisements,
    /** The records that it gives as a router. */
    providersOf,
    settled,
    /** Reads the head of each publisher that it knows, as a real one does daily. */
    poll() {
      for (const [peer, { base }] of peers) enqueue({ peer, base })
      return settled()
    },
    async stop() {
      await Promise.all([stop(), dispatcher.destroy()])
    },
  })
}
