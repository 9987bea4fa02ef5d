import { closeSync, fdatasyncSync, ftruncateSync, openSync, writeSync, writevSync } from 'node:fs'
import { open } from 'node:fs/promises'

/** What a writer needs of an open file. */
export interface Output {
  write(bytes: Uint8Array, offset: number, length: number, position: number): Promise<{ bytesWritten: number }>
  writev(pieces: Uint8Array[], position: number): Promise<{ bytesWritten: number }>
  truncate(size: number): Promise<void>
  datasync(): Promise<void>
  close(): Promise<void>
}

const smallSize = 128 * 1024

/** Makes a file for about `size` bytes. A small one is written directly: trips through the thread pool would cost more. */
export async function createOutput(path: string, size: number): Promise<Output> {
  if (size > smallSize) return open(path, 'w')
  const file = openSync(path, 'w')
  let isOpen = true
  return {
    write: async (...call) => ({ bytesWritten: writeSync(file, ...call) }),
    writev: async (...call) => ({ bytesWritten: writevSync(file, ...call) }),
    truncate: async (end) => ftruncateSync(file, end),
    datasync: async () => fdatasyncSync(file),
    async close() {
      // By a second call, the number may be another file's.
      if (!isOpen) return
      isOpen = false
      closeSync(file)
    },
  }
}
