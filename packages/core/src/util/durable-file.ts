import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import { open, rename, rm } from 'node:fs/promises'
import { dirname, join } from 'node:path'

/** A hidden name for what will be renamed into place within this folder. */
export const temporaryIn = (folder: string): string => join(folder, `.carpin-${randomBytes(6).toString('hex')}.tmp`)

const datasync = (descriptor: number): Promise<void> =>
  new Promise((resolve, reject) => fs.fdatasync(descriptor, (error) => (error ? reject(error) : resolve())))

/** Only the sync is worth a trip through the thread pool. */
export async function syncFile(path: string): Promise<void> {
  const descriptor = fs.openSync(path, 'r+')
  await datasync(descriptor).finally(() => fs.closeSync(descriptor))
}

/** Makes new and removed names in a folder last. Windows has no such call, and needs none. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return
  const handle = await open(path, 'r')
  await handle.sync().finally(() => handle.close())
}

/** Gives `path` the file that `write` makes at a temporary name beside it: whole or not at all, and with `sync` on disk. */
export async function replaceFile<T>(
  path: string,
  write: (temporary: string) => Promise<T>,
  { sync = true } = {},
): Promise<T> {
  const temporary = temporaryIn(dirname(path))
  try {
    const result = await write(temporary)
    if (sync) await syncFile(temporary)
    await rename(temporary, path)
    // Some file systems cannot sync a folder, and the file is in place either way.
    if (sync) await syncFolder(dirname(path)).catch(() => {})
    return result
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {})
    throw error
  }
}
