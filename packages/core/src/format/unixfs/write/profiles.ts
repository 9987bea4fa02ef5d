import { CarpinError } from '../../../util/errors.ts'
import { parseSize } from '../../../util/units.ts'
import type { PackSettings, ProfileName, ShardRule } from '../types.ts'

/** A profile with its departures applied: all that decides the shape of a DAG. */
export interface Layout {
  cidVersion: 0 | 1
  rawLeaves: boolean
  chunkSize: number
  width: number
  trickle: boolean
  shard: ShardRule
  /** Whether empty folders and symlinks are left out. */
  filesOnly: boolean
}

const KiB = 1024
const MiB = 1024 * KiB
export const maxChunkSize = 2 * MiB
export const maxWidth = 16_384

const modern = { cidVersion: 1, rawLeaves: true, chunkSize: MiB, width: 1024, trickle: false } as const
const classic = { chunkSize: 256 * KiB, width: 174, trickle: false, shard: 'links', filesOnly: false } as const

/** A released profile never changes. */
export const profiles: Readonly<Record<ProfileName, Layout>> = {
  'unixfs-v1-2025': { ...modern, shard: 'block', filesOnly: false },
  'unixfs-v0-2015': { ...classic, cidVersion: 0, rawLeaves: false },
  'kubo-v1': { ...classic, cidVersion: 1, rawLeaves: true },
  storacha: { ...modern, shard: 'entries', filesOnly: true },
}

export const defaultProfile: ProfileName = 'unixfs-v1-2025'
export const profileNames = Object.keys(profiles) as readonly ProfileName[]
export const shardRules: readonly ShardRule[] = ['links', 'links-inclusive', 'never', 'block', 'entries']

export function resolveLayout(settings: PackSettings): Layout {
  const profile = profiles[oneOf('profile', settings.profile ?? defaultProfile, profileNames)]
  const hasMetadata = Boolean(settings.preserveMode || settings.preserveMtime)
  if (hasMetadata && settings.rawLeaves) {
    throw new CarpinError('invalid_argument', 'Raw leaves cannot hold modes or times', {
      hint: 'Ask for one or the other.',
    })
  }
  return {
    cidVersion: oneOf('CID version', settings.cidVersion ?? profile.cidVersion, [0, 1]),
    rawLeaves: !hasMetadata && (settings.rawLeaves ?? profile.rawLeaves),
    chunkSize: inRange('chunk size', parseSize(settings.chunkSize ?? profile.chunkSize), 1, maxChunkSize),
    width: inRange('width', settings.width ?? profile.width, 2, maxWidth),
    trickle: settings.trickle ?? profile.trickle,
    shard: oneOf('shard rule', settings.shard ?? profile.shard, shardRules),
    filesOnly: profile.filesOnly,
  }
}

function oneOf<T>(what: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value
  throw new CarpinError('invalid_argument', `${JSON.stringify(value)} is not a ${what}`, {
    hint: `Use one of: ${choices.join(', ')}.`,
  })
}

export function inRange(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value
  throw new CarpinError('invalid_argument', `The ${what} must be a whole number from ${least} to ${most}, not ${value}`)
}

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
