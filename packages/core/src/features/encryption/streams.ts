// age over async iterables. Both directions also give the age header, which is unique to one encryption.
import type { Decrypter, Encrypter } from 'age-encryption'
import { CarpinError } from '../../util/errors.ts'

type Chunks = AsyncIterable<Uint8Array>

const versionLine = Buffer.from('age-encryption.org/v1\n')
const macLine = { start: '\n--- ', length: '\n--- '.length + 43 + 1 }
const maxHeaderSize = 2 ** 20
/** Larger chunks are cut, so that the cipher never has much in hand. */
const pieceSize = 256 * 1024

/** A web stream that pulls only what is read. */
function toWebStream(chunks: Chunks): { stream: ReadableStream<Uint8Array>; stop(): void } {
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += pieceSize) yield chunk.subarray(at, at + pieceSize)
    }
  }
  const source = pieces()
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    const { done, value } = await source.next()
    if (done) controller.close()
    else controller.enqueue(value)
  }
  // Not awaited: a stalled source would not answer.
  const stop = (): void => void source.return(undefined).catch(() => {})
  return { stream: new ReadableStream({ pull }, { highWaterMark: 0 }), stop }
}

/** Passes an age file through, once `onHeader` has seen its header. The library would read a header of any size. */
async function* watchHeader(file: Chunks, onHeader: (header: Uint8Array) => void): AsyncGenerator<Uint8Array> {
  let start: Buffer | undefined = Buffer.alloc(0)
  for await (const chunk of file) {
    if (!start) {
      yield chunk
      continue
    }
    start = Buffer.concat([start, chunk])
    if (!versionLine.subarray(0, start.length).equals(start.subarray(0, versionLine.length))) {
      throw new CarpinError('decryption_failed', 'It is not a binary age file', { hint: 'Get it without a key.' })
    }
    const at = start.subarray(0, maxHeaderSize).indexOf(macLine.start)
    if (at >= 0 && start.length >= at + macLine.length) {
      onHeader(start.subarray(0, at + macLine.length))
      yield start
      start = undefined
    } else if (at < 0 && start.length > maxHeaderSize) {
      throw new CarpinError('limit_exceeded', 'Its age header is over 1 MiB')
    }
  }
  if (start) throw new CarpinError('decryption_failed', 'It ends before the end of an age header')
}

export async function* encrypt(
  encrypter: Encrypter,
  plaintextFor: (header: Uint8Array) => Chunks,
): AsyncGenerator<Uint8Array> {
  let onHeader: (header: Uint8Array) => void = () => {}
  const header = new Promise<Uint8Array>((resolve) => {
    onHeader = resolve
  })
  async function* plaintext(): AsyncGenerator<Uint8Array> {
    yield* plaintextFor(await header)
  }
  const { stream, stop } = toWebStream(plaintext())
  try {
    yield* watchHeader(await encrypter.encrypt(stream), onHeader)
  } finally {
    stop()
  }
}

/** Each chunk is authentic, and the end is too: a file that was changed or cut short throws. */
export async function* decrypt(
  decrypter: Decrypter,
  file: Chunks,
  { label, onHeader }: { label: string; onHeader(header: Uint8Array): void },
): AsyncGenerator<Uint8Array> {
  const sourceFailure: unknown[] = []
  async function* ciphertext(): AsyncGenerator<Uint8Array> {
    try {
      yield* file
    } catch (error) {
      sourceFailure.push(error)
      throw error
    }
  }
  const { stream, stop } = toWebStream(watchHeader(ciphertext(), onHeader))
  try {
    yield* await decrypter.decrypt(stream)
  } catch (error) {
    throw sourceFailure[0] ?? explain(error, label)
  } finally {
    stop()
  }
}

function explain(error: unknown, label: string): CarpinError {
  if (error instanceof CarpinError) {
    const reason = error.message.replace(/^I/, 'i')
    return new CarpinError(error.code, `Cannot decrypt ${label}: ${reason}`, { hint: error.hint })
  }
  if (error instanceof Error && error.message.startsWith('no identity matched')) {
    return new CarpinError('decryption_failed', `Cannot decrypt ${label}: the key or passphrase is not the right one`, {
      hint: 'Give the identity of one of its recipients, or the passphrase that it was encrypted with.',
    })
  }
  return new CarpinError('decryption_failed', `Cannot decrypt ${label}: it was changed or cut short`, { cause: error })
}
