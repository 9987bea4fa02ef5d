import { allocate } from '#platform'
import { digestLength, writeDigest } from '../../bytes.ts'
import { writeData, writeLink } from './encode.ts'
import { type Branch, cidLengthOf, type DagNode, type Leaf } from './nodes.ts'
import type { Layout } from './profiles.ts'

/** Takes the blocks of a DAG. It must copy what it keeps: the buffers are used again. */
export interface BlockSink {
  /** Keeps a place for a block that is finished only after those below it. */
  reserve(cidLength: number, blockLength: number): number
  fill(place: number, cid: Uint8Array, block: Uint8Array): void
  append(cid: Uint8Array, block: Uint8Array): void
  /** A sink that has this needs no leaf's bytes, and is told where they are instead. */
  list?(cid: Uint8Array, leaf: Leaf): void
  /** Resolves once the sink has room for more. */
  drain(): Promise<void>
}

interface OpenBranch {
  node: Branch
  block: Uint8Array
  filled: number
  place: number
}

const codec = { raw: 0x55, dagPb: 0x70 } as const
const digestStart = 4

export const leafCidOf = ({ rawLeaves }: Layout, digest: Uint8Array): Uint8Array =>
  Uint8Array.of(1, rawLeaves ? codec.raw : codec.dagPb, 0x12, digestLength, ...digest)

/** Turns a depth-first walk of a plan into blocks. Only the blocks on the way to the current one are in memory. */
export class Assembler {
  readonly #layout: Layout
  readonly #sink: BlockSink | undefined
  readonly #open: OpenBranch[] = []
  // The CID of the latest block. A CIDv0 is the tail of the CIDv1.
  readonly #cidV1 = allocate(digestStart + digestLength)
  readonly #cidV0 = this.#cidV1.subarray(2)
  #root: Uint8Array | undefined

  constructor(layout: Layout, sink: BlockSink | undefined) {
    this.#layout = layout
    this.#sink = sink
    this.#cidV1.set([1, codec.dagPb, 0x12, digestLength])
  }

  /** The root's CID, once the walk is over. */
  get root(): Uint8Array {
    return this.#root as Uint8Array
  }

  enter(node: Branch): void {
    const place = this.#sink?.reserve(cidLengthOf(node, this.#layout), node.blockLength) ?? 0
    this.#open.push({ node, block: allocate(node.blockLength), filled: 0, place })
  }

  leave(): void {
    const { node, block, filled, place } = this.#open.pop() as OpenBranch
    writeData(block, filled, node.data)
    writeDigest(this.#cidV1, digestStart, block)
    const cid = this.#cid(false)
    this.#sink?.fill(place, cid, block)
    this.link(node, cid)
  }

  addLeaf(node: Leaf, block: Uint8Array): void {
    writeDigest(this.#cidV1, digestStart, block)
    this.#finishLeaf(node, block)
  }

  /** Adds a leaf whose digest is number `index` in `digests`. Only a sink needs its block. */
  addHashedLeaf(node: Leaf, digests: Uint8Array, index: number, block?: Uint8Array): void {
    const cid = this.#cidV1
    for (let at = 0; at < digestLength; at++) cid[digestStart + at] = digests[index * digestLength + at] as number
    this.#finishLeaf(node, block)
  }

  link(node: DagNode, cid: Uint8Array): void {
    const parent = this.#open.at(-1)
    if (parent) parent.filled = writeLink(parent.block, parent.filled, cid, node.name, node.dagSize)
    else this.#root = new Uint8Array(cid)
  }

  #finishLeaf(node: Leaf, block: Uint8Array | undefined): void {
    const cid = this.#cid(this.#layout.rawLeaves)
    if (block) this.#sink?.append(cid, block)
    else this.#sink?.list?.(cid, node)
    this.link(node, cid)
  }

  #cid(isRaw: boolean): Uint8Array {
    this.#cidV1[1] = isRaw ? codec.raw : codec.dagPb
    return isRaw || this.#layout.cidVersion === 1 ? this.#cidV1 : this.#cidV0
  }
}
