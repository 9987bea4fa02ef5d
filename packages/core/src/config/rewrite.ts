import { type FileHandle, mkdir, open, realpath, rename, rm, stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { systemCode, toCarpinError } from '../errors.ts'

const abandonedAfterMs = 30_000

/** The new text's temporary file is the lock too, so two writers take turns. */
async function claim(draft: string): Promise<FileHandle> {
  for (;;) {
    try {
      return await open(draft, 'wx', 0o600)
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') throw error
    }
    const stats = await stat(draft).catch(() => undefined)
    if (stats && Math.abs(Date.now() - stats.mtimeMs) > abandonedAfterMs) await rm(draft, { force: true })
    else await setTimeout(25)
  }
}

/** Replaces a file, all at once, with one that only its owner can read. A symlink to it stays a symlink. */
export async function rewritePrivateFile(file: string, compose: () => Promise<string>): Promise<void> {
  try {
    const target = await realpath(file).catch(() => file)
    const draft = `${target}.lock`
    await mkdir(dirname(target), { recursive: true, mode: 0o700 })
    const handle = await claim(draft)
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
  } catch (error) {
    throw toCarpinError(error, `Cannot write ${file}`)
  }
}
