import { CarpinError, toCarpinError } from '../../../util/errors.ts'
import type { CallOptions } from '../../../util/progress.ts'
import { toUtf8 } from '../../bytes.ts'

export type Chunks = Iterable<unknown> | AsyncIterable<unknown>

export function isIterable(value: unknown): value is Chunks {
  return typeof value === 'object' && value !== null && (Symbol.asyncIterator in value || Symbol.iterator in value)
}

/** The pieces of any kind of content. Each is still to be checked with `asBytes`. */
export function piecesOf(content: unknown): Chunks {
  if (typeof content === 'string' || isBinary(content)) return [content]
  if (content instanceof Blob) return piecesOf(content.stream())
  if (isIterable(content)) return content
  return content instanceof ReadableStream ? iterate(content) : [content]
}

/** For a browser whose streams are not iterable. */
export async function* iterate<T>(stream: ReadableStream<T>): AsyncGenerator<T, void> {
  const reader = stream.getReader()
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value
  } finally {
    reader.cancel().catch(() => {})
  }
}

export function isBinary(value: unknown): value is ArrayBufferView | ArrayBuffer {
  return ArrayBuffer.isView(value) || value instanceof ArrayBuffer
}

export function asBytes(piece: unknown): Uint8Array {
  if (piece instanceof Uint8Array) return piece
  if (typeof piece === 'string') return toUtf8(piece)
  if (piece instanceof ArrayBuffer) return new Uint8Array(piece)
  if (ArrayBuffer.isView(piece)) return new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength)
  if (piece instanceof Blob) {
    throw new CarpinError('invalid_argument', 'Cannot pack a list of Files or Blobs', {
      hint: 'Give one of them, or for a folder, [...files].map((file) => ({ path: file.name, content: file })).',
    })
  }
  const type = piece === null ? 'null' : (piece?.constructor?.name ?? typeof piece)
  throw new CarpinError('invalid_argument', `Cannot pack a value of type ${type}`, {
    hint: 'Give bytes, a Blob, a stream of bytes, or a list of entries such as [{ path, content }].',
  })
}

/** Iterates over something of the caller's. Its failure is told apart from a failure to write. */
export async function* readFrom(items: Chunks, signal: AbortSignal | undefined): AsyncGenerator<unknown, void> {
  try {
    yield* untilAborted(items, signal)
  } catch (cause) {
    if (signal?.aborted) throw cause
    const error = toCarpinError(cause, 'Cannot read the input')
    throw error.code === 'internal' && error !== cause ? new CarpinError('io_error', error.message, { cause }) : error
  }
}

/** Iterates until the signal fires, even if the source has stalled. */
export async function* untilAborted(items: Chunks, signal: AbortSignal | undefined): AsyncGenerator<unknown, void> {
  if (!signal || !(Symbol.asyncIterator in items)) return yield* items
  const iterator = items[Symbol.asyncIterator]()
  let stop: (reason: unknown) => void = () => {}
  const onAbort = (): void => stop(signal.reason)
  signal.addEventListener('abort', onAbort)
  try {
    for (;;) {
      signal.throwIfAborted()
      const { done, value } = await new Promise<IteratorResult<unknown>>((resolve, reject) => {
        stop = reject
        Promise.resolve(iterator.next()).then(resolve, reject)
      })
      if (done) return
      yield value
    }
  } finally {
    signal.removeEventListener('abort', onAbort)
    // Not awaited: a stalled source would not answer.
    Promise.resolve(iterator.return?.()).catch(() => {})
  }
}

/** The first item, and the same items again from the start. */
export async function peek(source: AsyncGenerator<unknown, void>): Promise<{ first: unknown; all: Chunks }> {
  const { done, value: first } = await source.next()
  async function* all(): AsyncGenerator<unknown, void> {
    try {
      if (!done) yield first
      yield* source
    } finally {
      await source.return()
    }
  }
  return { first, all: all() }
}

export function explain(error: unknown, { signal }: CallOptions, doing: string, stopped = 'Packing'): CarpinError {
  if (!signal?.aborted) return toCarpinError(error, doing)
  // A signal may carry any reason.
  const explained = toCarpinError(error, stopped)
  return explained.code === 'internal' ? new CarpinError('aborted', explained.message, { cause: error }) : explained
}
