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
import { systemCode, toCarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import { refusedName } from './measure.ts'
import { leadsOutward } from './names.ts'

export interface FolderMetadata {
  /** Below the top, with a leading separator. Empty for the top. */
  path: string
  mode: number | undefined
  mtime: number | undefined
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

export class TreeWriter {
  readonly counts = { files: 0, folders: 0, symlinks: 0, outwardSymlinks: 0, bytes: 0 }
  /** Deepest first. These wait until the tree is in place, since a read-only folder can be neither filled nor moved. */
  readonly folderMetadata: FolderMetadata[] = []
  readonly #blocks: Blocks
  readonly #top: Loaded
  readonly #base: string
  readonly #options: WriteTreeOptions
  #nextTurnAt = 0

  constructor(blocks: Blocks, top: Loaded, base: string, options: WriteTreeOptions) {
    this.#blocks = blocks
    this.#top = top
    this.#base = base
    this.#options = options
  }

  async write(): Promise<void> {
    await this.#entry(this.#top, '', 0)
    await this.#turn()
  }

  async #entry(entry: Loaded, path: string, depth: number): Promise<void> {
    const { wanted, node } = entry
    try {
      if (node.type === 'folder') {
        mkdirSync(this.#base + path, node.mode === undefined ? undefined : 0o700)
        this.counts.folders++
        for await (const run of entryRuns(this.#blocks, { wanted, node }, wholeDag)) {
          for (const child of run) {
            await this.#entry(await loadNode(this.#blocks, child), path + sep + child.names?.[0], depth + 1)
          }
        }
        if (node.mode !== undefined || node.mtime !== undefined) {
          this.folderMetadata.push({ path, mode: node.mode, mtime: node.mtime })
        }
      } else if (node.type === 'symlink') {
        const target = Buffer.from(node.data)
        if (target.length === 0 || target.includes(0)) throw refusedName(wanted, 'it is a symlink to no valid path')
        symlinkSync(target, this.#base + path)
        if (node.mtime !== undefined) lutimesSync(this.#base + path, new Date(node.mtime), new Date(node.mtime))
        this.counts.symlinks++
        if (leadsOutward(target.toString(), depth)) this.counts.outwardSymlinks++
      } else await this.#file(entry, this.#base + path)
    } catch (error) {
      if (systemCode(error) === 'EEXIST')
        throw refusedName(wanted, 'another entry has the same name on this file system')
      throw toCarpinError(error, `Cannot write ${this.#options.target}${path}`)
    }
    if (Date.now() >= this.#nextTurnAt) await this.#turn()
  }

  async #file(entry: Loaded, path: string): Promise<void> {
    const { node } = entry
    const { limits } = this.#options
    // Sizes were measured from what links claim, and this is where a false claim shows.
    if (this.counts.bytes + node.size > limits.maxSize) throw tooLarge(placeOf(this.#top.wanted), limits)
    const file = openSync(path, 'wx', node.mode === undefined ? 0o666 : 0o600)
    try {
      if (node.type === 'file' && node.links.length === 0) {
        writeAll(file, node.data, 0)
        this.counts.bytes += node.size
      } else {
        const start = this.counts.bytes
        for await (const bytes of readEntry(this.#blocks, entry, { start: 0 }, limits)) {
          writeAll(file, bytes, this.counts.bytes - start)
          this.counts.bytes += bytes.length
          if (Date.now() >= this.#nextTurnAt) await this.#turn()
        }
      }
      if (node.mode !== undefined) fchmodSync(file, node.mode & permissionBits)
      if (node.mtime !== undefined) futimesSync(file, new Date(node.mtime), new Date(node.mtime))
    } finally {
      closeSync(file)
    }
    this.counts.files++
  }

  async #turn(): Promise<void> {
    const { onProgress, signal, total } = this.#options
    onProgress?.({ phase: 'extract', bytes: this.counts.bytes, total, cid: this.#top.wanted.cid.toString() })
    await nextTurn()
    signal?.throwIfAborted()
    this.#nextTurnAt = Date.now() + turnMs
  }
}
