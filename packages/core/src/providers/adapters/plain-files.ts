// A DAG as the plain files that it holds, for a service that takes no CAR and packs files by itself.

import { CID } from 'multiformats/cid'
import type { BlockSource, ByteRange } from '../../format/car/types.ts'
import { readFile } from '../../format/unixfs/read/file.ts'
import { entryRuns } from '../../format/unixfs/read/folder.ts'
import { resolveLimits, tooDeep, tooLarge, tooMany } from '../../format/unixfs/read/limits.ts'
import { claimedSize, loadNode } from '../../format/unixfs/read/node.ts'
import { type Blocks, oneBlock, type Wanted, wantRoot } from '../../format/unixfs/read/wanted.ts'
import type { ProfileName } from '../../format/unixfs/types.ts'
import { Assembler } from '../../format/unixfs/write/assembler.ts'
import { batchesOf } from '../../format/unixfs/write/batches.ts'
import { encodeLeaf } from '../../format/unixfs/write/encode.ts'
import { leafFormOf } from '../../format/unixfs/write/nodes.ts'
import { Pace } from '../../format/unixfs/write/pace.ts'
import { planDag } from '../../format/unixfs/write/plan.ts'
import { profiles } from '../../format/unixfs/write/profiles.ts'
import { newFolder, type TreeEntry, type TreeFile } from '../../format/unixfs/write/tree.ts'
import { sameRoot } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { CarpinError } from '../../util/errors.ts'

export interface PlainFile {
  /** Empty where the root itself is the file. */
  path: string
  size: number
  read(range?: ByteRange): AsyncIterable<Uint8Array>
}

/** What a form of files cannot carry. */
export interface Obstacle {
  path: string
  kind: 'empty folder' | 'symlink' | 'data' | 'name'
}

export interface PlainFiles {
  files: PlainFile[]
  /** A folder that holds no file counts as one, whatever is in it. */
  obstacles: Obstacle[]
  /** Whether anything has a mode or a time. */
  hasMetadata: boolean
  /** Whether packing the files under this profile gives the same root. It may read them all. */
  packsAs(profile: ProfileName): Promise<boolean>
}

// One request names every file, and a few small blocks can describe millions.
const limits = resolveLimits({ maxEntries: 100_000, maxSize: '25GB' })
/** Servers do not agree on how a form escapes these. */
const oddName = /^\.{0,2}$|["\\/\p{Cc}]/u
const inTheDag = new Uint8Array()

export async function plainFilesOf(root: CID, source: BlockSource, signal: AbortSignal): Promise<PlainFiles> {
  const pace = new Pace(signal)
  const blocks: Blocks = {
    async load({ cid }) {
      await pace.breathe()
      const bytes = await source.getBlock(cid, { signal })
      if (!bytes) throw new CarpinError('incomplete_dag', `The block ${cid} of ${root} is missing`)
      return bytes
    },
  }
  const files = new Map<TreeFile, PlainFile>()
  const obstacles: Obstacle[] = []
  let hasMetadata = false
  let [entries, bytes] = [0, 0]

  /** Loads the file's first block anew for each read, so that no content stays in memory. */
  async function* read(cid: CID, { start, end }: ByteRange = { start: 0 }): AsyncGenerator<Uint8Array> {
    const { wanted, node } = await loadNode(blocks, wantRoot(cid, oneBlock))
    if (node.type === 'file') yield* readFile(blocks, { wanted, node }, { start, end: end ?? node.size }, limits)
  }

  async function visit(wanted: Wanted, names: string[]): Promise<TreeEntry | undefined> {
    if (++entries > limits.maxEntries) throw tooMany(String(root), limits)
    if (names.length > limits.maxDepth) throw tooDeep(String(root), limits)
    const { node } = await loadNode(blocks, wanted)
    const [path, name] = [names.join('/'), names.at(-1) ?? '']
    hasMetadata ||= node.mode !== undefined || node.mtime !== undefined
    if (names.length > 0 && oddName.test(name)) return void obstacles.push({ path, kind: 'name' })
    if (node.type === 'file') {
      const [{ size }, cid] = [node, wanted.cid]
      bytes += size
      if (bytes > limits.maxSize) throw tooLarge(String(root), limits)
      const file: TreeFile = { kind: 'file', name, size, metadata: undefined, source: inTheDag }
      files.set(file, { path, size, read: read.bind(undefined, cid) })
      return file
    }
    if (node.type !== 'folder') return void obstacles.push({ path, kind: node.type })

    const [folder, obstaclesBefore] = [newFolder(name), obstacles.length]
    for await (const run of entryRuns(blocks, { wanted, node }, oneBlock)) {
      for (const child of run) {
        const entry = await visit(child, [...names, ...(child.names ?? [])])
        if (entry) folder.entries.push(entry)
      }
    }
    if (folder.entries.length > 0) return folder
    const [first] = obstacles.splice(obstaclesBefore)
    return void obstacles.push({ path, kind: first?.kind ?? 'empty folder' })
  }

  const top = wantRoot(root, oneBlock)
  const tree = await visit(top, [])

  async function packsAs(profile: ProfileName): Promise<boolean> {
    if (!tree || obstacles.length > 0) return false
    const layout = profiles[profile]
    const plan = await planDag(tree, layout, pace)
    // Another layout nearly always has another size, and this reads no content.
    if (plan.root.dagSize !== claimedSize(top, await blocks.load(top))) return false
    const assembler = new Assembler(layout, undefined)
    for (const batch of batchesOf(plan.root)) {
      for (const step of batch) {
        if (step === 'leave') assembler.leave()
        else if (step.kind === 'branch') assembler.enter(step)
        else if (step.kind === 'leaf') {
          const range = { start: step.offset, end: step.offset + step.size }
          const chunk = Buffer.concat(await collect((files.get(step.file) as PlainFile).read(range)))
          assembler.addLeaf(step, encodeLeaf(leafFormOf(layout), chunk))
        }
      }
    }
    return sameRoot(CID.decode(assembler.root), root)
  }

  return { files: [...files.values()], obstacles, hasMetadata, packsAs }
}
