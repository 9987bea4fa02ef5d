import { renameSync } from 'node:fs'
import { type FileHandle, open, opendir, unlink } from 'node:fs/promises'
import { join } from 'node:path'
import { syncFile } from '../util/durable-file.ts'
import { systemCode } from '../util/errors.ts'
import type { Backend } from './backend.ts'
import { ifMissing, openLocalFile } from './files.ts'

/** The folder must exist, and files given to `put` must be on its file system. */
export function folderBackend(folder: string): Backend {
  let handle: FileHandle | undefined
  let syncing: Promise<void> = Promise.resolve()
  let nextSync: Promise<void> | undefined

  async function syncNow(): Promise<void> {
    nextSync = undefined
    // Windows cannot sync a folder, and neither can some network file systems.
    if (process.platform === 'win32') return
    handle ??= await open(folder, 'r')
    await handle.sync().catch((error) => {
      if (systemCode(error) !== 'EINVAL' && systemCode(error) !== 'ENOTSUP') throw error
    })
  }

  /** One sync serves every rename that was made while the last one ran. */
  function syncFolder(): Promise<void> {
    if (!nextSync) {
      nextSync = syncing.then(syncNow)
      syncing = nextSync.catch(() => {})
    }
    return nextSync
  }

  return {
    label: folder,
    local: true,
    async put(name, path) {
      await syncFile(path)
      renameSync(path, join(folder, name))
      await syncFolder()
    },
    open: (name) => openLocalFile(join(folder, name)).catch(ifMissing),
    remove: (name) => unlink(join(folder, name)).catch(ifMissing),
    async *list(signal, prefix = '') {
      for await (const entry of await opendir(folder, { bufferSize: 1024 })) {
        signal?.throwIfAborted()
        if (entry.name.startsWith(prefix)) yield entry.name
      }
    },
    async close() {
      await syncing
      await handle?.close()
    },
  }
}
