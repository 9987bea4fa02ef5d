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
  /** Far below the end of any path, it is the last ancestor that the walk remembers. */
  parent: Visit | undefined
  depth: number
  /** Which of the parent's links it is. */
  index: number
}

export const maxDagDepth = 250_000
/** The most that the blocks above the current one may weigh while they still have links to follow. */
const maxOpenBytes = 32 * 2 ** 20
/** A link counts as at least this much of that, however short its CID. */
const linkWeight = 40
/** With more CIDs than this in hand, memory matters more than the time to pack them. */
const maxUnpacked = 10_000
const deepestRemembered = 4096
/** About a megabyte. */
const keptPerGrant = 8192
const pbDataKey = 0x0a

/** A block that has links yet to be followed. */
interface OpenBlock {
  depth: number
  next: number
  links: number
  weight: number
}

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
  current: Visit | undefined
  readonly #seen: PackedSet | undefined
  /** The links that are yet to be followed, the next one last, and their names. */
  readonly #cids: KeptCid[] = []
  readonly #names: (string | undefined)[] = []
  readonly #open: OpenBlock[] = []
  /** The blocks above the current one, by depth. */
  readonly #above: Visit[] = []
  readonly #maxDepth: number
  #openBytes = 0
  #granted = keptPerGrant

  constructor(root: CID, options: Pick<WalkOptions, 'maxDepth'> & { repeats?: boolean } = {}) {
    this.#maxDepth = options.maxDepth ?? maxDagDepth
    this.#seen = options.repeats ? undefined : new PackedSet()
    this.#seen?.add(root.bytes)
    this.current = { cid: root, name: undefined, parent: undefined, depth: 0, index: 0 }
  }

  /** How many unfinished blocks and waiting links it keeps. */
  get kept(): number {
    return this.#open.length + this.#cids.length
  }

  /**
   * Moves on, into the links of the current block if its verified bytes are given, and otherwise past it. Gives the number
   * of those links.
   */
  advance(bytes?: Uint8Array): number {
    const links = this.current && bytes && !isLeafCodec(this.current.cid.code) ? this.#enter(this.current, bytes) : 0
    this.current = undefined
    for (let top = this.#open.at(-1); top && !this.current; top = this.#open.at(-1)) {
      const index = top.next++
      if (top.next === top.links) {
        this.#open.pop()
        this.#openBytes -= top.weight
      }
      const [cid, name] = [unpackCid(this.#cids.pop() as KeptCid), this.#names.pop()]
      if (this.#seen?.add(cid.bytes) === false) continue
      const parent = this.#above[Math.min(top.depth, deepestRemembered)]
      this.current = { cid, name, parent, depth: top.depth + 1, index }
    }
    return links
  }

  #enter(visit: Visit, bytes: Uint8Array): number {
    // A dag-pb block that starts with its data is nearly always a leaf, which is not worth the copy below.
    if (bytes[0] === pbDataKey && scanLinks(visit.cid, bytes) === 0) return 0
    // Links are views of their block, and the block may be a view of something far larger.
    const block = bytes.buffer.byteLength > 2 * bytes.length ? new Uint8Array(bytes) : bytes
    const inHand = (this.#openBytes + bytes.length) / linkWeight
    const cids: KeptCid[] = []
    const names: (string | undefined)[] = []
    const links = scanLinks(visit.cid, block, (cid, name) => {
      cids.push(inHand + cids.length > maxUnpacked ? packCid(cid) : cid)
      names.push(name)
    })
    if (links === 0) return 0
    if (visit.depth >= this.#maxDepth) {
      throw new CarpinError('limit_exceeded', `The DAG is more than ${this.#maxDepth} blocks deep at ${visit.cid}`)
    }
    if (this.#openBytes > maxOpenBytes) {
      throw new CarpinError('limit_exceeded', `The DAG has over 32 MiB of unfinished blocks above ${visit.cid}`)
    }
    const weight = Math.max(bytes.length, links * linkWeight)
    this.#openBytes += weight
    this.#open.push({ depth: visit.depth, next: 0, links, weight })
    if (visit.depth <= deepestRemembered) {
      // Its CID is a view of the block above, which may be finished.
      visit.cid = detachCid(visit.cid)
      this.#above[visit.depth] = visit
    }
    for (let index = links - 1; index >= 0; index--) {
      this.#cids.push(cids[index] as KeptCid)
      this.#names.push(names[index])
    }
    if (this.kept > this.#granted) {
      requireMemory(0)
      this.#granted = this.kept + keptPerGrant
    }
    return links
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
