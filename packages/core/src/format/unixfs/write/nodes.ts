// The plan of a DAG: the place and length of every block, known before any content is read.

import { utf8Length } from '#platform'
import { fileData, type LeafForm, leafLength, linkLength, nestedLength } from './encode.ts'
import type { Layout } from './profiles.ts'
import type { TreeFile, TreeLink } from './tree.ts'

interface Planned {
  /** The name of the link to it. */
  name: string
  /** The bytes in all of its blocks, repeats included. */
  dagSize: number
}

/** One chunk of a file. */
export interface Leaf extends Planned {
  kind: 'leaf'
  file: TreeFile
  offset: number
  size: number
  metadata: Uint8Array | undefined
}

/** A dag-pb block that holds no chunk. */
export interface Branch extends Planned {
  kind: 'branch'
  blockLength: number
  data: Uint8Array
  /** A function, so that the leaves of a large file are never all in memory. */
  children(): DagNode[]
}

export type DagNode = Leaf | Branch | TreeLink

export function leafFormOf({ rawLeaves, trickle }: Layout): LeafForm {
  if (rawLeaves) return 'raw'
  return trickle ? 'unixfs-raw' : 'unixfs-file'
}

export function cidLengthOf(node: DagNode, layout: Layout): number {
  if (node.kind === 'link') return node.cid.length
  return layout.cidVersion === 1 || (node.kind === 'leaf' && layout.rawLeaves) ? 36 : 34
}

/** What the link to a node adds to its parent's block. */
export function linkLengthOf(node: DagNode, layout: Layout): number {
  return nestedLength(linkLength(cidLengthOf(node, layout), utf8Length(node.name), node.dagSize))
}

export function planBranch(name: string, data: Uint8Array, children: DagNode[], layout: Layout): Branch {
  let blockLength = nestedLength(data.length)
  let below = 0
  for (const child of children) {
    blockLength += linkLengthOf(child, layout)
    below += child.dagSize
  }
  return { kind: 'branch', name, dagSize: blockLength + below, blockLength, data, children: () => children }
}

/** A run of a file's bytes under one block. A leaf has depth 0. */
interface Span {
  offset: number
  size: number
  depth: number
}

const trickleRepeats = 4

/** The shape of a file's DAG follows from its size alone. */
export function planFile(file: TreeFile, layout: Layout): Leaf | Branch {
  const { name, size, metadata } = file
  if (size <= layout.chunkSize && !layout.trickle) return planLeaf(file, name, 0, size, metadata, layout)
  let depth = 1
  while (capacity(depth, layout) < size) depth++
  return planSpan(file, { offset: 0, size, depth }, layout, true)
}

function planLeaf(
  file: TreeFile,
  name: string,
  offset: number,
  size: number,
  metadata: Uint8Array | undefined,
  layout: Layout,
): Leaf {
  return { kind: 'leaf', name, dagSize: leafLength(leafFormOf(layout), size, metadata), file, offset, size, metadata }
}

function planSpan(file: TreeFile, span: Span, layout: Layout, isRoot: boolean): Branch {
  const children = (): DagNode[] =>
    split(span, layout).map((part) =>
      part.depth === 0
        ? planLeaf(file, '', part.offset, part.size, undefined, layout)
        : planSpan(file, part, layout, false),
    )
  const sizes = split(span, layout).map(({ size }) => size)
  const data = fileData(sizes, isRoot ? file.metadata : undefined)
  const branch = planBranch(isRoot ? file.name : '', data, children(), layout)
  branch.children = children
  return branch
}

/** The bytes that a full subtree of this depth holds. */
function capacity(depth: number, { chunkSize, width, trickle }: Layout): number {
  if (depth === 0) return chunkSize
  return chunkSize * (trickle ? width * (1 + trickleRepeats) ** (depth - 1) : width ** depth)
}

/** A balanced block holds subtrees of one depth. A trickle block holds leaves, then four subtrees of each depth. */
function split(span: Span, layout: Layout): Span[] {
  const parts: Span[] = []
  const end = span.offset + span.size
  for (let offset = span.offset; offset < end; ) {
    const trickleDepth = Math.max(0, 1 + Math.floor((parts.length - layout.width) / trickleRepeats))
    const depth = layout.trickle ? trickleDepth : span.depth - 1
    const size = Math.min(end - offset, capacity(depth, layout))
    parts.push({ offset, size, depth })
    offset += size
  }
  return parts
}
