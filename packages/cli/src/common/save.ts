import { createWriteStream } from 'node:fs'
import { lstat, mkdir } from 'node:fs/promises'
import { dirname } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { CarpinError } from '@carpin/core'
import { replaceFile, toCarpinError } from '@carpin/core/internal'

async function checkFree(path: string, force: boolean | undefined): Promise<void> {
  const existing = await lstat(path).catch(() => undefined)
  const replaceable = existing?.isFile() || existing?.isSymbolicLink()
  if (!existing || (force && replaceable)) return
  throw new CarpinError('already_exists', `${path} already exists${replaceable ? '' : ', and is not a file'}`, {
    hint: `Choose another path${replaceable ? ', or replace it with --force' : ''}.`,
  })
}

/** Writes a stream as a file that appears only once it is whole. Gives its size. */
export async function saveStream(chunks: AsyncIterable<Uint8Array>, path: string, force?: boolean): Promise<number> {
  try {
    await checkFree(path, force)
    await mkdir(dirname(path), { recursive: true })
    return await replaceFile(path, async (temporary) => {
      const file = createWriteStream(temporary, { flags: 'wx' })
      const closed = new Promise<void>((resolve) => file.once('close', resolve))
      await pipeline(chunks, file).finally(() => closed)
      await checkFree(path, force)
      return file.bytesWritten
    })
  } catch (error) {
    throw toCarpinError(error, `Cannot write ${path}`)
  }
}
