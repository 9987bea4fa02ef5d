import { type FileHandle, mkdir, open, realpath, rename, rm, stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { syncFolder } from '../durable-file.ts'
import { systemCode, toCarpinError } from '../errors.ts'

const abandonedAfterMs = 30_000

/** The new text's temporary file is the lock too, so two writers take turns. */
async function claim(draft: string, mode: number): Promise<FileHandle> {
  for (;;) {
    try {
      return await open(draft, 'wx', mode)
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') throw error
    }
    const stats = await stat(draft).catch(() => undefined)
    if (stats && Math.abs(Date.now() - stats.mtimeMs) > abandonedAfterMs) await rm(draft, { force: true })
    else await setTimeout(25)
  }
}

/** Replaces a file with one that only its owner can read. */
export function rewritePrivateFile(file: string, compose: () => Promise<string>): Promise<void> {
  return rewriteFile(file, compose, 0o600)
}

/** Replaces a file all at once. A symlink to it stays a symlink. */
export async function rewriteFile(file: string, compose: () => Promise<string>, mode = 0o666): Promise<void> {
  try {
    const target = await realpath(file).catch(() => file)
    const draft = `${target}.lock`
    await mkdir(dirname(target), { recursive: true, mode: mode === 0o600 ? 0o700 : 0o777 })
    const handle = await claim(draft, mode)
    try {
      await handle.writeFile(await compose())
      await handle.sync()
      await handle.close()
      await rename(draft, target)
    } catch (error) {
      await handle.close()
      await rm(draft, { force: true })
      throw error
    }
    await syncFolder(dirname(target)).catch(() => {})
  } catch (error) {
    throw toCarpinError(error, `Cannot write ${file}`)
  }
}
