import { fileData, leafLength } from './encode.ts'
import { type Branch, type DagNode, type Leaf, leafFormOf, planBranch } from './nodes.ts'
import type { Layout } from './profiles.ts'
import type { TreeFile } from './tree.ts'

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
