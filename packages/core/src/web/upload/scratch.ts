// A browser keeps Blobs in memory, up to gigabytes. So what a page makes and must read twice goes in a private file.

import { CarpinError } from '../../util/errors.ts'
import { blobOf } from '../streams.ts'

const folderName = 'carpin-uploads'
/** Each write is a call to another process. */
const writeSize = 4 * 1024 * 1024

/** Undefined outside a browser, over plain HTTP, and where the browser refuses, as some do in a private window. */
async function openFolder(): Promise<FileSystemDirectoryHandle | undefined> {
  if (!globalThis.navigator?.locks || !globalThis.FileSystemFileHandle?.prototype.createWritable) return undefined
  return navigator.storage
    .getDirectory()
    .then((root) => root.getDirectoryHandle(folderName, { create: true }))
    .catch(() => undefined)
}

/** A file's lock goes with its page, so one with none is what a closed page left. */
async function sweep(folder: FileSystemDirectoryHandle): Promise<void> {
  for await (const name of folder.keys()) {
    await navigator.locks.request(name, { ifAvailable: true }, (lock) => lock && folder.removeEntry(name))
  }
}

async function write(handle: FileSystemFileHandle, pieces: AsyncIterable<Uint8Array>): Promise<File> {
  const writable = await handle.createWritable()
  const batch = new Uint8Array(writeSize)
  let filled = 0
  try {
    for await (const piece of pieces) {
      if (filled + piece.length > writeSize) {
        await writable.write(batch.subarray(0, filled))
        filled = 0
      }
      batch.set(piece, filled)
      filled += piece.length
    }
    await writable.write(batch.subarray(0, filled))
    await writable.close()
  } catch (error) {
    await writable.abort().catch(() => {})
    if (!(error instanceof DOMException && error.name === 'QuotaExceededError')) throw error
    throw new CarpinError('no_space', 'The browser has no room for the encrypted content', {
      hint: 'Free some space on the disk, or use a window that is not private.',
    })
  }
  return handle.getFile()
}

/** Keeps pieces of up to a few megabytes each, for as long as `use` runs. */
export async function withScratch<T>(pieces: AsyncIterable<Uint8Array>, use: (blob: Blob) => Promise<T>): Promise<T> {
  const folder = await openFolder()
  if (!folder) return use(await blobOf(pieces))
  await sweep(folder).catch(() => {})
  const name = `carpin-${crypto.randomUUID()}`
  return navigator.locks.request(name, async () => {
    try {
      return await use(await write(await folder.getFileHandle(name, { create: true }), pieces))
    } finally {
      await folder.removeEntry(name).catch(() => {})
    }
  })
}
