import type { ShardRule } from '../types.ts'

export const shardBytes = 256 * 1024
const shardEntries = 1000

export interface FolderSize {
  entries: number
  /** The bytes in its names and CIDs. */
  linkBytes(): number
  /** The length that it would have as one block. */
  blockBytes(): number
}

export function isSharded(rule: ShardRule, size: FolderSize): boolean {
  switch (rule) {
    case 'block':
      return size.blockBytes() > shardBytes
    case 'links':
      return size.linkBytes() > shardBytes
    case 'links-inclusive':
      return size.linkBytes() >= shardBytes
    case 'entries':
      return size.entries > shardEntries
    case 'never':
      return false
  }
}
