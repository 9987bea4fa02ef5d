import { closeSync, fstatSync, openSync, readFileSync, readSync, writeSync } from 'node:fs'
import { type FileHandle, open } from 'node:fs/promises'
import { CarpinError, systemCode } from '../util/errors.ts'
import type { StoredFile } from './backend.ts'

/** A CAR up to this size is read in one go, and its index is made when needed rather than stored. */
export const smallFileSize = 128 * 1024
const streamChunkSize = 2 ** 20
const readAheadSize = 256 * 1024
const pageSize = 4096
/** The event loop gets a turn after so many synchronous reads. */
const readsInTurn = 32

export async function readExactly(handle: FileHandle, start: number, end: number, path: string): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(end - start)
  for (let filled = 0; filled < bytes.length; ) {
    const { bytesRead } = await handle.read(bytes, filled, bytes.length - filled, start + filled)
    if (bytesRead === 0) throw new CarpinError('invalid_car', `${path} is cut short at byte ${start + filled}`)
    filled += bytesRead
  }
  return bytes
}

/** For a small block, a synchronous call is several times faster. */
export function readAt(file: number, { offset, length }: { offset: number; length: number }): Buffer {
  const bytes = Buffer.allocUnsafe(length)
  for (let done = 0; done < length; ) {
    const count = readSync(file, bytes, done, length - done, offset + done)
    if (count === 0) throw new CarpinError('input_changed', 'A file was cut short while it was being read')
    done += count
  }
  return bytes
}

export function writeAll(file: number, bytes: Uint8Array, offset: number): void {
  for (let done = 0; done < bytes.length; ) done += writeSync(file, bytes, done, bytes.length - done, offset + done)
}

/** For a small file, four trips through the thread pool cost several times as much as the read itself. */
function readIfSmall(path: string): Buffer | undefined {
  const descriptor = openSync(path, 'r')
  try {
    return fstatSync(descriptor).size <= smallFileSize ? readFileSync(descriptor) : undefined
  } finally {
    closeSync(descriptor)
  }
}

/** A file that `isFresh` has just been written, so small reads of it find the page cache and need no thread. */
export async function openLocalFile(path: string, { isFresh = false } = {}): Promise<StoredFile> {
  const small = readIfSmall(path)
  if (small) return memoryFile(small)
  const handle = await open(path, 'r')
  const { size } = await handle.stat().catch(async (error) => {
    await handle.close()
    throw error
  })
  let reads = 0
  const read = async (start: number, end: number): Promise<Buffer> =>
    isFresh && end - start <= pageSize && end <= size && ++reads % readsInTurn !== 0
      ? readAt(handle.fd, { offset: start, length: end - start })
      : readExactly(handle, start, end, path)
  return {
    size,
    read,
    // The next chunk is on its way while the caller works on this one.
    async *stream(start, end) {
      const readFrom = (at: number): Promise<Buffer> | undefined => {
        const reading = at < end ? read(at, Math.min(end, at + streamChunkSize)) : undefined
        reading?.catch(() => {})
        return reading
      }
      for (let at = start, next = readFrom(at); next; ) {
        const chunk = await next
        at += chunk.length
        next = readFrom(at)
        yield chunk
      }
    },
    close: () => handle.close(),
  }
}

export function memoryFile(bytes: Buffer): StoredFile {
  const read = async (start: number, end: number): Promise<Buffer> => {
    if (end > bytes.length) throw new CarpinError('invalid_car', `The file is cut short at byte ${bytes.length}`)
    return bytes.subarray(start, end)
  }
  return {
    size: bytes.length,
    read,
    async *stream(start, end) {
      if (start < end) yield await read(start, end)
    },
    close: async () => {},
  }
}

/** True where one file of a folder cannot be read, which says nothing of the others. */
export const isUnreadable = (error: unknown): boolean => /^(EACCES|EISDIR|EIO|ELOOP)$/.test(systemCode(error) ?? '')

/** For `catch`: turns a file that is not there into undefined. */
export function ifMissing(error: unknown): undefined {
  if (systemCode(error) !== 'ENOENT') throw error
  return undefined
}

/** Blocks are mostly asked for in the order in which they lie, so once that shows, one read serves many small ones. */
export function readingAhead(file: Pick<StoredFile, 'read' | 'size'>): StoredFile['read'] {
  let window: { start: number; end: number; bytes: Promise<Buffer> } | undefined
  let lastEnd = Number.NEGATIVE_INFINITY
  return async (start, end) => {
    const follows = start >= lastEnd && start - lastEnd < 4096
    lastEnd = end
    if (!window || start < window.start || end > window.end) {
      if (!follows || end - start > readAheadSize / 4) return file.read(start, end)
      const windowEnd = Math.max(end, Math.min(file.size, start + readAheadSize))
      window = { start, end: windowEnd, bytes: file.read(start, windowEnd) }
      window.bytes.catch(() => {
        window = undefined
      })
    }
    const { bytes, start: base } = window
    return (await bytes).subarray(start - base, end - base)
  }
}
