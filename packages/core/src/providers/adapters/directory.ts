import { constants, createReadStream } from 'node:fs'
import { open, readdir, readFile, rename, rm, stat } from 'node:fs/promises'
import { basename, dirname, join, resolve } from 'node:path'
import { Readable } from 'node:stream'
import type { ByteRange, Car } from '../../format/car/types.ts'
import { CarpinError, systemCode, toCarpinError } from '../../util/errors.ts'
import type { Provider, ProviderCall, PutCall, RemotePin } from '../provider.ts'
import { optionalText } from './api.ts'
import { coldLimits, readAnySpelling, readBlockOfCar, rootInName, spellingsOf } from './cold-copy.ts'
import type { DirectoryConfig } from './config.ts'
import { Mount, statIfThere, syncNames, writerId } from './directory-mount.ts'

/** What `<root>.json` says of `<root>.car`. A CAR that was copied in by hand has none. */
interface Label {
  name?: string | undefined
  size?: number | undefined
  stamp?: string | undefined
}

async function readLabel(path: string): Promise<Label> {
  try {
    const { name, size, stamp } = Object(JSON.parse(await readFile(path, 'utf8')))
    return { name: optionalText(name), size: typeof size === 'number' ? size : undefined, stamp: optionalText(stamp) }
  } catch (error) {
    if (error instanceof SyntaxError || systemCode(error) === 'ENOENT') return {}
    throw error
  }
}

function writeLabel(path: string, label: Label, writer: string, signal: AbortSignal): Promise<void> {
  const bytes = Buffer.from(`${JSON.stringify(label)}\n`)
  return writeDurably(path, writer, { size: bytes.length, read: () => Readable.from([bytes]) }, { signal })
}

export function createDirectory(name: string, config: DirectoryConfig, home?: string): Provider {
  const folder = resolve(config.path)
  const mount = new Mount(name, folder, home, rootInName)
  const writer = writerId(name, home)
  const carPath = (spelling: string): string => join(folder, `${spelling}.car`)
  const labelPath = (spelling: string): string => join(folder, `${spelling}.json`)

  async function attempt<T>(call: ProviderCall, work: () => Promise<T>): Promise<T> {
    try {
      call.signal.throwIfAborted()
      await call.pace()
      return await work()
    } catch (error) {
      throw mount.failure(error)
    }
  }

  async function pinOf(cid: string): Promise<RemotePin | undefined> {
    const file = await statIfThere(carPath(cid))
    // Checked after the look, so that a disk which went away during it is noticed.
    await (file ? mount.remember() : mount.check())
    if (!file?.isFile()) return undefined
    const { name, size: sent = file.size, stamp } = await readLabel(labelPath(cid))
    const pin = { cid, name, size: file.size, created: file.mtime, stamp }
    if (file.size === sent && sent > 0) return { ...pin, state: 'pinned' }
    return { ...pin, state: 'failed', reason: `its CAR has ${file.size} bytes${sent ? ` in place of ${sent}` : ''}` }
  }

  function read(root: string, { signal }: ProviderCall, range?: ByteRange): AsyncIterable<Uint8Array> {
    const bounds = { start: range?.start, end: range?.end === undefined ? undefined : range.end - 1 }
    return readAnySpelling(name, root, async function* (spelling) {
      try {
        yield* createReadStream(carPath(spelling), { ...bounds, signal, highWaterMark: 2 ** 20 })
      } catch (error) {
        if (systemCode(error) !== 'ENOENT') throw mount.failure(error)
        await mount.check().catch((outage: unknown) => Promise.reject(mount.failure(outage)))
        throw new CarpinError('not_found', `${name} does not hold ${root}`)
      }
    })
  }

  return {
    limits: coldLimits,
    check: (call) => attempt(call, () => mount.check()),
    place: (call) => attempt(call, () => mount.place(call)),

    put: (car, call) =>
      attempt(call, async () => {
        const cid = car.root.toString()
        await mount.claim()
        // The label goes first, so that a CAR is never there without its name.
        const label = { name: call.name, size: car.size, stamp: call.stamp }
        await writeLabel(labelPath(cid), label, writer, call.signal)
        await writeDurably(carPath(cid), writer, car, call)
        return { cid, state: 'pinned', ...label }
      }),

    restamp: ({ cid }, stamp, call) =>
      attempt(call, async () => {
        await mount.claim()
        await writeLabel(labelPath(cid), { ...(await readLabel(labelPath(cid))), stamp }, writer, call.signal)
      }),

    status: (cid, call) =>
      attempt(call, async () => {
        for (const spelling of spellingsOf(cid)) {
          const pin = await pinOf(spelling)
          if (pin) return pin
        }
        return undefined
      }),

    async *list(call) {
      const step = <T>(work: () => Promise<T>): Promise<T> => call.retry(() => attempt(call, work))
      const files = await step(async () => {
        const found = await readdir(folder)
        await mount.check()
        return found
      })
      for (const cid of files.sort().flatMap((file) => rootInName(file) ?? [])) {
        const pin = await step(() => pinOf(cid))
        if (pin) yield pin
      }
    },

    remove: (cid, call) =>
      attempt(call, async () => {
        await mount.claim()
        const paths = spellingsOf(cid).flatMap((spelling) => [carPath(spelling), labelPath(spelling)])
        const partials = paths.flatMap((path) => [partialPathOf(path), partialPathOf(`${path}.${writer}`)])
        for (const path of [...paths, ...partials]) await rm(path, { force: true })
        await syncNames(folder)
      }),

    readCar: (cid, call) => read(cid, call),
    readBlock: (cid, call) => readBlockOfCar(cid, (range) => read(call.root, call, range), call),
  }
}

const checkpointEvery = 64 * 2 ** 20

export const partialPathOf = (path: string): string => join(dirname(path), `.${basename(path)}.partial`)

/**
 * Writes beside `path`, syncs, and renames. Each provider of each home has one name for the partial file, so that a
 * crash leaves one file, which its next try carries on with, and no other writer removes or renames it.
 */
async function writeDurably(
  path: string,
  writer: string,
  source: Pick<Car, 'size' | 'read'>,
  call: Pick<PutCall, 'signal'> & Partial<PutCall>,
): Promise<void> {
  const partial = partialPathOf(`${path}.${writer}`)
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
  // Two machines that are clones of each other still share the name.
  if ((await stat(path)).size === source.size) return
  throw new CarpinError('busy', `Another writer replaced ${basename(path)} while it was written`, { retryable: true })
}
