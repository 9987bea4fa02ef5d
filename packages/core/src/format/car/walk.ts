import type { CID } from 'multiformats/cid'
import { CarpinError } from '../../util/errors.ts'
import { requireMemory } from '../../util/memory-guard.ts'
import { encodeHeader, encodeSectionHead } from './encode.ts'
import { detachCid } from './frames.ts'
import { inlineBlock } from './hash.ts'
import { isLeafCodec, type KeptCid, packCid, scanLinks, unpackCid } from './links.ts'
import { PackedSet } from './packed-set.ts'

/** A block, and the way by which the walk first came to it. */
export interface Visit {
  cid: CID
  /** dag-pb only. Empty or absent for a file's chunks; in a sharded folder it starts with the slot's hex digits. */
  name: string | undefined
  parent: Visit | undefined
  depth: number
  /** Which of the parent's links it is. */
  index: number
}

class Step implements Visit {
  readonly name: string | undefined
  readonly parent: Step | undefined
  readonly depth: number
  readonly index: number
  /** Which of its own links comes next, and how many there are. */
  nextLink = 0
  links = 0
  /** What it counts against the limit on unfinished blocks. */
  weight = 0
  #cid: KeptCid

  constructor(cid: CID, name?: string, parent?: Step, index = 0) {
    this.#cid = cid
    this.name = name
    this.parent = parent
    this.depth = parent ? parent.depth + 1 : 0
    this.index = index
  }

  get cid(): CID {
    return unpackCid(this.#cid)
  }

  /** Lets go of the block that its CID is a view of, before the walk goes below it. */
  keep(packed: boolean): void {
    this.#cid = packed ? packCid(this.cid) : detachCid(this.cid)
  }
}

export const maxDagDepth = 250_000
/** The most that the blocks above the current one may weigh while they still have links to follow. */
const maxOpenBytes = 32 * 2 ** 20
/** A link counts as at least this much of that, however short its CID. */
const linkWeight = 40
/** With more CIDs than this in hand, memory matters more than the time to pack them. */
const maxUnpacked = 10_000
/** About a megabyte. */
const keptPerGrant = 8192
const pbDataKey = 0x0a

export interface WalkOptions {
  maxDepth?: number | undefined
  signal?: AbortSignal | undefined
}

/**
 * The depth-first pre-order walk, one step at a time, in the order of `ipfs dag export`. It comes to each CID once,
 * unless it `repeats`. The same bytes under two codecs are two CIDs, since they have different links.
 */
export class DagWalk {
  /** The block that comes next. Undefined at the end. */
  current: Step | undefined
  readonly #seen: PackedSet | undefined
  /** The links that are yet to be followed, the next one last, and their names. */
  readonly #cids: KeptCid[] = []
  readonly #names: (string | undefined)[] = []
  /** The block whose links are on top, or one below it that has none left. */
  #lowest: Step | undefined
  readonly #maxDepth: number
  #openBytes = 0
  #granted = keptPerGrant

  constructor(root: CID, options: Pick<WalkOptions, 'maxDepth'> & { repeats?: boolean } = {}) {
    this.#maxDepth = options.maxDepth ?? maxDagDepth
    this.#seen = options.repeats ? undefined : new PackedSet()
    this.#seen?.add(root.bytes)
    this.current = new Step(root)
  }

  /** How many blocks above the current one, and links yet to be followed, it keeps. */
  get kept(): number {
    return (this.current?.depth ?? 0) + this.#cids.length
  }

  /** Moves on, into the links of the current block if its verified bytes are given, and otherwise past it. */
  advance(bytes?: Uint8Array): void {
    if (this.current && bytes && !isLeafCodec(this.current.cid.code)) this.#enter(this.current, bytes)
    this.current = undefined
    while (!this.current && this.#lowest) {
      const parent = this.#lowest
      if (parent.nextLink === parent.links) {
        this.#lowest = parent.parent
        continue
      }
      const index = parent.nextLink++
      if (parent.nextLink === parent.links) this.#openBytes -= parent.weight
      const [cid, name] = [unpackCid(this.#cids.pop() as KeptCid), this.#names.pop()]
      if (this.#seen?.add(cid.bytes) ?? true) this.current = new Step(cid, name, parent, index)
    }
  }

  #enter(visit: Step, bytes: Uint8Array): void {
    // A dag-pb block that starts with its data is nearly always a leaf, which is not worth the copy below.
    if (bytes[0] === pbDataKey && scanLinks(visit.cid, bytes) === 0) return
    // Links are views of their block, and the block may be a view of something far larger.
    const block = bytes.buffer.byteLength > 2 * bytes.length ? new Uint8Array(bytes) : bytes
    const inHand = visit.depth + (this.#openBytes + bytes.length) / linkWeight
    const cids: KeptCid[] = []
    const names: (string | undefined)[] = []
    visit.links = scanLinks(visit.cid, block, (cid, name) => {
      cids.push(inHand + cids.length > maxUnpacked ? packCid(cid) : cid)
      names.push(name)
    })
    if (visit.links === 0) return
    if (visit.depth >= this.#maxDepth) {
      throw new CarpinError('limit_exceeded', `The DAG is more than ${this.#maxDepth} blocks deep at ${visit.cid}`)
    }
    if (this.#openBytes > maxOpenBytes) {
      throw new CarpinError('limit_exceeded', `The DAG has over 32 MiB of unfinished blocks above ${visit.cid}`)
    }
    visit.weight = Math.max(bytes.length, visit.links * linkWeight)
    visit.keep(inHand > maxUnpacked)
    this.#openBytes += visit.weight
    this.#lowest = visit
    for (let index = visit.links - 1; index >= 0; index--) {
      this.#cids.push(cids[index] as KeptCid)
      this.#names.push(names[index])
    }
    if (this.kept > this.#granted) {
      requireMemory(0)
      this.#granted = this.kept + keptPerGrant
    }
  }
}

/** The names of the links that lead to a block. Those in a sharded folder still start with their slots. */
export function linkNames(visit: Visit): string[] {
  const names: string[] = []
  for (let step: Visit | undefined = visit; step; step = step.parent) if (step.name) names.push(step.name)
  return names.reverse()
}

export function missingBlock(visit: Visit): CarpinError {
  let root = visit
  while (root.parent) root = root.parent
  const names = linkNames(visit)
  const where = names.length > 0 ? `, under ${JSON.stringify(names.join('/').slice(-300))}` : ''
  return new CarpinError('incomplete_dag', `${root.cid} is not whole: block ${visit.cid} is missing${where}`)
}

/** Gives a verified block, or undefined where the source lacks it. It is never asked for an identity CID. */
export type LoadBlock = (cid: CID, visit: Visit) => Promise<Uint8Array | undefined> | Uint8Array | undefined

/** Walks a DAG. A block that the source lacks is given without bytes, and the walk goes on past it. */
export async function* walkDag(
  root: CID,
  load: LoadBlock,
  options: WalkOptions = {},
): AsyncGenerator<{ cid: CID; bytes: Uint8Array | undefined; visit: Visit }> {
  const walk = new DagWalk(root, options)
  for (let visit = walk.current; visit; visit = walk.current) {
    options.signal?.throwIfAborted()
    const bytes = inlineBlock(visit.cid) ?? (await load(visit.cid, visit))
    yield { cid: visit.cid, bytes, visit }
    walk.advance(bytes)
  }
}

/** Streams the bytes that `ipfs dag export` writes. Throws `incomplete_dag` at the first block that is missing. */
export async function* exportDag(root: CID, load: LoadBlock, options: WalkOptions = {}): AsyncGenerator<Uint8Array> {
  yield encodeHeader(root)
  for await (const { cid, bytes, visit } of walkDag(root, load, options)) {
    if (!bytes) throw missingBlock(visit)
    yield encodeSectionHead(cid, bytes.length)
    yield bytes
  }
}
