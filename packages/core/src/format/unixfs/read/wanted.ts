import type { CID } from 'multiformats/cid'
import { toLatin1 } from '#platform'
import { formatAddress } from '../../address.ts'

export type Scope = 'all' | 'entity' | 'block'
export type EntityBytes = { from: number; to?: number | undefined }

/** What a reader will go on to ask for, so that one request can bring it all. */
export interface Goal {
  /** The names that it has yet to follow. */
  path: string[]
  scope: Scope
  bytes?: EntityBytes | undefined
}

export const wholeDag: Goal = { path: [], scope: 'all' }
export const wholeEntity: Goal = { path: [], scope: 'entity' }
export const oneBlock: Goal = { path: [], scope: 'block' }

/** A block and its place in the DAG, which tells how to ask a gateway for it and what to call it in an error. */
export interface Wanted {
  cid: CID
  goal: Goal
  parent?: Wanted | undefined
  /** The path to it from the nearest named block above. Absent where none leads to it: a file's chunk, a shard. */
  names?: string[] | undefined
  /** What its parent claims that it and all below it add up to. */
  size?: number | undefined
  /** For a chunk: the bytes of the file that lie under it. */
  span?: { start: number; end: number } | undefined
  /** The sibling that the reader will ask for after this one. */
  next?: Wanted | undefined
  /** Set far down in a walk, which keeps nothing but the parents there. A spread of such a one lacks `cid` and `goal`. */
  isUnplaced?: boolean
}

/** Gives verified blocks to one reader, one at a time, and throws for a block that it cannot give. */
export interface Blocks {
  load(wanted: Wanted): Promise<Uint8Array>
}

export const wantRoot = (cid: CID, goal: Goal): Wanted => ({ cid, goal, names: [] })

export function chained(siblings: Wanted[]): Wanted[] {
  siblings.forEach((sibling, index) => {
    sibling.next = siblings[index + 1]
  })
  return siblings
}

/** The block itself if a path leads to it, and otherwise the file or folder that it is part of. */
export function entityOf(wanted: Wanted): Wanted {
  let entity = wanted
  while (!entity.names && entity.parent) entity = entity.parent
  return entity
}

/** From the root down to this block. */
export function lineOf(wanted: Wanted): Wanted[] {
  const line: Wanted[] = []
  for (let step: Wanted | undefined = wanted; step; step = step.parent) line.push(step)
  return line.reverse()
}

export function addressOf(wanted: Wanted): { root: CID; path: string[] } {
  const line = lineOf(wanted)
  return { root: line[0]?.cid ?? wanted.cid, path: line.flatMap((step) => step.names ?? []) }
}

/** `root/path` of the file or folder that holds the block. */
export const placeOf = (wanted: Wanted): string =>
  formatAddress(addressOf(wanted)).replace(/\p{Cc}/gu, encodeURIComponent)

export function describeBlock(wanted: Wanted): string {
  return wanted.parent ? `block ${wanted.cid} of ${placeOf(wanted)}` : wanted.cid.toString()
}

/** The same bytes are the same block, whatever codec labels them. */
export const hashKey = (cid: CID): string => toLatin1(cid.multihash.bytes)

/** The same bytes under another codec lead to other blocks. */
export const nodeKey = (cid: CID): string => `${cid.code}:${hashKey(cid)}`
