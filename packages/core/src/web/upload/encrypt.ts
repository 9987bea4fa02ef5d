// Turns the input into the age file that `pin` would make of it. This loads only when something is to be encrypted.

import type { Encrypter } from 'age-encryption'
import { encrypterFor } from '../../features/encryption/keys.ts'
import { assertPlainFile, fileOrFolder, folderCarStart } from '../../features/encryption/layout.ts'
import { asBytes, type Chunks, isBinary, readFrom } from '../../format/unixfs/input/content.ts'
import { Pace } from '../../format/unixfs/write/pace.ts'
import { headerOf } from '../../format/unixfs/write/sections.ts'
import type { EncryptOptions } from '../../pins/types.ts'
import { CarpinError } from '../../util/errors.ts'
import { checkReadable, outline, type PackInput, type PackOptions } from '../pack.ts'
import { streamOf } from '../streams.ts'

interface Plaintext {
  size: number | undefined
  read(ageHeader: Uint8Array): Chunks
}

/** The cipher takes some milliseconds for this much, and the page can do nothing meanwhile. */
const pieceSize = 256 * 1024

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
  // The packer refuses a string.
  if (options.wrap || typeof input === 'string') return folder(input, options)
  const content = await fileOrFolder(input, options.signal)
  if ('entries' in content) return folder(content, options)
  assertPlainFile(options)
  if (input instanceof File) await checkReadable(input)
  const size = input instanceof Blob ? input.size : isBinary(input) ? input.byteLength : undefined
  return { size, read: () => content.pieces }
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
