// MurmurHash3 x64-128, which places names in a sharded folder. The usual package takes several times as long.

import { writeUtf8 } from '../bytes.ts'

const c1 = 0x87c37b91114253d5n
const c2 = 0x4cf5ad432745937fn

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value)
const rotate = (value: bigint, bits: bigint): bigint => wrap(value << bits) | (value >> (64n - bits))
const mixLow = (word: bigint): bigint => wrap(rotate(wrap(word * c1), 31n) * c2)
const mixHigh = (word: bigint): bigint => wrap(rotate(wrap(word * c2), 33n) * c1)

function avalanche(value: bigint): bigint {
  const first = wrap((value ^ (value >> 33n)) * 0xff51afd7ed558ccdn)
  const second = wrap((first ^ (first >> 33n)) * 0xc4ceb9fe1a85ec53n)
  return second ^ (second >> 33n)
}

let scratch = new Uint8Array(1024)
let words = new DataView(scratch.buffer)

/** The first 64 bits of the hash of a name's UTF-8 bytes. */
export function murmur64(name: string): bigint {
  if (name.length * 3 + 16 > scratch.length) {
    scratch = new Uint8Array(name.length * 3 + 16)
    words = new DataView(scratch.buffer)
  }
  const length = writeUtf8(scratch, 0, name)
  words.setBigUint64(length, 0n)
  words.setBigUint64(length + 8, 0n)

  let low = 0n
  let high = 0n
  let at = 0
  for (; at + 16 <= length; at += 16) {
    low = wrap((rotate(low ^ mixLow(words.getBigUint64(at, true)), 27n) + high) * 5n + 0x52dce729n)
    high = wrap((rotate(high ^ mixHigh(words.getBigUint64(at + 8, true)), 31n) + low) * 5n + 0x38495ab5n)
  }
  low ^= mixLow(words.getBigUint64(at, true)) ^ BigInt(length)
  high ^= mixHigh(words.getBigUint64(at + 8, true)) ^ BigInt(length)
  low = wrap(low + high)
  return wrap(avalanche(low) + avalanche(wrap(high + low)))
}
