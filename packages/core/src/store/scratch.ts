import { existsSync, linkSync, unlinkSync, writeFileSync } from 'node:fs'
import { mkdir, mkdtemp, readdir, readFile, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Locks } from '../ledger/locks.ts'
import { ifMissing } from './files.ts'

const markSuffix = '.changing'
const sweepEveryMs = 10_000

export interface Mark {
  /** The files and the row agree again. */
  clear(): void
  /** The change failed half way. */
  abandon(): void
}

/** Makes a root's files agree with its row. False if that must wait. */
type Settle = (key: string) => Promise<boolean>

/** One folder of temporary files for each process, named after it. */
export class Scratch {
  readonly #parent: string
  readonly #locks: Locks
  readonly #isOurs: () => Promise<boolean>
  readonly #folder: string
  readonly #marks = new Set<Mark>()
  readonly #emptyMarks = new Set<string>()
  readonly #abandoned = new Map<Mark, string>()
  #spare: Promise<string> | undefined
  #count = 0
  #timer: NodeJS.Timeout | undefined
  #sweeping: Promise<undefined> | undefined

  /** `isOurs` says whether the other folders are those of this ledger's processes. Another's would all look dead. */
  constructor(parent: string, locks: Locks, isOurs: () => Promise<boolean>) {
    this.#isOurs = isOurs
    this.#parent = parent
    this.#locks = locks
    this.#folder = join(parent, locks.holder)
  }

  /** Made again if need be: to another machine that shares the store, a process that stalled looks dead. */
  async folder(): Promise<string> {
    if (this.#locks.readOnly) throw this.#locks.readOnly
    if (!existsSync(this.#folder)) await mkdir(this.#folder, { recursive: true })
    return this.#folder
  }

  /** For files that never enter the store. A read may need some in a home that cannot be written. */
  async anyFolder(): Promise<string> {
    if (!this.#locks.readOnly) return this.folder()
    this.#spare ??= mkdtemp(join(tmpdir(), 'carpin-'))
    return this.#spare
  }

  /** Gives `work` a free path, and removes what it leaves there. */
  async withPath<T>(work: (path: string) => Promise<T>): Promise<T> {
    const path = join(await this.folder(), `store-${++this.#count}`)
    try {
      return await work(path)
    } finally {
      removeNow(path)
    }
  }

  /**
   * Notes that a root's files and its row may disagree. If this process dies or abandons the note, a sweep settles
   * that. The key is in the name where it fits, so that even a full disk can take the note.
   */
  async mark(key: string): Promise<Mark> {
    const fits = key.length <= 200
    const path = join(this.#folder, `${++this.#count}.${fits ? key : ''}${markSuffix}`)
    try {
      if (!fits || !this.#linkToEmptyMark(path)) writeFileSync(path, fits ? '' : key)
    } catch (error) {
      ifMissing(error)
      await this.folder()
      return this.mark(key)
    }
    const mark: Mark = {
      clear: () => {
        this.#marks.delete(mark)
        this.#abandoned.delete(mark)
        this.#emptyMarks.delete(path)
        removeNow(path)
      },
      abandon: () => void this.#abandoned.set(mark, key),
    }
    this.#marks.add(mark)
    if (fits) this.#emptyMarks.add(path)
    return mark
  }

  /** A second name for a file costs the disk far less than a new file. False if there is none, or it takes no links. */
  #linkToEmptyMark(path: string): boolean {
    const [other] = this.#emptyMarks
    try {
      if (other) linkSync(other, path)
      return other !== undefined
    } catch {
      return false
    }
  }

  /** Settles the marks that were abandoned, and removes the folders of dead processes once theirs are settled. */
  async sweep(settle: Settle, mayRemove: (holder: string) => boolean = () => true): Promise<void> {
    for (const [mark, key] of this.#abandoned) if (await settle(key)) mark.clear()
    for (const holder of (await readdir(this.#parent).catch(ifMissing)) ?? []) {
      if (!/^[0-9a-f-]{36}$/.test(holder) || (await this.#locks.isAlive(holder)) || !mayRemove(holder)) continue
      if (!(await this.#isOurs())) return
      const folder = join(this.#parent, holder)
      let settled = true
      for (const name of (await readdir(folder).catch(ifMissing)) ?? []) {
        const path = join(folder, name)
        const key = name.endsWith(markSuffix) && (name.split('.')[1] || (await readFile(path, 'utf8').catch(ifMissing)))
        if (key && !(await settle(key))) settled = false
        else await rm(path, { recursive: true, force: true })
      }
      if (settled) await rm(folder, { recursive: true, force: true })
    }
  }

  /** Sweeps now and from time to time, since what an outage leaves behind can only be settled after it. */
  async keepSwept(settle: Settle): Promise<void> {
    if (this.#locks.readOnly) return
    let suspects = new Set<string>()
    this.#timer = setInterval(() => {
      if (this.#sweeping || this.#locks.problem) return
      const earlier = suspects
      suspects = new Set()
      // When a machine wakes, every process looks dead until it has renewed its lease. So it must look dead twice.
      this.#sweeping = this.sweep(settle, (holder) => suspects.add(holder) && earlier.has(holder))
        .catch(() => {})
        .then(() => (this.#sweeping = undefined))
    }, sweepEveryMs).unref()
    // Settling takes locks, for which a command that only reads must not wait.
    if (!this.#locks.problem) await this.sweep(settle).catch(() => {})
  }

  async close(): Promise<void> {
    clearInterval(this.#timer)
    await this.#sweeping
    if (this.#spare) await rm(await this.#spare, { recursive: true, force: true })
    if (this.#marks.size === 0 && existsSync(this.#folder))
      await rm(this.#folder, { recursive: true, force: true, maxRetries: 3 })
  }
}

/** Quicker than a trip through the thread pool. What it cannot remove goes with the folder. */
function removeNow(path: string): void {
  try {
    if (existsSync(path)) unlinkSync(path)
  } catch {}
}
