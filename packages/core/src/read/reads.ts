// The pinner's read operations.

import type { CID } from 'multiformats/cid'
import { type IpfsAddress, parseAddress } from '../format/address.ts'
import { inlineBlock } from '../format/car/hash.ts'
import type { ByteRange } from '../format/car/types.ts'
import { checkRange, listEntries, readEntry, toEntry } from '../format/unixfs/read/entry.ts'
import { carGoal, exportCar } from '../format/unixfs/read/export-car.ts'
import { type Limits, resolveLimits } from '../format/unixfs/read/limits.ts'
import { claimedSize } from '../format/unixfs/read/node.ts'
import { type Resolved, resolveChild, resolvePath } from '../format/unixfs/read/resolve.ts'
import { type Goal, lineOf, oneBlock, wantRoot, wholeEntity } from '../format/unixfs/read/wanted.ts'
import type { Entry } from '../format/unixfs/types.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import type { ExtractResult } from './extract/types.ts'
import { Reader, type ReaderContext } from './reader.ts'
import type {
  ContentPath,
  EntriesOptions,
  ExtractOptions,
  GetCarOptions,
  GetOptions,
  ProbeOptions,
  ReadOptions,
  ResolvedEntry,
} from './types.ts'

const longRead = 4 * 2 ** 20

const limitsOf = (context: ReaderContext): Limits => resolveLimits(context.options.retrieval?.limits)

async function using<T>(reader: Reader, work: (reader: Reader) => Promise<T>): Promise<T> {
  try {
    return await work(reader)
  } catch (error) {
    throw toCarpinError(error)
  } finally {
    await reader.close()
  }
}

async function* streaming<T>(open: () => Reader, work: (reader: Reader) => AsyncIterable<T>): AsyncGenerator<T> {
  const reader = open()
  try {
    yield* work(reader)
  } catch (error) {
    throw toCarpinError(error)
  } finally {
    await reader.close()
  }
}

async function* readBytes(
  reader: Reader,
  found: Resolved,
  range: ByteRange,
  limits: Limits,
): AsyncGenerator<Uint8Array> {
  if (Math.min(found.node.size, range.end ?? Infinity) - range.start > longRead) await reader.hold()
  yield* readEntry(reader, found, range, limits)
}

/** Resolves a path, or failing that, and only where the user allows it, takes a gateway's word for the file. */
async function resolveOrTrust(
  context: ReaderContext,
  reader: Reader,
  address: IpfsAddress,
  goal: Goal,
): Promise<Resolved> {
  try {
    return await resolvePath(reader, wantRoot(address.root, { ...goal, path: address.path }))
  } catch (error) {
    const mayTrust =
      error instanceof CarpinError && error.code === 'unretrievable' && context.options.retrieval?.allowUnverified
    const standIn = mayTrust && (await reader.remote?.takeUnverified(address))
    if (!standIn) throw error
    return resolvePath(reader, wantRoot(standIn, goal))
  }
}

export async function* get(context: ReaderContext, path: ContentPath, options: GetOptions): AsyncGenerator<Uint8Array> {
  const address = parseAddress(path)
  const { range = { start: 0 } } = options
  checkRange(range)
  const { start: from, end = Infinity } = range
  const bytes = { from, to: Number.isSafeInteger(end) ? Math.max(from, end - 1) : undefined }
  const goal = options.range ? { ...wholeEntity, bytes } : wholeEntity
  yield* streaming(
    () => new Reader(context, address.root, options, 'repeats'),
    async function* (reader) {
      yield* readBytes(reader, await resolveOrTrust(context, reader, address, goal), range, limitsOf(context))
    },
  )
}

function find(context: ReaderContext, path: ContentPath, options: ReadOptions): Promise<Resolved> {
  const address = parseAddress(path)
  const start = wantRoot(address.root, { path: address.path, scope: 'block' })
  return using(new Reader(context, address.root, options, 'none'), (reader) => resolvePath(reader, start))
}

export async function stat(context: ReaderContext, path: ContentPath, options: ReadOptions): Promise<Entry> {
  return toEntry(await find(context, path, options))
}

export async function resolve(context: ReaderContext, path: ContentPath, options: ReadOptions): Promise<ResolvedEntry> {
  return toResolvedEntry(context, await find(context, path, options), options)
}

function toResolvedEntry(context: ReaderContext, found: Resolved, options: ReadOptions): ResolvedEntry {
  const line = lineOf(found.wanted).filter((step) => step.names)
  const open = (): Reader => new Reader(context, (line[0] ?? found.wanted).cid, options, 'repeats')
  return {
    ...toEntry(found),
    roots: line.map((step) => step.cid.toString()),
    read: (range = { start: 0 }) => streaming(open, (reader) => readBytes(reader, found, range, limitsOf(context))),
    entries: (page = {}) => streaming(open, (reader) => listEntries(reader, found, page, limitsOf(context))),
    async child(name) {
      const child = await using(open(), (reader) => resolveChild(reader, found, { ...oneBlock, path: [name] }))
      return child && toResolvedEntry(context, child, options)
    },
  }
}

export async function* entries(
  context: ReaderContext,
  path: ContentPath,
  options: EntriesOptions,
): AsyncGenerator<Entry> {
  const address = parseAddress(path)
  yield* streaming(
    () => new Reader(context, address.root, options, 'repeats'),
    async function* (reader) {
      const found = await resolvePath(reader, wantRoot(address.root, { path: address.path, scope: 'entity' }))
      yield* listEntries(reader, found, options, limitsOf(context))
    },
  )
}

export async function* getCar(
  context: ReaderContext,
  path: ContentPath,
  options: GetCarOptions,
): AsyncGenerator<Uint8Array> {
  const address = parseAddress(path)
  const goal = carGoal(address.path, options)
  yield* streaming(
    () => new Reader(context, address.root, options, 'none'),
    async function* (reader) {
      if (goal.scope === 'all') await reader.hold()
      const root = wantRoot(address.root, goal)
      const skipsPath = options.pathBlocks === false && goal.path.length > 0
      const top = skipsPath ? (await resolvePath(reader, root)).wanted : root
      yield* exportCar(reader, top, limitsOf(context))
    },
  )
}

export async function getBlock(context: ReaderContext, path: ContentPath, options: ReadOptions): Promise<Uint8Array> {
  const address = parseAddress(path)
  const start = wantRoot(address.root, { path: address.path, scope: 'block' })
  return using(new Reader(context, address.root, options, 'all'), async (reader) =>
    reader.load(address.path.length > 0 ? (await resolvePath(reader, start)).wanted : start),
  )
}

export async function extract(
  context: ReaderContext,
  path: ContentPath,
  target: string,
  options: ExtractOptions,
): Promise<ExtractResult> {
  const address = parseAddress(path)
  const limits = resolveLimits(options.limits, context.options.retrieval?.limits)
  const { extractEntry } = await import('./extract/extract.ts')
  return using(new Reader(context, address.root, options, 'all'), async (reader) => {
    await reader.hold()
    const found = await resolveOrTrust(context, reader, address, { path: [], scope: 'all' })
    const prepare = async (): Promise<void> => reader.remote?.fetchAll(found.wanted)
    return extractEntry(reader, found, target, { ...options, limits, prepare })
  })
}

export async function probe(
  context: ReaderContext,
  root: CID,
  { provider, ...options }: ProbeOptions,
): Promise<{ size: number | undefined }> {
  const wanted = wantRoot(root, oneBlock)
  const local = inlineBlock(root) ?? (provider === undefined ? await context.store.getBlock(root) : undefined)
  if (local) return { size: claimedSize(wanted, local) }
  const network = await context.network()
  const answer = await network.sample(root, { ...options, only: provider }, (sampler) => sampler.ask(wanted))
  if ('error' in answer) throw answer.error
  return { size: claimedSize(wanted, answer.bytes) }
}
