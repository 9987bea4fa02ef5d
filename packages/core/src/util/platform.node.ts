// `#platform` under Node: all that the code shared with carpin/web needs of its host.
import crypto from 'node:crypto'
import { setMaxListeners } from 'node:events'
import { setImmediate, setTimeout } from 'node:timers/promises'

/** The bytes are not zeroed. */
export const allocate: (length: number) => Uint8Array = Buffer.allocUnsafe
export const concat: (pieces: Uint8Array[]) => Uint8Array = Buffer.concat
export const compare: (a: Uint8Array, b: Uint8Array) => number = Buffer.compare
export const utf8Length: (text: string) => number = Buffer.byteLength
export const nextTurn: () => Promise<void> = setImmediate
export const sleep = (ms: number, signal?: AbortSignal): Promise<void> => setTimeout(ms, undefined, { signal })
/** Or Node would print a warning. */
export const allowManyListeners = (signal: AbortSignal): void => setMaxListeners(0, signal)

export const toLatin1 = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1')

/** A digest as text costs far less than one as a Buffer. The one-shot `hash` came with Node 20.12. */
export const sha256Latin1: (bytes: Uint8Array) => string = crypto.hash
  ? (bytes) => crypto.hash('sha256', bytes, 'binary')
  : (bytes) => crypto.createHash('sha256').update(bytes).digest('binary')

export const digestBy = (name: string, bytes: Uint8Array): Uint8Array => crypto.createHash(name).update(bytes).digest()
