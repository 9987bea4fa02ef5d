import { concat } from '#platform'
import { CarpinError } from '../../../util/errors.ts'
import { encodeHeader, encodeSectionHead } from '../../car/encode.ts'
import { inlineBlock } from '../../car/hash.ts'
import { PackedSet } from '../../car/packed-set.ts'
import type { Block } from '../../car/types.ts'
import { chunksWithin, type Span } from './file.ts'
import { entryRuns } from './folder.ts'
import { type Limits, tooDeep, tooLarge, tooMany } from './limits.ts'
import { decodeNode, type FileNode, type Loaded } from './node.ts'
import { resolvePath } from './resolve.ts'
import { walkBelow } from './walk.ts'
import { type Blocks, type EntityBytes, type Goal, oneBlock, placeOf, type Scope, type Wanted } from './wanted.ts'

const batchSize = 64 * 1024

export function carGoal(
  path: string[],
  { scope, entityBytes: bytes }: { scope?: Scope; entityBytes?: EntityBytes },
): Goal {
  if (scope !== undefined && !['all', 'entity', 'block'].includes(scope)) {
    throw new CarpinError('invalid_argument', `The scope must be all, entity or block, not ${JSON.stringify(scope)}`)
  }
  if (!bytes) return { path, scope: scope ?? 'all' }
  const { from, to = -1 } = bytes
  if (!Number.isSafeInteger(from) || !Number.isSafeInteger(to) || (from > to && from < 0 === to < 0)) {
    throw new CarpinError('invalid_argument', `${from}:${to} is not a range of bytes`)
  }
  return scope === 'block' ? { path, scope } : { path, scope: 'entity', bytes }
}

function spanOf({ from, to = -1 }: EntityBytes, size: number): Span {
  return { start: from < 0 ? Math.max(0, size + from) : from, end: Math.min(size, (to < 0 ? size + to : to) + 1) }
}

/** Joins small blocks into chunks that are worth a write. */
class CarWriter {
  #pending: Uint8Array[]
  #size = 0

  constructor(header: Uint8Array) {
    this.#pending = [header]
  }

  add({ cid, bytes }: Block): void {
    this.#pending.push(encodeSectionHead(cid, bytes.length), bytes)
    this.#size += bytes.length + cid.bytes.length
  }

  *take(atLeast = batchSize): Generator<Uint8Array> {
    if (this.#size < atLeast || this.#pending.length === 0) return
    const last = this.#pending.at(-1) as Uint8Array
    const large = last.length >= batchSize ? this.#pending.splice(-1) : []
    const joined = concat(this.#pending.splice(0))
    this.#size = 0
    yield joined
    yield* large
  }
}

/** Says of each block that is read whether it goes into the CAR. */
type BlockFilter = (wanted: Wanted, size: number) => boolean

function eachOnce(): BlockFilter {
  const written = new PackedSet()
  return ({ cid }) => written.add(cid.bytes)
}

/** With repeats, a few blocks can make a CAR with no end. */
function eachTime(root: Wanted, limits: Limits): BlockFilter {
  let [count, total] = [0, 0]
  let last: Wanted | undefined
  return (wanted, size) => {
    // The block at which a path ends is read again by the walk below it.
    if (wanted === last) return false
    last = wanted
    total += size
    if (total > limits.maxSize) throw tooLarge(placeOf(root), limits)
    if (++count > limits.maxEntries) throw tooMany(placeOf(root), limits)
    return !inlineBlock(wanted.cid)
  }
}

/** The CAR that a trustless gateway gives for the root's goal. With `dups`, a block comes again for each link to it. */
export async function* exportCar(
  source: Blocks,
  root: Wanted,
  limits: Limits,
  dups = false,
): AsyncGenerator<Uint8Array> {
  const car = new CarWriter(encodeHeader(root.cid))
  const isWritten = dups ? eachTime(root, limits) : eachOnce()
  const blocks: Blocks = {
    async load(wanted) {
      const bytes = await source.load(wanted)
      if (isWritten(wanted, bytes.length)) car.add({ cid: wanted.cid, bytes })
      return bytes
    },
  }
  const complete = new PackedSet()
  async function* whole(top: Wanted): AsyncGenerator<Uint8Array> {
    const load = async (wanted: Wanted): Promise<Uint8Array | undefined> =>
      dups || complete.add(wanted.cid.bytes) ? blocks.load(wanted) : undefined
    for await (const _ of walkBelow(top, load)) yield* car.take()
  }
  async function* part(file: Loaded<FileNode>, range: Span, depth: number): AsyncGenerator<Uint8Array> {
    if (depth > limits.maxDepth) throw tooDeep(placeOf(file.wanted), limits)
    for (const wanted of chunksWithin(file, range)) {
      if (wanted.span && wanted.span.start >= range.start && wanted.span.end <= range.end) yield* whole(wanted)
      else {
        const node = decodeNode(wanted, await blocks.load(wanted))
        yield* car.take()
        if (node.type === 'file') yield* part({ wanted, node }, range, depth + 1)
      }
    }
  }

  const { scope, bytes, path } = root.goal
  // A whole DAG needs only its links, so one that is not sound UnixFS can be exported too.
  if (scope === 'all' && path.length === 0) yield* whole(root)
  else {
    const { wanted, node, inside } = await resolvePath(blocks, root)
    if (scope === 'all' && !inside) yield* whole(wanted)
    else if (scope === 'entity' && node.type === 'file') {
      yield* bytes ? part({ wanted, node }, spanOf(bytes, node.size), 1) : whole(wanted)
    } else if (scope === 'entity' && node.type === 'folder') {
      for await (const _ of entryRuns(blocks, { wanted, node }, oneBlock)) yield* car.take()
    }
  }
  yield* car.take(0)
}
