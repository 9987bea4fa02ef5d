import { constants } from 'node:fs'
import { open, rename, rm } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import type { Car } from '../../format/car/types.ts'
import { syncFolder } from '../../util/durable-file.ts'
import { CarpinError, systemCode, toCarpinError } from '../../util/errors.ts'
import type { PutCall } from '../provider.ts'

const checkpointEvery = 64 * 2 ** 20

export const partialPathOf = (path: string): string => join(dirname(path), `.${basename(path)}.partial`)

/** Some shares cannot sync a folder. Any other failure means that a rename or a removal may not last. */
export async function syncNames(folder: string): Promise<void> {
  await syncFolder(folder).catch((error: unknown) => {
    if (!/^(EPERM|EACCES|EINVAL|ENOTSUP|ENOSYS|EBADF)$/.test(systemCode(error) ?? '')) throw error
  })
}

/**
 * Writes beside `path`, syncs, and renames. The partial file's name is fixed, so that a crash leaves one file, which
 * the next try carries on with. Two writers of one CAR put the same bytes at the same offsets, and do no harm.
 */
export async function writeDurably(
  path: string,
  source: Pick<Car, 'size' | 'read'>,
  call: Pick<PutCall, 'signal'> & Partial<PutCall>,
): Promise<void> {
  const partial = partialPathOf(path)
  const file = await open(partial, constants.O_WRONLY | constants.O_CREAT)
  let synced = 0
  try {
    const claimed = Number(/^synced (\d+)$/.exec(call.checkpoint ?? '')?.[1] ?? 0)
    if (claimed <= Math.min(source.size, (await file.stat()).size)) synced = claimed
    let position = synced
    for await (const chunk of source.read({ start: synced })) {
      call.signal.throwIfAborted()
      for (let done = 0; done < chunk.length; ) {
        done += (await file.write(chunk, done, chunk.length - done, position + done)).bytesWritten
      }
      position += chunk.length
      if (position - synced < checkpointEvery) continue
      await file.datasync()
      synced = position
      await call.saveCheckpoint?.(`synced ${synced}`)
    }
    if (position !== source.size) {
      throw new CarpinError('input_changed', `${basename(path)} has ${position} bytes in place of ${source.size}`)
    }
    await file.truncate(position)
    await file.sync()
    await file.close()
  } catch (error) {
    await file.close().catch(() => {})
    if (synced === 0 || toCarpinError(error).code === 'no_space') await rm(partial, { force: true }).catch(() => {})
    throw error
  }
  await rename(partial, path)
  await syncNames(dirname(path))
}
