import { blake2b, blake2s } from '@noble/hashes/blake2.js'
import { blake3 } from '@noble/hashes/blake3.js'
import { keccak_256 } from '@noble/hashes/sha3.js'
import { CID } from 'multiformats/cid'
import { create as createDigest } from 'multiformats/hashes/digest'
import { compare, digestBy, sha256Latin1 } from '#platform'
import { CarpinError } from '../../util/errors.ts'

const identity = 0x00
export const sha256 = 0x12
/** A shorter digest can be forged. Kubo draws the line at the same length. */
const minDigestLength = 20
const maxDigestLength = 64

const platformHashes = new Map([
  [sha256, 'sha256'],
  [0x13, 'sha512'],
  [0x14, 'sha3-512'],
  [0x15, 'sha3-384'],
  [0x16, 'sha3-256'],
  [0x17, 'sha3-224'],
  [0x20, 'sha384'],
  [0xb240, 'blake2b512'],
  [0xb260, 'blake2s256'],
])

function digestOf(code: number, length: number, bytes: Uint8Array): Uint8Array | undefined {
  const named = platformHashes.get(code)
  if (named) return digestBy(named, bytes)
  if (code === 0x1e) return blake3(bytes, { dkLen: length })
  if (code === 0x1b) return keccak_256(bytes)
  // BLAKE2 has one code for each output length.
  if (code > 0xb200 && code < 0xb240) return blake2b(bytes, { dkLen: code - 0xb200 })
  if (code > 0xb240 && code < 0xb260) return blake2s(bytes, { dkLen: code - 0xb240 })
  return undefined
}

/** The bytes of a block that lives inside its CID, and undefined for any other. */
export function inlineBlock(cid: CID): Uint8Array | undefined {
  return cid.multihash.code === identity ? cid.multihash.digest : undefined
}

export const sha256Cid = (codec: number, bytes: Uint8Array): CID =>
  CID.createV1(codec, createDigest(sha256, digestBy('sha256', bytes)))

/** Whether both name the same bytes, under any version or codec. */
export const sameHash = (a: CID, b: CID): boolean => compare(a.multihash.bytes, b.multihash.bytes) === 0

/** Whether the bytes hash to the CID. Throws `unsupported` for a hash that is unknown or too weak to prove that. */
export function blockMatches(cid: CID, bytes: Uint8Array): boolean {
  const { code, digest } = cid.multihash
  if (code === identity) return compare(digest, bytes) === 0
  if (code === sha256 && digest.length === 32) {
    const actual = sha256Latin1(bytes)
    return digest.every((byte, at) => byte === actual.charCodeAt(at))
  }
  if (digest.length < minDigestLength || digest.length > maxDigestLength) {
    throw new CarpinError(
      'unsupported',
      `Block ${cid} has a digest of ${digest.length} bytes, and only ${minDigestLength} to ${maxDigestLength} are accepted`,
    )
  }
  const actual = digestOf(code, digest.length, bytes)
  if (!actual) {
    throw new CarpinError('unsupported', `Block ${cid} uses hash 0x${code.toString(16)}, which carpin cannot verify`, {
      hint: 'SHA-2, SHA-3, Keccak-256, BLAKE2, BLAKE3 and identity are supported.',
    })
  }
  return compare(actual.length > digest.length ? actual.subarray(0, digest.length) : actual, digest) === 0
}

/** Throws `invalid_block` unless the bytes hash to the CID. */
export function verifyBlock(cid: CID, bytes: Uint8Array): void {
  if (!blockMatches(cid, bytes)) throw new CarpinError('invalid_block', `Block ${cid} does not match its hash`)
}
