// Signed IPNS records. They are built here, since the `ipns` package can add no field and takes only libp2p's keys.
import { type KeyObject, sign } from 'node:crypto'
import * as dagCbor from '@ipld/dag-cbor'
import { type IPNSRecord, marshalIPNSRecord, multihashToIPNSRoutingKey, unmarshalIPNSRecord } from 'ipns'
import { ipnsValidator } from 'ipns/validator'
import { base58btc } from 'multiformats/bases/base58'
import { parseCid } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { publicBytesOf } from '../keys.ts'
import { parseName } from '../names/name.ts'
import type { Pointer } from './publisher.ts'

export interface SignedPointer extends Pointer {
  record: Uint8Array
  sequence: bigint
  expires: number
}

/** An identity multihash of 36 bytes, and then the start of an Ed25519 key in libp2p's protobuf. */
const keyPrefix = Buffer.of(0x00, 0x24, 0x08, 0x01, 0x12, 0x20)

export const ipnsNameOf = (key: KeyObject): string =>
  parseName(base58btc.baseEncode(Buffer.concat([keyPrefix, publicBytesOf(key)]))).id

export function signRecord(key: KeyObject, fields: Omit<SignedPointer, 'record'>): SignedPointer {
  const { value, sequence, last } = fields
  const validity = new Date(fields.expires).toISOString().replace('Z', '000000Z')
  const ttl = BigInt(Math.round(fields.ttlMs)) * 1_000_000n
  const data = dagCbor.encode({
    Value: Buffer.from(value),
    Validity: Buffer.from(validity),
    ValidityType: 0,
    Sequence: sequence,
    TTL: ttl,
    // IPNS leaves keys that begin with an underscore to the signer. These are how another home learns the last target.
    ...(last?.value && { _last: last.value, _lastUntil: last.until }),
  })
  const record = marshalIPNSRecord({
    value,
    validity,
    validityType: 'EOL' as IPNSRecord['validityType'],
    sequence,
    ttl,
    data,
    signatureV1: sign(null, Buffer.from(`${value}${validity}EOL`), key),
    signatureV2: sign(null, Buffer.concat([Buffer.from('ipns-signature:'), data]), key),
  })
  return { ...fields, record }
}

/** One that has expired is read too: its sequence must still be beaten. */
export async function readRecord(name: string, record: Uint8Array, keeper: string): Promise<SignedPointer> {
  const key = parseCid(name).multihash as Parameters<typeof multihashToIPNSRoutingKey>[0]
  try {
    await ipnsValidator(multihashToIPNSRoutingKey(key), record).catch((error: Error) => {
      if (error.name !== 'RecordExpiredError') throw error
    })
    const { value, sequence, validity, ttl, data } = unmarshalIPNSRecord(record)
    const { _last, _lastUntil } = dagCbor.decode<Record<string, unknown>>(data)
    const last = typeof _last === 'string' ? { value: _last, until: Number(_lastUntil) } : undefined
    const ttlMs = Math.ceil(Number(ttl ?? 0) / 1e6)
    return { value, ttlMs, last, record, sequence: BigInt(sequence), expires: Date.parse(validity) }
  } catch (cause) {
    throw new CarpinError('invalid_signature', `${keeper} gave a record that the name's key did not sign`, { cause })
  }
}

/** As IPNS orders records: by sequence, and then by how long they hold. */
export const newestFirst = (a: SignedPointer, b: SignedPointer): number =>
  Number(b.sequence - a.sequence) || b.expires - a.expires
