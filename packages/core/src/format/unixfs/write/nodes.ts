// The plan of a DAG: the place and length of every block, known before any content is read.

import { utf8Length } from '#platform'
import { type LeafForm, linkLength, nestedLength } from './encode.ts'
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
