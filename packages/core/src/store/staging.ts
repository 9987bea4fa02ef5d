import { mkdir, readdir, rm, stat } from 'node:fs/promises'
import { join } from 'node:path'
import type { CID } from 'multiformats/cid'
import { sectionLength } from '../format/car/encode.ts'
import { rootKey, tryParseCid } from '../util/cid.ts'
import { toCarpinError } from '../util/errors.ts'
import { baseName, carName } from './backend.ts'
import { commitCar } from './commit.ts'
import { ifMissing } from './files.ts'
import type { StoreParts } from './parts.ts'
import { StagedCar } from './staged-car.ts'
import type { Staging, StagingOptions } from './store.ts'

/** A fetch has a walk of its own, and two heavy ones at a time would not fit a small container. */
const heaviestWalk = 120_000

export const stagingLock = (name: string): string => `staging:${name}`

export async function openStaging(
  parts: StoreParts,
  root: CID,
  { signal, beforeGrowth, mayBorrow = !beforeGrowth }: StagingOptions = {},
): Promise<Staging> {
  const key = rootKey(root)
  const folder = join(parts.folder, 'staging')
  const path = join(folder, carName(key))
  const explain = (error: unknown): never => {
    throw toCarpinError(error, `Cannot keep the blocks of ${root} in ${folder}`)
  }
  const lock = await parts.ledger.locks.acquire(stagingLock(baseName(key)), { signal })
  const spool = await mkdir(folder, { recursive: true })
    .then(() => StagedCar.open(path, root, { signal, heaviestWalk }))
    .catch((error) => lock.release().then(() => explain(error)))

  let ending: Promise<void> | undefined
  function end(keep: boolean): Promise<void> {
    ending ??= (async () => {
      try {
        // On a full disk, what was written is still good.
        if (keep) await spool.flush().catch(() => {})
        await spool.close()
        if ((!keep || spool.empty) && !lock.signal.aborted) await rm(path, { force: true })
      } finally {
        await lock.release()
      }
    })()
    return ending
  }

  return {
    get size() {
      return spool.size
    },
    has: (cid) => spool.has(cid),
    getBlock: (cid) => spool.getBlock(cid).catch(explain),
    async put(cid, bytes) {
      lock.signal.throwIfAborted()
      // Other blocks may come during a wait, so nothing is awaited between the last asking and the write.
      while (!spool.has(cid)) {
        const wait = beforeGrowth?.(spool.size + sectionLength(cid, bytes.length), 'block')
        if (!(wait instanceof Promise)) break
        await wait
      }
      spool.add(cid, bytes)
      await spool.drain().catch(explain)
    },
    async commit(options = {}) {
      await spool.flush().catch(explain)
      lock.signal.throwIfAborted()
      if (!spool.finished) await beforeGrowth?.(2 * spool.size, 'reorder')
      // A budget counts each root by its own size, and a borrower can keep twice that on the disk.
      const how = { signal: options.signal, whole: !mayBorrow }
      const held = spool.finished
        ? await commitCar(parts, path, root, how)
        : await parts.scratch.withPath(async (ordered) => {
            await spool.exportTo(ordered, root, options).catch(explain)
            return commitCar(parts, ordered, root, how)
          })
      await end(false).catch(() => {})
      return held
    },
    close: () => end(true),
    discard: () => end(false),
  }
}

export async function stagedSize({ folder }: StoreParts, key: string): Promise<number> {
  return (await stat(join(folder, 'staging', carName(key))).catch(ifMissing))?.size ?? 0
}

export async function dropStaged({ folder, ledger }: StoreParts, key: string): Promise<void> {
  const remove = (): Promise<void> => rm(join(folder, 'staging', carName(key)), { force: true })
  await ledger.locks.ifFree(stagingLock(baseName(key)), remove)
}

export interface StagedFile {
  name: string
  path: string
  /** Undefined where the key is too long for a file name. */
  key: string | undefined
  size: number
  modified: number
}

export async function listStaging({ folder }: StoreParts): Promise<StagedFile[]> {
  const files: StagedFile[] = []
  for (const file of (await readdir(join(folder, 'staging')).catch(ifMissing)) ?? []) {
    const [path, name] = [join(folder, 'staging', file), file.slice(0, -4)]
    const found = file.endsWith('.car') && (await stat(path).catch(ifMissing))
    if (found) files.push({ name, path, key: tryParseCid(name) && name, size: found.size, modified: found.mtimeMs })
  }
  return files
}
