import { randomBytes } from 'node:crypto'
import { chmod, mkdir, open, opendir, rename, rm, stat, unlink, writeFile } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { systemCode } from '../../util/errors.ts'
import type { ProviderCall } from '../provider.ts'
import { Mount, syncNames } from './directory-mount.ts'
import { ownFolder, partialFolder, type StaticFiles } from './static-layout.ts'

/** The web server is another user, whatever the umask says. */
const isServed = (path: string): boolean => path.split('/')[0] !== ownFolder

/** Some disks and shares have no modes. */
function ignoreNoModes(error: unknown): void {
  if (!/^(EPERM|ENOTSUP|ENOSYS)$/.test(systemCode(error) ?? '')) throw error
}

export function folderFiles(name: string, folderPath: string, home: string | undefined): StaticFiles {
  const top = resolve(folderPath)
  const mount = new Mount(name, top, home, (entry) => entry === ownFolder)

  async function attempt<T>(call: ProviderCall, work: () => Promise<T>): Promise<T> {
    try {
      call.signal.throwIfAborted()
      return await work()
    } catch (error) {
      throw mount.failure(error)
    }
  }

  /** For `catch`. A file is missing only if its disk is there. */
  async function ifMissing(error: unknown): Promise<undefined> {
    if (systemCode(error) !== 'ENOENT') throw error
    await mount.check()
    return undefined
  }

  /** It never makes the top folder, which may be on a disk that is not mounted. */
  async function makeFolder(folder: string): Promise<void> {
    if (folder === '.') return
    await makeFolder(dirname(folder))
    const path = join(top, folder)
    try {
      await mkdir(path)
    } catch (error) {
      if (systemCode(error) === 'EEXIST') return
      throw error
    }
    if (isServed(folder)) await chmod(path, (await stat(path)).mode | 0o755).catch(ignoreNoModes)
    await syncNames(dirname(path))
  }

  async function inFolder<T>(folder: string, work: () => Promise<T>): Promise<T> {
    try {
      return await work()
    } catch (error) {
      await ifMissing(error)
      await makeFolder(folder)
      return work()
    }
  }

  async function write(path: string, bytes: Uint8Array): Promise<void> {
    // A listing that is under way may miss a file that a rename replaces, and an empty one cannot be half written.
    if (bytes.length === 0 && !isServed(path)) return inFolder(dirname(path), () => writeFile(join(top, path), ''))
    const partial = join(top, partialFolder, randomBytes(12).toString('hex'))
    const file = await inFolder(partialFolder, () => open(partial, 'wx'))
    try {
      if (isServed(path)) await file.chmod(0o644).catch(ignoreNoModes)
      await file.writeFile(bytes)
      await file.sync()
      await file.close()
      await inFolder(dirname(path), () => rename(partial, join(top, path)))
    } catch (error) {
      await file.close().catch(() => {})
      await rm(partial, { force: true }).catch(() => {})
      throw error
    }
  }

  async function read(path: string, maxBytes = Number.POSITIVE_INFINITY): Promise<Buffer | undefined> {
    const file = await open(join(top, path)).catch(ifMissing)
    if (!file) return undefined
    try {
      await mount.remember()
      if ((await file.stat()).size <= maxBytes) return await file.readFile()
      const { buffer, bytesRead } = await file.read(Buffer.alloc(maxBytes))
      return buffer.subarray(0, bytesRead)
    } finally {
      await file.close()
    }
  }

  return {
    read: (path, call, maxBytes) => attempt(call, () => read(path, maxBytes)),
    write: (path, bytes, _, call) => attempt(call, () => write(path, bytes)),
    remove: (path, call) => attempt(call, () => unlink(join(top, path)).catch(ifMissing)),
    async *list(folder, call) {
      const entries = await attempt(call, () => opendir(join(top, folder), { bufferSize: 1024 }).catch(ifMissing))
      try {
        for await (const entry of entries ?? []) if (!entry.isDirectory()) yield entry.name
      } catch (error) {
        throw mount.failure(error)
      }
    },
    writtenAt: (path, call) => attempt(call, async () => (await stat(join(top, path)).catch(ifMissing))?.mtimeMs),
    flush: (folder, call) => attempt(call, () => syncNames(join(top, folder)).catch(ifMissing)),
    claim: (call) => attempt(call, () => mount.claim()),
    check: (call) => attempt(call, () => mount.check()),
    place: (call) => attempt(call, () => mount.place(call)),
  }
}
