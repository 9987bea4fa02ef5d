import { iterate } from '../format/unixfs/input/content.ts'

/** What a Blob or WebCrypto takes. */
type Bytes = Uint8Array<ArrayBuffer>

/** A stream that `for await` can read too, in any browser. */
export type ByteStream = ReadableStream<Bytes> & AsyncIterable<Bytes>

const partBytes = 4 * 1024 * 1024

/** Reads only as it is asked. Not every browser has `ReadableStream.from`. */
export function streamOf(pieces: AsyncIterable<Uint8Array>, onCancel?: () => void): ByteStream {
  const iterator = pieces[Symbol.asyncIterator]()
  const stream = new ReadableStream<Bytes>(
    {
      async pull(controller) {
        const { done, value } = await iterator.next()
        if (done) controller.close()
        else controller.enqueue(value as Bytes)
      },
      async cancel() {
        onCancel?.()
        await iterator.return?.()
      },
    },
    { highWaterMark: 0 },
  )
  stream[Symbol.asyncIterator] ??= () => iterate(stream) as ReadableStreamAsyncIterator<Bytes>
  return stream
}

/** Hands the bytes to the browser a few megabytes at a time, so that it can keep them on disk. */
export async function blobOf(pieces: AsyncIterable<Uint8Array>): Promise<Blob> {
  const parts: Blob[] = []
  let waiting: Bytes[] = []
  let size = 0
  for await (const piece of pieces) {
    // A copy, since a source may use its buffer again.
    waiting.push(new Uint8Array(piece))
    size += piece.length
    if (size < partBytes) continue
    parts.push(new Blob(waiting))
    waiting = []
    size = 0
  }
  return new Blob([...parts, ...waiting])
}
