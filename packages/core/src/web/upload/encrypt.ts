// Turns the input into the age file that `pin` would make of it. This loads only when something is to be encrypted.

import type { Encrypter } from 'age-encryption'
import { encrypterFor } from '../../features/encryption/keys.ts'
import { assertPlainFile, folderCarStart } from '../../features/encryption/layout.ts'
import { asBytes, isBinary, isIterable, peek, readFrom } from '../../format/unixfs/input/content.ts'
import type { PackEntries } from '../../format/unixfs/input/types.ts'
import { Pace } from '../../format/unixfs/write/pace.ts'
import { headerOf } from '../../format/unixfs/write/sections.ts'
import type { EncryptOptions } from '../../pins/types.ts'
import { CarpinError } from '../../util/errors.ts'
import { outline, type PackInput, type PackOptions } from '../pack.ts'
import { streamOf } from '../streams.ts'

interface Plaintext {
  size: number | undefined
  read(ageHeader: Uint8Array): Iterable<unknown> | AsyncIterable<unknown>
}

/** The cipher takes some milliseconds for this much, and the page can do nothing meanwhile. */
const pieceSize = 256 * 1024
const readSize = 4 * 1024 * 1024

async function* slicesOf(blob: Blob): AsyncGenerator<ArrayBuffer> {
  for (let at = 0; at < blob.size; at += readSize) yield blob.slice(at, at + readSize).arrayBuffer()
}

function file(size: number | undefined, pieces: ReturnType<Plaintext['read']>, options: PackOptions): Plaintext {
  assertPlainFile(options)
  return { size, read: () => pieces }
}

async function folder(input: PackInput, options: PackOptions): Promise<Plaintext> {
  const car = await outline(input, { ...options, onProgress: undefined })
  const start = headerOf(car.root.bytes).length
  return {
    size: car.size,
    async *read(ageHeader) {
      yield folderCarStart(car.root, ageHeader)
      yield* car.read({ start })
    },
  }
}

async function plaintextOf(input: PackInput, options: PackOptions): Promise<Plaintext> {
  if (options.wrap) return folder(input, options)
  if (input instanceof Blob) return file(input.size, slicesOf(input), options)
  if (isBinary(input)) return file(input.byteLength, [input], options)
  if (!isIterable(input) && !(input instanceof ReadableStream)) return folder(input, options)
  const { first, all } = await peek(readFrom(input, options.signal))
  const isEntry = typeof first === 'object' && first !== null && 'path' in first
  const isFolder = first === undefined ? Symbol.iterator in input : isEntry
  return isFolder ? folder({ entries: all as PackEntries }, options) : file(undefined, all, options)
}

async function* seal(encrypter: Encrypter, plaintext: Plaintext, options: PackOptions): AsyncGenerator<Uint8Array> {
  const { signal, onProgress } = options
  const { size } = plaintext
  const pace = new Pace(signal)
  let onHeader: (header: Uint8Array) => void = () => {}
  const header = new Promise<Uint8Array>((resolve) => {
    onHeader = resolve
  })
  async function* pieces(): AsyncGenerator<Uint8Array> {
    let done = 0
    for await (const piece of readFrom(plaintext.read(await header), signal)) {
      const bytes = asBytes(piece)
      for (let at = 0; at < bytes.length; at += pieceSize) {
        // A copy, since the cipher may read it after a source has used its buffer again.
        const copy = new Uint8Array(bytes.subarray(at, at + pieceSize))
        yield copy
        done += copy.length
        onProgress?.({ phase: 'pack', bytes: Math.min(done, size ?? done), total: size })
        await pace.breathe()
      }
    }
  }
  const reader = (await encrypter.encrypt(streamOf(pieces()))).getReader()
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      // The library gives the header by itself, and first.
      onHeader(next.value)
      yield next.value
    }
  } finally {
    reader.cancel().catch(() => {})
  }
}

/** `options` are those of a folder's CAR. Keys are checked before any content is read. */
export async function encrypt(
  input: PackInput,
  keys: EncryptOptions,
  options: PackOptions,
): Promise<AsyncGenerator<Uint8Array>> {
  const { encrypter, recipients } = encrypterFor(keys)
  if (recipients.length > 0 && !crypto.subtle) {
    throw new CarpinError('unsupported', 'A page that came over plain HTTP cannot encrypt to a recipient', {
      hint: 'Open it by HTTPS or as localhost, or use a passphrase.',
    })
  }
  return seal(encrypter, await plaintextOf(input, options), options)
}
