// `#platform` anywhere but Node. WebCrypto hashes only asynchronously, so only web/leaves.ts can use it.
import { blake2b, blake2s } from '@noble/hashes/blake2.js'
import { sha256, sha384, sha512 } from '@noble/hashes/sha2.js'
import { sha3_224, sha3_256, sha3_384, sha3_512 } from '@noble/hashes/sha3.js'

const hashes = {
  sha256,
  sha384,
  sha512,
  'sha3-224': sha3_224,
  'sha3-256': sha3_256,
  'sha3-384': sha3_384,
  'sha3-512': sha3_512,
  blake2b512: blake2b,
  blake2s256: blake2s,
}

const encoder = new TextEncoder()

export const allocate = (length: number): Uint8Array => new Uint8Array(length)
export const utf8Length = (text: string): number => (/^[ -~]*$/.test(text) ? text : encoder.encode(text)).length
export const allowManyListeners = (_signal: AbortSignal): void => {}
export const sha256Latin1 = (bytes: Uint8Array): string => toLatin1(sha256(bytes))
export const digestBy = (name: keyof typeof hashes, bytes: Uint8Array): Uint8Array => hashes[name](bytes)

/** A message, since a timer waits 4 ms, or a second in a tab that is hidden. */
export function nextTurn(): Promise<void> {
  if (typeof MessageChannel === 'undefined') return sleep(0)
  const { port1, port2 } = new MessageChannel()
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close())
    port2.postMessage(0)
  })
}

export function toLatin1(bytes: Uint8Array): string {
  let text = ''
  for (const byte of bytes) text += String.fromCharCode(byte)
  return text
}

export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted()
    const end = (): void => {
      clearTimeout(timer)
      signal?.removeEventListener('abort', end)
      if (signal?.aborted) reject(signal.reason)
      else resolve()
    }
    const timer = setTimeout(end, ms)
    signal?.addEventListener('abort', end)
  })
}

export function concat(pieces: Uint8Array[]): Uint8Array {
  const joined = allocate(pieces.reduce((sum, piece) => sum + piece.length, 0))
  let at = 0
  for (const piece of pieces) {
    joined.set(piece, at)
    at += piece.length
  }
  return joined
}

export function compare(a: Uint8Array, b: Uint8Array): number {
  const at = a.findIndex((byte, index) => byte !== b[index])
  return Math.sign(at < 0 ? a.length - b.length : (a[at] as number) - (b[at] ?? -1))
}
