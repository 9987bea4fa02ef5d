// Verified reads, decrypted.

import { type FileHandle, mkdir, open, rm } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { resolveLimits, tooLarge } from '../../format/unixfs/read/limits.ts'
import type { Entry } from '../../format/unixfs/types.ts'
import { checkReplaceable, moveTree, statIfThere } from '../../read/extract/move.ts'
import type { ExtractResult } from '../../read/extract/types.ts'
import { unpackCar } from '../../read/extract/unpack.ts'
import type {
  ContentPath,
  DecryptOptions,
  ExtractOptions,
  GetCarOptions,
  GetOptions,
  ReadOptions,
} from '../../read/types.ts'
import { dispose } from '../../util/dispose.ts'
import { temporaryIn } from '../../util/durable-file.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { WriteQueue } from '../../util/write-queue.ts'
import type { Context } from '../context.ts'
import { decrypterFor } from './keys.ts'
import { isFolderCar } from './layout.ts'
import { decrypt } from './streams.ts'

const batchSize = 2 ** 20

interface Opened {
  /** The ciphertext. */
  entry: Entry
  isFolder: boolean
  /** A file's bytes, or a folder's CAR. */
  content: AsyncIterable<Uint8Array>
  close(): Promise<unknown>
}

async function openEncrypted(
  context: Context,
  path: ContentPath,
  options: ReadOptions & DecryptOptions,
): Promise<Opened> {
  const decrypter = decrypterFor(options)
  const { offline, signal, onProgress } = options
  const entry = await context.retriever.stat(path, { offline, signal })
  if (entry.type !== 'file') {
    throw new CarpinError('decryption_failed', `Cannot decrypt ${entry.cid}: it is a plain ${entry.type}`, {
      hint: 'Get it without a key.',
    })
  }
  let header: Uint8Array = new Uint8Array()
  const onHeader = (seen: Uint8Array): void => {
    header = seen
  }
  const ciphertext = context.retriever.get(path, { offline, signal, onProgress })
  const chunks = decrypt(decrypter, ciphertext, { label: entry.cid, onHeader })
  const first = (await chunks.next()).value ?? new Uint8Array()
  async function* content(): AsyncGenerator<Uint8Array> {
    yield first
    yield* chunks
  }
  return { entry, isFolder: isFolderCar(first, header), content: content(), close: () => chunks.return(undefined) }
}

async function* stream(opened: Opened, wantsFolder: boolean): AsyncGenerator<Uint8Array> {
  try {
    if (opened.isFolder !== wantsFolder) {
      const [kind, hint] = opened.isFolder
        ? ['folder', 'Write it to a folder with -o, or get it as a CAR with --car.']
        : ['file', 'Get it without --car.']
      throw new CarpinError('invalid_argument', `${opened.entry.cid} is an encrypted ${kind}`, { hint })
    }
    yield* opened.content
  } finally {
    await opened.close()
  }
}

const onlyWhole = (): CarpinError => new CarpinError('invalid_argument', 'Encrypted content can only be read whole')

export async function* get(context: Context, path: ContentPath, options: GetOptions): AsyncGenerator<Uint8Array> {
  if (options.range) throw onlyWhole()
  yield* stream(await openEncrypted(context, path, options), false)
}

export async function* getCar(context: Context, path: ContentPath, options: GetCarOptions): AsyncGenerator<Uint8Array> {
  if (options.entityBytes || (options.scope ?? 'all') !== 'all') throw onlyWhole()
  yield* stream(await openEncrypted(context, path, options), true)
}

export async function extract(
  context: Context,
  path: ContentPath,
  given: string,
  options: ExtractOptions,
): Promise<ExtractResult> {
  if (!given) throw new CarpinError('invalid_argument', 'The path to write to is empty')
  const target = resolve(given)
  const limits = resolveLimits(options.limits, context.options.retrieval?.limits)
  const { entry, isFolder, content, close } = await openEncrypted(context, path, options)
  try {
    if (entry.size > limits.maxSize) throw tooLarge(entry.cid, limits)
    if (!isFolder) {
      const bytes = await writeFile(content, target, options.force)
      return { cid: entry.cid, path: target, files: 1, folders: 0, symlinks: 0, outwardSymlinks: 0, bytes }
    }
    const [result] = await unpackCar(content, { output: target, limits, force: options.force, signal: options.signal })
    return { ...(result as ExtractResult), cid: entry.cid }
  } finally {
    await close()
  }
}

/** The file appears only once its last byte has proved authentic. */
async function writeFile(content: AsyncIterable<Uint8Array>, target: string, force?: boolean): Promise<number> {
  const temporary = temporaryIn(dirname(target))
  try {
    const existing = await statIfThere(target)
    if (existing) checkReplaceable(target, existing, force)
    await mkdir(dirname(target), { recursive: true })
    const file = await open(temporary, 'wx', 0o600)
    const size = await writeChunks(content, file).finally(() => file.close())
    await moveTree(temporary, target, false, force)
    return size
  } catch (error) {
    throw toCarpinError(error, `Cannot write ${target}`)
  } finally {
    await rm(temporary, { force: true }).catch(() => {})
  }
}

/** Another thread writes each batch while this one decrypts the next. */
async function writeChunks(chunks: AsyncIterable<Uint8Array>, file: FileHandle): Promise<number> {
  const queue = new WriteQueue(file, false)
  const batch: Uint8Array[] = []
  let [start, end] = [0, 0]
  const writeBatch = (): void => {
    const pieces = batch.splice(0)
    queue.write(pieces, start, () => pieces.forEach(dispose))
    start = end
  }
  try {
    for await (const chunk of chunks) {
      batch.push(chunk)
      end += chunk.length
      if (end - start < batchSize) continue
      writeBatch()
      await queue.drain(2 * batchSize)
    }
    writeBatch()
  } finally {
    await queue.flush()
  }
  return end
}
