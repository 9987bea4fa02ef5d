import type { FileHandle } from 'node:fs/promises'

const buffersInTurn = 3

/**
 * Reads a file or pipe to its end, the next chunk while the caller works on this one. New memory would cost more than
 * the reads do, so a chunk is overwritten once two more have been asked for.
 */
export async function* readChunks(file: FileHandle, chunkSize: number): AsyncGenerator<Buffer> {
  const length = Math.min(chunkSize, Math.max((await file.stat()).size, 64 * 1024))
  const memory = Buffer.allocUnsafe(buffersInTurn * length)
  const read = (turn: number): Promise<Buffer> => {
    const start = (turn % buffersInTurn) * length
    const reading = file.read(memory, start, length).then(({ bytesRead }) => memory.subarray(start, start + bytesRead))
    reading.catch(() => {})
    return reading
  }
  for (let turn = 1, chunk = await read(0); chunk.length > 0; turn++) {
    const next = read(turn)
    yield chunk
    chunk = await next
  }
}
