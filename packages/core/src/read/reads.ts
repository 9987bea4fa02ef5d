// The pinner's read operations.

import type { CID } from 'multiformats/cid'
import { parseAddress } from '../format/address.ts'
import { inlineBlock } from '../format/car/hash.ts'
import { fileGoal, listEntries, toEntry } from '../format/unixfs/read/entry.ts'
import { carGoal, exportCar } from '../format/unixfs/read/export-car.ts'
import { resolveLimits } from '../format/unixfs/read/limits.ts'
import { claimedSize } from '../format/unixfs/read/node.ts'
import { type Resolved, resolveChild, resolvePath } from '../format/unixfs/read/resolve.ts'
import { lineOf, oneBlock, wantRoot, wholeDag } from '../format/unixfs/read/wanted.ts'
import type { Entry } from '../format/unixfs/types.ts'
import { merged } from '../util/merged.ts'
import { EarlyBlocks } from './early-blocks.ts'
import type { ExtractResult } from './extract/types.ts'
import type { StreamOptions } from './network/types.ts'
import { type GatewayCarOptions, Reader, type ReaderContext } from './reader.ts'
import type {
  ContentPath,
  EntriesOptions,
  ExtractOptions,
  GetOptions,
  ProbeOptions,
  ReadOptions,
  ResolvedEntry,
} from './types.ts'

export async function* get(context: ReaderContext, path: ContentPath, options: GetOptions): AsyncGenerator<Uint8Array> {
  const address = parseAddress(path)
  const { range = { start: 0 } } = options
  const goal = fileGoal(options.range)
  yield* new Reader(context, address.root, options, 'repeats').stream(async function* (reader) {
    yield* reader.bytesOf(await reader.resolveOrTrust(address, goal), range)
  })
}

function find(context: ReaderContext, path: ContentPath, options: ReadOptions): Promise<Resolved> {
  const address = parseAddress(path)
  const start = wantRoot(address.root, { path: address.path, scope: 'block' })
  return new Reader(context, address.root, options, 'none').run((reader) => resolvePath(reader, start))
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
  return merged<Entry, Omit<ResolvedEntry, keyof Entry>>(toEntry(found), {
    roots: line.map((step) => step.cid.toString()),
    read: (range = { start: 0 }) => open().stream((reader) => reader.bytesOf(found, range)),
    entries: (page = {}) => open().stream((reader) => listEntries(reader, found, page, reader.limits)),
    async child(name) {
      const child = await open().run((reader) => resolveChild(reader, found, { ...oneBlock, path: [name] }))
      return child && toResolvedEntry(context, child, options)
    },
  })
}

export async function* entries(
  context: ReaderContext,
  path: ContentPath,
  options: EntriesOptions,
): AsyncGenerator<Entry> {
  const address = parseAddress(path)
  yield* new Reader(context, address.root, options, 'repeats').stream(async function* (reader) {
    const found = await resolvePath(reader, wantRoot(address.root, { path: address.path, scope: 'entity' }))
    yield* listEntries(reader, found, options, reader.limits)
  })
}

export async function* getCar(
  context: ReaderContext,
  path: ContentPath,
  options: GatewayCarOptions,
): AsyncGenerator<Uint8Array> {
  const address = parseAddress(path)
  const goal = carGoal(address.path, options)
  yield* new Reader(context, address.root, options, options.dups ? 'repeats' : 'none').stream(async function* (reader) {
    if (goal.scope === 'all') await reader.hold()
    const root = wantRoot(address.root, goal)
    const skipsPath = options.pathBlocks === false && goal.path.length > 0
    const top = skipsPath ? (await resolvePath(reader, root)).wanted : root
    yield* exportCar(reader, top, reader.limits, options.dups)
  })
}

export function streamingReader(context: ReaderContext, root: CID, options: StreamOptions): Reader {
  const { providers, throttle } = options
  return new Reader(context, root, options, 'none', { providers, throttle, sink: new EarlyBlocks() })
}

export function streamDag(context: ReaderContext, root: CID, options: StreamOptions): AsyncGenerator<Uint8Array> {
  const reader = streamingReader(context, root, options)
  return reader.stream(() => exportCar(reader, wantRoot(root, wholeDag), reader.limits))
}

export async function* getTar(
  context: ReaderContext,
  path: ContentPath,
  options: ReadOptions,
): AsyncGenerator<Uint8Array> {
  const address = parseAddress(path)
  const { exportTar } = await import('./extract/tar.ts')
  yield* new Reader(context, address.root, options, 'repeats').stream(async function* (reader) {
    await reader.hold()
    const found = await resolvePath(reader, wantRoot(address.root, { path: address.path, scope: 'all' }))
    yield* exportTar(reader, found, reader.limits)
  })
}

export async function getBlock(context: ReaderContext, path: ContentPath, options: ReadOptions): Promise<Uint8Array> {
  const address = parseAddress(path)
  const start = wantRoot(address.root, { path: address.path, scope: 'block' })
  return new Reader(context, address.root, options, 'all').run(async (reader) =>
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
  return new Reader(context, address.root, options, 'all').run(async (reader) => {
    await reader.hold()
    const found = await reader.resolveOrTrust(address, { path: [], scope: 'all' })
    return extractEntry(reader, found, target, { ...options, limits, prepare: () => reader.fetchAll(found.wanted) })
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
