// Writes into a place that did not exist. Every entry is made exclusively, so nothing is written through a symlink,
// and two names that the file system takes for one (by case or by Unicode form) collide instead of overwriting.
// The calls are synchronous, which is several times faster for small files; the event loop gets regular turns.

import { closeSync, fchmodSync, futimesSync, lutimesSync, mkdirSync, openSync, symlinkSync } from 'node:fs'
import { sep } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { readEntry } from '../../format/unixfs/read/entry.ts'
import { entryRuns } from '../../format/unixfs/read/folder.ts'
import { type Limits, tooLarge } from '../../format/unixfs/read/limits.ts'
import { type Loaded, loadNode } from '../../format/unixfs/read/node.ts'
import { type Blocks, placeOf, wholeDag } from '../../format/unixfs/read/wanted.ts'
import { writeAll } from '../../store/files.ts'
import { dispose } from '../../util/dispose.ts'
import { systemCode, toCarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import { refusedName } from './measure.ts'
import { leadsOutward } from './names.ts'
import type { ExtractResult } from './types.ts'

export interface FolderMetadata {
  /** Below the top, with a leading separator. Empty for the top. */
  path: string
  mode: number | undefined
  mtime: number | undefined
}

export interface WrittenTree {
  counts: Omit<ExtractResult, 'cid' | 'path'>
  /** Deepest first. These wait until the tree is in place, since a read-only folder can be neither filled nor moved. */
  folderMetadata: FolderMetadata[]
}

export interface WriteTreeOptions extends CallOptions {
  limits: Limits
  total: number
  /** The name that the top will have, for errors. */
  target: string
}

/** Set-user-ID and its like are never taken from a DAG. */
export const permissionBits = 0o777
const turnMs = 10

export async function writeTree(
  blocks: Blocks,
  top: Loaded,
  base: string,
  options: WriteTreeOptions,
): Promise<WrittenTree> {
  const { limits, onProgress, signal, total } = options
  const counts = { files: 0, folders: 0, symlinks: 0, outwardSymlinks: 0, bytes: 0 }
  const folderMetadata: FolderMetadata[] = []
  let nextTurnAt = 0

  async function writeEntry(entry: Loaded, path: string, depth: number): Promise<void> {
    const { wanted, node } = entry
    try {
      if (node.type === 'folder') {
        mkdirSync(base + path, node.mode === undefined ? undefined : 0o700)
        counts.folders++
        for await (const run of entryRuns(blocks, { wanted, node }, wholeDag)) {
          for (const child of run) {
            await writeEntry(await loadNode(blocks, child), path + sep + child.names?.[0], depth + 1)
          }
        }
        if (node.mode !== undefined || node.mtime !== undefined) {
          folderMetadata.push({ path, mode: node.mode, mtime: node.mtime })
        }
      } else if (node.type === 'symlink') {
        const target = Buffer.from(node.data)
        if (target.length === 0 || target.includes(0)) throw refusedName(wanted, 'it is a symlink to no valid path')
        symlinkSync(target, base + path)
        if (node.mtime !== undefined) lutimesSync(base + path, new Date(node.mtime), new Date(node.mtime))
        counts.symlinks++
        if (leadsOutward(target.toString(), depth)) counts.outwardSymlinks++
      } else await writeFile(entry, base + path)
    } catch (error) {
      if (systemCode(error) === 'EEXIST')
        throw refusedName(wanted, 'another entry has the same name on this file system')
      throw toCarpinError(error, `Cannot write ${options.target}${path}`)
    }
    if (Date.now() >= nextTurnAt) await turn()
  }

  async function writeFile(entry: Loaded, path: string): Promise<void> {
    const { node } = entry
    // Sizes were measured from what links claim, and this is where a false claim shows.
    if (counts.bytes + node.size > limits.maxSize) throw tooLarge(placeOf(top.wanted), limits)
    const file = openSync(path, 'wx', node.mode === undefined ? 0o666 : 0o600)
    try {
      if (node.type === 'file' && node.links.length === 0) {
        writeAll(file, node.data, 0)
        counts.bytes += node.size
      } else {
        const start = counts.bytes
        for await (const bytes of readEntry(blocks, entry, { start: 0 }, limits)) {
          writeAll(file, bytes, counts.bytes - start)
          counts.bytes += bytes.length
          dispose(bytes)
          if (Date.now() >= nextTurnAt) await turn()
        }
      }
      if (node.mode !== undefined) fchmodSync(file, node.mode & permissionBits)
      if (node.mtime !== undefined) futimesSync(file, new Date(node.mtime), new Date(node.mtime))
    } finally {
      closeSync(file)
    }
    counts.files++
  }

  async function turn(): Promise<void> {
    onProgress?.({ phase: 'extract', bytes: counts.bytes, total, cid: top.wanted.cid.toString() })
    await nextTurn()
    signal?.throwIfAborted()
    nextTurnAt = Date.now() + turnMs
  }

  await writeEntry(top, '', 0)
  await turn()
  return { counts, folderMetadata }
}
