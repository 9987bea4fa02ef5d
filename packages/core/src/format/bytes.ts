import { sha256Latin1 } from '#platform'

export const digestLength = 32
const encoder = new TextEncoder()

export const toUtf8 = (text: string): Uint8Array => encoder.encode(text)

/** Gives how many bytes it wrote. For a short name, a loop is quicker than a call to the encoder. */
export function writeUtf8(target: Uint8Array, offset: number, text: string): number {
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code > 127) return encoder.encodeInto(text, target.subarray(offset)).written
    target[offset + at] = code
  }
  return text.length
}

export function writeLatin1(target: Uint8Array, offset: number, text: string): Uint8Array {
  for (let at = 0; at < text.length; at++) target[offset + at] = text.charCodeAt(at)
  return target
}

/** Writes the SHA-256 of `bytes`. */
export function writeDigest(target: Uint8Array, offset: number, bytes: Uint8Array): void {
  writeLatin1(target, offset, sha256Latin1(bytes))
}
