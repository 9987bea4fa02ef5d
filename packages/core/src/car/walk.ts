import type { CID } from 'multiformats/cid'
import { CarpinError } from '../errors.ts'
import { encodeHeader, encodeSectionHead } from './encode.ts'
import { detachCid } from './frames.ts'
import { inlineBlock } from './hash.ts'
import { isLeafCodec, type Link, linksOf } from './links.ts'
import { PackedSet } from './packed-set.ts'

export const maxDagDepth = 250_000
/** The most that the blocks above the current one may weigh while they still have links to follow. */
const maxOpenBytes = 32 * 2 ** 20

/** A block, and the way by which the walk first came to it. */
export interface Visit extends Link {
  parent: Visit | undefined
  depth: number
  /** Which of the parent's links it is. */
  index: number
}

export interface WalkOptions {
  maxDepth?: number | undefined
  signal?: AbortSignal | undefined
}

interface OpenBlock {
  visit: Visit
  links: Link[]
  next: number
  size: number
}

/**
 * The depth-first pre-order walk, one step at a time, in the order of `ipfs dag export`. It comes to each CID once.
 * The same bytes under two codecs are two CIDs, since they have different links.
 */
export class DagWalk {
  /** The block that comes next. Undefined at the end. */
  current: Visit | undefined
  readonly #seen = new PackedSet()
  readonly #open: OpenBlock[] = []
  readonly #maxDepth: number
  #openBytes = 0

  constructor(root: CID, options: Pick<WalkOptions, 'maxDepth'> = {}) {
    this.#maxDepth = options.maxDepth ?? maxDagDepth
    this.#seen.add(root.bytes)
    this.current = { cid: root, name: undefined, parent: undefined, depth: 0, index: 0 }
  }

  /** Moves on, into the links of the current block if its verified bytes are given, and otherwise past it. */
  advance(bytes?: Uint8Array): void {
    if (this.current && bytes && !isLeafCodec(this.current.cid.code)) this.#enter(this.current, bytes)
    this.current = undefined
    for (let top = this.#open.at(-1); top && !this.current; top = this.#open.at(-1)) {
      const index = top.next++
      const { cid, name } = top.links[index] as Link
      if (top.next === top.links.length) {
        this.#open.pop()
        this.#openBytes -= top.size
      }
      if (this.#seen.add(cid.bytes)) this.current = { cid, name, parent: top.visit, depth: top.visit.depth + 1, index }
    }
  }

  #enter(visit: Visit, bytes: Uint8Array): void {
    // Links are views of their block, and the block may be a view of something far larger.
    const links = linksOf(visit.cid, bytes.buffer.byteLength > 2 * bytes.length ? new Uint8Array(bytes) : bytes)
    if (links.length === 0) return
    if (visit.depth >= this.#maxDepth) {
      throw new CarpinError('limit_exceeded', `The DAG is more than ${this.#maxDepth} blocks deep at ${visit.cid}`)
    }
    if (this.#openBytes > maxOpenBytes) {
      throw new CarpinError('limit_exceeded', `The DAG has over 32 MiB of unfinished blocks above ${visit.cid}`)
    }
    visit.cid = detachCid(visit.cid)
    this.#open.push({ visit, links, next: 0, size: bytes.length })
    this.#openBytes += bytes.length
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
