import type { CID } from 'multiformats/cid'
import { code as rawCodec } from 'multiformats/codecs/raw'
import type { PackSettings, ShardRule } from '../../format/unixfs/types.ts'
import {
  defaultProfile,
  isSharded,
  type Layout,
  maxChunkSize,
  profileNames,
  profiles,
  shardRules,
} from '../../format/unixfs/write/profiles.ts'
import { foldersOf, type TreeEntry, type TreeFolder } from '../../format/unixfs/write/tree.ts'

/** The values to try for each setting. */
export type Choices = { [Key in keyof Layout]: readonly Layout[Key][] }

export interface Candidate {
  layout: Layout
  settings: PackSettings
}

const departures = ['cidVersion', 'rawLeaves', 'chunkSize', 'width', 'trickle', 'shard'] as const
const either = [false, true]
const inProfiles = (key: 'chunkSize' | 'width'): number[] => [...new Set(Object.values(profiles).map((p) => p[key]))]

/** Every mix of what the profiles and older tools use, less what the CID rules out. */
export function choicesFor(target: CID): Choices {
  const all = { chunkSize: inProfiles('chunkSize'), width: inProfiles('width'), shard: shardRules, filesOnly: either }
  // A raw root is a whole file in one chunk.
  if (target.code === rawCodec) {
    return { ...all, cidVersion: [1], rawLeaves: [true], trickle: [false], chunkSize: [...all.chunkSize, maxChunkSize] }
  }
  // Gateways and providers often write a CIDv0 as a CIDv1.
  return { ...all, cidVersion: target.version === 0 ? [0] : [1, 0], rawLeaves: either, trickle: either }
}

/** The nearest profile, and the departures from it. */
export function settingsFor(layout: Layout): PackSettings {
  return profileNames
    .filter((profile) => profiles[profile].filesOnly === layout.filesOnly)
    .map((profile) => {
      const differing = departures.filter((key) => profiles[profile][key] !== layout[key])
      return { profile, ...Object.fromEntries(differing.map((key) => [key, layout[key]])) }
    })
    .reduce((best, settings) => (Object.keys(settings).length < Object.keys(best).length ? settings : best))
}

/** The mixes that can give this tree different roots, the plainest first. */
export function candidatesFor(tree: TreeEntry, choices: Choices): Candidate[] {
  const layouts = Object.entries(choices).reduce<object[]>(
    (mixes, [key, values]) => mixes.flatMap((mix) => values.map((value) => ({ ...mix, [key]: value }))),
    [{}],
  ) as Layout[]
  const rank = ({ layout, settings }: Candidate): number =>
    choices.cidVersion.indexOf(layout.cidVersion) * 1000 +
    Object.keys(settings).length * 10 +
    profileNames.indexOf(settings.profile ?? defaultProfile)
  const ranked = layouts.map((layout) => ({ layout, settings: settingsFor(layout) })).sort((a, b) => rank(a) - rank(b))

  const effectOf = effectsOn(tree)
  const distinct = new Map<string, Candidate>()
  for (const candidate of ranked) {
    const effect = effectOf(candidate.layout)
    if (!distinct.has(effect)) distinct.set(effect, candidate)
  }
  return [...distinct.values()]
}

/** Two layouts with the same effect give the tree the same root. */
function effectsOn(tree: TreeEntry): (layout: Layout) => string {
  const folders = foldersOf(tree)
  let largest = tree.kind === 'file' ? tree.size : 0
  let hasMoreThanFiles = false
  for (const folder of folders) {
    hasMoreThanFiles ||= folder.entries.length === 0 && folder !== tree
    for (const entry of folder.entries) {
      if (entry.kind === 'file') largest = Math.max(largest, entry.size)
      else hasMoreThanFiles ||= entry.kind === 'symlink'
    }
  }
  const sizes = folders.map(namesIn)
  const sharding = new Map(shardRules.map((rule) => [rule, shardingBy(rule, sizes)]))
  return ({ cidVersion, rawLeaves, trickle, chunkSize, width, shard, filesOnly }) => {
    const file = [
      cidVersion,
      rawLeaves,
      trickle,
      largest > chunkSize && chunkSize,
      largest > chunkSize * width && width,
    ]
    const sharded = sharding.get(shard)
    // Leaving entries out may take a folder back under one rule's limit and not another's.
    return [...file, sharded, filesOnly && hasMoreThanFiles && (sharded === sharding.get('never') || shard)].join()
  }
}

function namesIn({ entries }: TreeFolder): { count: number; bytes: number } {
  return { count: entries.length, bytes: entries.reduce((sum, { name }) => sum + Buffer.byteLength(name), 0) }
}

/** The least and the most that a link takes besides its name: as a CID, and in a block. */
const linkCosts = [
  { cid: 34, block: 42 },
  { cid: 36, block: 64 },
]

/** Which folders a rule shards; or its name, where that depends on the other settings too. */
function shardingBy(rule: ShardRule, folders: { count: number; bytes: number }[]): string {
  const [least, most] = linkCosts.map(({ cid, block }) =>
    folders
      .map(({ count, bytes }) => {
        const size = { entries: count, linkBytes: () => bytes + count * cid, blockBytes: () => bytes + count * block }
        return Number(isSharded(rule, size))
      })
      .join(''),
  )
  return least === most ? (least as string) : rule
}
