import { type FileHandle, open } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import type { CID } from 'multiformats/cid'
import { CarParser } from '../../format/car/parser.ts'
import type { BlockSource } from '../../format/car/types.ts'
import { resolveLimits } from '../../format/unixfs/read/limits.ts'
import { loadNode } from '../../format/unixfs/read/node.ts'
import { wantRoot, wholeDag } from '../../format/unixfs/read/wanted.ts'
import { BlockSpool, Locations } from '../../store/block-spool.ts'
import { readAt } from '../../store/files.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { blocksOf, extractEntry } from './extract.ts'
import { measure } from './measure.ts'
import { checkReplaceable, statIfThere } from './move.ts'
import type { ExtractResult, UnpackOptions } from './types.ts'

const readSize = 4 * 2 ** 20

/** A CAR whose every block has been verified. */
interface VerifiedCar extends BlockSource {
  roots: CID[]
  /** Throws if the blocks may no longer be the ones that were verified. */
  confirm?: () => Promise<void>
}

export async function unpackCar(
  car: string | Uint8Array | AsyncIterable<Uint8Array>,
  options: UnpackOptions,
): Promise<ExtractResult[]> {
  if (!options?.output) throw new CarpinError('invalid_argument', 'unpack needs an output path')
  const output = resolve(options.output)
  const spool = new BlockSpool(() => nearestFolder(output))
  let file: FileHandle | undefined
  try {
    if (typeof car === 'string') file = await open(car)
    const stream = typeof car === 'string' ? file?.createReadStream({ autoClose: false }) : car
    const verified =
      file && (await file.stat()).isFile()
        ? await verifyFile(file, String(car), options)
        : await verifyStream(stream instanceof Uint8Array ? [stream] : (stream ?? []), spool, options)
    return await extractRoots(verified, output, options)
  } catch (error) {
    throw toCarpinError(error, `Cannot read ${typeof car === 'string' ? car : 'the CAR'}`)
  } finally {
    await spool.discard()
    await file?.close()
  }
}

/** A stream is spooled on the disk that it is bound for, since the temporary folder may be small or in memory. */
async function nearestFolder(path: string): Promise<string> {
  return (await statIfThere(path))?.isDirectory() || dirname(path) === path ? path : nearestFolder(dirname(path))
}

async function verifyFile(file: FileHandle, path: string, { signal, onProgress }: UnpackOptions): Promise<VerifiedCar> {
  const before = await file.stat()
  const parser = new CarParser()
  const locations = new Locations()
  // The next chunk is read while this one is hashed. The parser may still refer to the one before, hence three.
  const buffers = [0, 1, 2].map(() => Buffer.allocUnsafe(Math.min(readSize, before.size + 1)))
  const read = async (turn: number, position: number): Promise<Uint8Array> => {
    const buffer = buffers[turn % buffers.length] as Buffer
    return buffer.subarray(0, (await file.read(buffer, 0, buffer.length, position)).bytesRead)
  }
  for (let turn = 1, chunk = await read(0, 0); chunk.length > 0; turn++) {
    signal?.throwIfAborted()
    const next = read(turn, parser.position + chunk.length)
    try {
      for (const { cid, offset, bytes } of parser.push(chunk)) locations.add(cid, offset, bytes.length)
    } finally {
      chunk = await next
    }
    onProgress?.({ phase: 'verify', bytes: parser.position, total: before.size })
  }
  return {
    roots: parser.end(),
    async getBlock(cid) {
      const location = locations.find(cid)
      return location && readAt(file.fd, location)
    },
    async confirm() {
      const { size, mtimeMs } = await file.stat()
      if (size === before.size && mtimeMs === before.mtimeMs) return
      throw new CarpinError('input_changed', `${path} changed while it was being unpacked`)
    },
  }
}

async function verifyStream(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  spool: BlockSpool,
  { signal, onProgress }: UnpackOptions,
): Promise<VerifiedCar> {
  const parser = new CarParser()
  for await (const chunk of chunks) {
    signal?.throwIfAborted()
    for (const { cid, bytes } of parser.push(chunk)) await spool.put(cid, bytes)
    onProgress?.({ phase: 'verify', bytes: parser.position })
  }
  return { roots: parser.end(), getBlock: (cid) => spool.getBlock(cid) }
}

async function extractRoots(car: VerifiedCar, output: string, options: UnpackOptions): Promise<ExtractResult[]> {
  const roots = [...new Map(car.roots.map((root) => [root.toString(), root])).values()]
  if (roots.length === 0) throw new CarpinError('invalid_car', 'The CAR names no root, so there is nothing to unpack')
  const blocks = blocksOf(car)
  const limits = resolveLimits(options.limits)
  const results: ExtractResult[] = []
  const left = { ...limits }
  // All the roots are checked first, and share the limits.
  for (const root of roots.length > 1 ? roots : []) {
    const existing = await statIfThere(resolve(output, root.toString()))
    if (existing && !existing.isDirectory()) checkReplaceable(resolve(output, root.toString()), existing, options.force)
    const { bytes, entries } = await measure(blocks, await loadNode(blocks, wantRoot(root, wholeDag)), left)
    left.maxSize -= bytes
    left.maxEntries -= entries
  }
  for (const root of roots) {
    const entry = await loadNode(blocks, wantRoot(root, wholeDag))
    const target = roots.length > 1 ? resolve(output, root.toString()) : output
    results.push(await extractEntry(blocks, entry, target, { ...options, limits, confirm: car.confirm }))
  }
  return results
}
