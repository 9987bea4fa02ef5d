import crypto from 'node:crypto'

export const digestLength = 32

// A digest as text costs far less than one as a Buffer. The one-shot `hash` came with Node 20.12.
const digestOf: (bytes: Uint8Array) => string = crypto.hash
  ? (bytes) => crypto.hash('sha256', bytes, 'binary')
  : (bytes) => crypto.createHash('sha256').update(bytes).digest('binary')

export function writeDigest(target: Buffer, offset: number, bytes: Uint8Array): void {
  target.write(digestOf(bytes), offset, digestLength, 'latin1')
}
