const partBytes = 4 * 1024 * 1024

/** Reads only as it is asked. Not every browser has `ReadableStream.from`. */
export function streamOf(pieces: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array<ArrayBuffer>> {
  const iterator = pieces[Symbol.asyncIterator]()
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await iterator.next()
        if (done) controller.close()
        else controller.enqueue(value as Uint8Array<ArrayBuffer>)
      },
      async cancel() {
        await iterator.return?.()
      },
    },
    { highWaterMark: 0 },
  )
}

/** Hands the bytes to the browser a few megabytes at a time, so that it can keep them on disk. */
export async function blobOf(pieces: AsyncIterable<Uint8Array>): Promise<Blob> {
  const parts: Blob[] = []
  let waiting: Uint8Array<ArrayBuffer>[] = []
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
