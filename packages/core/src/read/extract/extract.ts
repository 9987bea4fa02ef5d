import { chmod, mkdir, readdir, rm, stat, statfs, utimes } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { inlineBlock } from '../../format/car/hash.ts'
import type { BlockSource } from '../../format/car/types.ts'
import { entryRuns } from '../../format/unixfs/read/folder.ts'
import type { Limits } from '../../format/unixfs/read/limits.ts'
import type { Loaded } from '../../format/unixfs/read/node.ts'
import { type Blocks, describeBlock, placeOf, wholeDag } from '../../format/unixfs/read/wanted.ts'
import { temporaryIn } from '../../util/durable-file.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import { measure } from './measure.ts'
import { alreadyExists, checkReplaceable, moveTree, statIfThere } from './move.ts'
import type { ExtractResult, WriteOptions } from './types.ts'
import { permissionBits, writeTree } from './write-tree.ts'

export interface ExtractEntryOptions extends WriteOptions {
  limits: Limits
  /** Runs for a folder, once the target is known to be free: the place to fetch its blocks. */
  prepare?: (() => Promise<void>) | undefined
  /** Runs when all is written, and may still throw to leave nothing. */
  confirm?: (() => Promise<void>) | undefined
}

/** A source that has every block it will ever have, so one that it lacks means that the DAG is not whole. */
export function blocksOf(source: BlockSource): Blocks {
  return {
    async load(wanted) {
      const bytes = inlineBlock(wanted.cid) ?? (await source.getBlock(wanted.cid))
      if (bytes) return bytes
      throw new CarpinError('incomplete_dag', `The DAG is not whole: ${describeBlock(wanted)} is missing`)
    },
  }
}

/** Writes under a temporary name and then moves it, so the target gets all of it or none. */
export async function extractEntry(
  blocks: Blocks,
  entry: Loaded,
  given: string,
  options: ExtractEntryOptions,
): Promise<ExtractResult> {
  if (!given) throw new CarpinError('invalid_argument', 'The path to write to is empty')
  const target = resolve(given)
  let temporary: string | undefined
  try {
    const merge = await checkTarget(blocks, entry, target, options.force)
    if (entry.node.type === 'folder') await options.prepare?.()
    const { bytes: total } = await measure(blocks, entry, options.limits)
    const folder = merge ? target : dirname(target)
    await mkdir(folder, { recursive: true })
    await checkSpace(folder, entry, total)

    temporary = temporaryIn(folder)
    const { counts, folderMetadata } = await writeTree(blocks, entry, temporary, { ...options, total, target })
    await options.confirm?.()
    await moveTree(temporary, target, merge, options.force)
    for (const { path, mode, mtime } of folderMetadata) {
      // A folder that the user already had, and named as the target, keeps its own mode.
      if (merge && path === '') continue
      if (mtime !== undefined) await utimes(target + path, new Date(mtime), new Date(mtime))
      if (mode !== undefined) await chmod(target + path, mode & permissionBits)
    }
    return { cid: entry.wanted.cid.toString(), path: target, ...counts }
  } catch (error) {
    throw toCarpinError(error, `Cannot write ${target}`)
  } finally {
    if (temporary) await rm(temporary, { recursive: true, force: true })
  }
}

/** Refuses a conflict before any work is done. Gives true where the target is a folder to add entries to. */
async function checkTarget(
  blocks: Blocks,
  { wanted, node }: Loaded,
  target: string,
  force?: boolean,
): Promise<boolean> {
  const existing = await statIfThere(target)
  if (!existing) return false
  // The user may name a folder through a symlink of their own.
  if (node.type !== 'folder' || !(await statIfThere(target, stat))?.isDirectory()) {
    checkReplaceable(target, existing, force)
    return false
  }
  const taken = new Set(force ? [] : await readdir(target))
  if (taken.size === 0) return true
  for await (const run of entryRuns(blocks, { wanted, node }, wholeDag)) {
    const name = run.map((child) => child.names?.[0] ?? '').find((candidate) => taken.has(candidate))
    if (name !== undefined) throw alreadyExists(join(target, name))
  }
  return true
}

async function checkSpace(folder: string, entry: Loaded, needed: number): Promise<void> {
  const disk = await statfs(folder).catch(() => undefined)
  // Some network file systems report a size of nothing.
  if (!disk || disk.blocks === 0 || needed <= disk.bavail * disk.bsize) return
  const free = formatSize(disk.bavail * disk.bsize)
  throw new CarpinError('no_space', `${placeOf(entry.wanted)} needs ${formatSize(needed)}, and ${folder} has ${free}`, {
    hint: 'Free some space, or write it to another disk.',
  })
}
