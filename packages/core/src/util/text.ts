import { createReadStream, readFileSync, statSync } from 'node:fs'
import { collect } from './collect.ts'
import { CarpinError, toCarpinError } from './errors.ts'
import { formatSize } from './units.ts'

export interface ReadTextOptions {
  /** The most bytes to take. 64 MB by default. */
  maxSize?: number | undefined
  /** What errors call a stream. */
  name?: string | undefined
  signal?: AbortSignal | undefined
}

type ByteOrder = 'le' | 'be' | undefined

const pieceSize = 2 ** 20
const defaultMaxSize = 64_000_000
const smallFileSize = 64 * 1024

/** What Windows-1252 has where Latin-1 has controls. Some Node versions decode it as Latin-1, so it is spelled out. */
const windows1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

/** Text in UTF-8 has no zero bytes. In UTF-16 each ASCII character has one, always on the same side. */
function utf16Order(bytes: Uint8Array): ByteOrder {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'be'
  const sample = bytes.subarray(0, 4096)
  let [even, odd] = [0, 0]
  for (let at = 0; at + 1 < sample.length; at += 2) {
    if (sample[at] === 0) even++
    if (sample[at + 1] === 0) odd++
  }
  if (Math.abs(even - odd) * 10 <= sample.length) return undefined
  return odd > even ? 'le' : 'be'
}

function decode(bytes: Buffer, order: ByteOrder): string {
  if (order) {
    const pairs = bytes.subarray(0, bytes.length - (bytes.length % 2))
    return (order === 'le' ? pairs : Buffer.from(pairs).swap16()).toString('utf16le')
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    // A byte-order mark settles the encoding, whatever damage follows.
    if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.toString('utf8')
    return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (byte) => windows1252.charAt(byte.charCodeAt(0) - 0x80))
  }
}

/**
 * Decodes a file that a person typed or a program exported: UTF-8 or UTF-16, with or without a byte-order mark,
 * or else Windows-1252. Every line of the result ends in `\n`.
 */
export function decodeText(bytes: Uint8Array, order = utf16Order(bytes)): string {
  return decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), order)
    .replace(/^\uFEFF+/, '')
    .replace(/\r\n?/g, '\n')
}

/** Where to end a piece: after its last line, or else after an ASCII character that is no half of a line's end. */
function endOfPiece(bytes: Buffer, order: ByteOrder): number {
  const width = order ? 2 : 1
  let end = 0
  for (let at = bytes.length - (bytes.length % width) - width; at >= 0; at -= width) {
    const unit = order === 'le' ? bytes.readUInt16LE(at) : bytes.readUIntBE(at, width)
    if (unit === 0x0a) return at + width
    if (unit < 0x80 && unit !== 0x0d) end ||= at + width
  }
  return end || bytes.length
}

/** Node's streams take longer to start than a small file takes to read. */
function chunksIn(path: string): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
  const stats = statSync(path)
  return stats.isFile() && stats.size <= smallFileSize ? [readFileSync(path)] : createReadStream(path)
}

/** Reads a file, or a stream such as stdin, as `decodeText` does. It stops as soon as the size passes the cap. */
export async function readText(source: string | AsyncIterable<Uint8Array>, options?: ReadTextOptions): Promise<string> {
  return (await collect(readPieces(source, options))).join('')
}

/** As `readText`, about a megabyte at a time. */
export async function* readPieces(
  source: string | AsyncIterable<Uint8Array>,
  { maxSize = defaultMaxSize, name = typeof source === 'string' ? source : 'the input', signal }: ReadTextOptions = {},
): AsyncGenerator<string> {
  let chunks: Uint8Array[] = []
  let [size, given] = [0, 0]
  let order: ByteOrder
  try {
    const stream = typeof source === 'string' ? chunksIn(source) : source
    for await (const chunk of stream) {
      signal?.throwIfAborted()
      size += chunk.length
      if (size > maxSize) {
        throw new CarpinError('limit_exceeded', `Cannot read ${name}: it is larger than ${formatSize(maxSize)}`, {
          hint: 'Check that it is the right file, or split it.',
        })
      }
      chunks.push(chunk)
      if (size - given < pieceSize) continue
      const bytes = Buffer.concat(chunks)
      if (given === 0) order = utf16Order(bytes)
      const end = endOfPiece(bytes, order)
      chunks = [bytes.subarray(end)]
      given += end
      yield decodeText(bytes.subarray(0, end), order)
    }
  } catch (error) {
    throw toCarpinError(error, `Cannot read ${name}`)
  }
  yield decodeText(Buffer.concat(chunks), order)
}

/** A copy that keeps no larger text alive, as a slice of one or a string built bit by bit does. */
export const detached = (text: string): string => Buffer.from(text).toString()

export function optionalDate(text: unknown): Date | undefined {
  const date = typeof text === 'string' ? new Date(text) : undefined
  return date && !Number.isNaN(date.getTime()) ? date : undefined
}
