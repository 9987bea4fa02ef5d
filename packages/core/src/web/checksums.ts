import type { Leaf } from '../format/unixfs/write/nodes.ts'
import type { TreeFile } from '../format/unixfs/write/tree.ts'

/** No two values give the same result. */
function mix(value: number): number {
  const spread = Math.imul(value, 0x9e3779b1)
  return spread ^ (spread >>> 15)
}

/** Four lanes, so that the processor works on four words at once. */
function checksumOf(bytes: Uint8Array, seed: number): number {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const whole = bytes.length - (bytes.length % 16)
  let a = seed
  let b = seed
  let c = seed
  let d = seed
  for (let at = 0; at < whole; at += 16) {
    a = mix(a ^ words.getInt32(at, true))
    b = mix(b ^ words.getInt32(at + 4, true))
    c = mix(c ^ words.getInt32(at + 8, true))
    d = mix(d ^ words.getInt32(at + 12, true))
  }
  for (let at = whole; at < bytes.length; at++) a = mix(a ^ words.getUint8(at))
  return mix(mix(mix(a) ^ b) ^ c) ^ d
}

/**
 * Tells whether a leaf is as it was when it was hashed, in a fifth of the time that a browser takes to hash it again. It
 * guards against accidents, and misses about one in 2^32. Whoever takes the CAR checks the hashes themselves.
 */
export class Checksums {
  readonly #seed = (Math.random() * 2 ** 32) | 0
  readonly #sums = new Map<TreeFile, number[]>()
  readonly #chunkSize: number

  constructor(chunkSize: number) {
    this.#chunkSize = chunkSize
  }

  note({ file, offset }: Leaf, block: Uint8Array): void {
    const sums = this.#sums.get(file) ?? []
    sums[offset / this.#chunkSize] = checksumOf(block, this.#seed)
    this.#sums.set(file, sums)
  }

  matches({ file, offset }: Leaf, block: Uint8Array): boolean {
    return this.#sums.get(file)?.[offset / this.#chunkSize] === checksumOf(block, this.#seed)
  }
}
