// IPNI's bytes, as go-libipni reads them. They are few, and libp2p's own packages would add dozens to an install.
import { createHash, type KeyObject, sign, verify } from 'node:crypto'
import { isIP } from 'node:net'
import * as dagJson from '@ipld/dag-json'
import { varint } from 'multiformats'
import { base58btc } from 'multiformats/bases/base58'
import { CID } from 'multiformats/cid'
import { sha256Cid } from '../../format/car/hash.ts'
import { bareHost } from '../../net/addresses.ts'
import { isRecord } from '../../util/documents/problem.ts'
import { publicBytesOf, publicKeyFrom } from '../keys.ts'

export interface Signer {
  peer: string
  key: KeyObject
  /** In libp2p's protobuf. */
  pubkey: Uint8Array
}

export interface ChainBlock {
  cid: CID
  bytes: Uint8Array
}

/** With no `entries`, it removes the `context`. With no `context` either, it only gives the address. */
export interface Advertisement {
  previous: CID | undefined
  address: string
  context?: Uint8Array | undefined
  entries?: CID | undefined
}

export const gatewayProtocol = 'transport-ipfs-gateway-http'
const gatewayMetadata = Buffer.of(0xa0, 0x12, 0x00)
const noEntries = CID.parse('bafkreehdwdcefgh4dqkjv67uzcmw7oje')
const ed25519Prefix = Buffer.of(0x08, 0x01, 0x12, 0x20)
const longestContext = 64
const nothing = new Uint8Array()

const varintOf = (value: number): Uint8Array => varint.encodeTo(value, new Uint8Array(varint.encodingLength(value)))
const sized = (bytes: Uint8Array): Uint8Array => Buffer.concat([varintOf(bytes.length), bytes])
const field = (number: number, bytes: Uint8Array): Uint8Array => Buffer.concat([varintOf(number * 8 + 2), sized(bytes)])

function blockOf(value: unknown): ChainBlock {
  const bytes = dagJson.encode(value)
  return { cid: sha256Cid(dagJson.code, bytes), bytes }
}

/** The identity multihash of the key. */
export const peerIdOf = (publicKey: Uint8Array): string =>
  base58btc.baseEncode(Buffer.concat([Buffer.of(0), sized(Buffer.concat([ed25519Prefix, publicKey]))]))

export function signerOf(key: KeyObject): Signer {
  const publicKey = publicBytesOf(key)
  return { peer: peerIdOf(publicKey), key, pubkey: Buffer.concat([ed25519Prefix, publicKey]) }
}

/** Takes a root's key. The whole CID and not its multihash, which a DAG under another codec may share. */
export function contextOfRoot(root: string): string {
  const { bytes } = CID.parse(root)
  const context = bytes.length > longestContext ? createHash('sha256').update(bytes).digest() : Buffer.from(bytes)
  return context.toString('base64url')
}

const portOf = (url: URL): number => Number(url.port || (url.protocol === 'https:' ? 443 : 80))

/** With the port written out, which Kubo needs. */
export function multiaddrOf(url: URL): string {
  const host = bareHost(url)
  const kind = isIP(host) ? `ip${isIP(host)}` : 'dns'
  return `/${kind}/${host}/tcp/${portOf(url)}${url.protocol === 'https:' ? '/tls' : ''}/http`
}

function hostBytes(host: string): Uint8Array[] {
  if (isIP(host) === 0) return [varintOf(53), sized(Buffer.from(host))]
  if (isIP(host) === 4) return [varintOf(4), Buffer.from(host.split('.').map(Number))]
  // A URL spells it in hex groups alone.
  const [front = [], back = []] = host.split('::').map((half) => half.split(':').filter(Boolean))
  const groups = [...front, ...Array<string>(8 - front.length - back.length).fill('0'), ...back]
  return [varintOf(41), Buffer.from(groups.map((group) => group.padStart(4, '0')).join(''), 'hex')]
}

/** The body of `PUT /ingest/announce`. */
export function announceMessage(head: CID, url: URL, peer: string): object {
  const address = Buffer.concat([
    ...hostBytes(bareHost(url)),
    Buffer.of(6, portOf(url) >> 8, portOf(url) & 0xff),
    url.protocol === 'https:' ? varintOf(448) : nothing,
    varintOf(480),
    varintOf(421),
    sized(base58btc.baseDecode(peer)),
  ])
  return { Cid: { '/': head.toString() }, Addrs: [address.toString('base64')] }
}

export const encodeChunk = (multihashes: Uint8Array[], next: CID | undefined): ChainBlock =>
  blockOf({ Entries: multihashes, ...(next && { Next: next }) })

/** A libp2p envelope around the multihash of the signed bytes. */
function seal({ key, pubkey }: Signer, signed: Uint8Array): Uint8Array {
  const type = Buffer.from('/indexer/ingest/adSignature')
  const payload = sha256Cid(dagJson.code, signed).multihash.bytes
  const signature = sign(null, Buffer.concat([Buffer.from('indexer'), type, payload].map(sized)), key)
  return Buffer.concat([field(1, pubkey), field(2, type), field(3, payload), field(5, signature)])
}

export function encodeAdvertisement(
  signer: Signer,
  { previous, address, context, entries }: Advertisement,
): ChainBlock {
  const [link, metadata] = entries ? [entries, gatewayMetadata] : [noEntries, nothing]
  const isRemoval = context !== undefined && !entries
  const text = Buffer.from(signer.peer + address)
  const signed = Buffer.concat([previous?.bytes ?? nothing, link.bytes, text, metadata, Buffer.of(Number(isRemoval))])
  return blockOf({
    ...(previous && { PreviousID: previous }),
    Provider: signer.peer,
    Addresses: [address],
    Signature: seal(signer, signed),
    Entries: link,
    ContextID: context ?? nothing,
    Metadata: metadata,
    IsRm: isRemoval,
  })
}

export const encodeHead = ({ key, pubkey }: Signer, head: CID): Uint8Array =>
  dagJson.encode({ head, pubkey, sig: sign(null, head.bytes, key) })

function fieldsIn(bytes: Uint8Array): Record<string, unknown> {
  try {
    const value = dagJson.decode(bytes)
    return isRecord(value) ? value : {}
  } catch {
    return {}
  }
}

/** Undefined unless it is well signed by an Ed25519 key. */
export function decodeHead(bytes: Uint8Array): { cid: CID; peer: string } | undefined {
  const { head, pubkey, sig, topic = '' } = fieldsIn(bytes)
  const cid = CID.asCID(head)
  if (!cid || !(pubkey instanceof Uint8Array && sig instanceof Uint8Array) || typeof topic !== 'string')
    return undefined
  if (!ed25519Prefix.equals(pubkey.subarray(0, -32))) return undefined
  const publicKey = pubkey.subarray(-32)
  const isSigned = verify(null, Buffer.concat([cid.bytes, Buffer.from(topic)]), publicKeyFrom(publicKey), sig)
  return isSigned ? { cid, peer: peerIdOf(publicKey) } : undefined
}

export function decodeChunk(bytes: Uint8Array): { size: number; next: CID | undefined } | undefined {
  const { Entries, Next } = fieldsIn(bytes)
  return Array.isArray(Entries) ? { size: Entries.length, next: CID.asCID(Next) ?? undefined } : undefined
}

/** Its signature is not checked: it is reached by its hash, from a signed head. */
export function decodeAdvertisement(bytes: Uint8Array): Advertisement | undefined {
  const { PreviousID, Addresses, ContextID, Entries, IsRm } = fieldsIn(bytes)
  if (!Array.isArray(Addresses) || !(ContextID instanceof Uint8Array)) return undefined
  return {
    previous: CID.asCID(PreviousID) ?? undefined,
    address: Addresses.join(' '),
    context: ContextID.length > 0 ? ContextID : undefined,
    entries: (!IsRm && CID.asCID(Entries)) || undefined,
  }
}
