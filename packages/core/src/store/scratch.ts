import { existsSync, unlinkSync, writeFileSync } from 'node:fs'
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Locks } from '../ledger/locks.ts'
import { ifMissing } from './files.ts'

const markSuffix = '.changing'

/** One folder of temporary files for each process, named after it. */
export class Scratch {
  readonly #parent: string
  readonly #locks: Locks
  readonly #folder: string
  #count = 0
  #marks = 0

  constructor(parent: string, locks: Locks) {
    this.#parent = parent
    this.#locks = locks
    this.#folder = join(parent, locks.holder)
  }

  /** Made again if need be: a process that stalled is taken for dead, and swept. */
  async folder(): Promise<string> {
    if (!existsSync(this.#folder)) await mkdir(this.#folder, { recursive: true })
    return this.#folder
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

  withFile<T>(bytes: Uint8Array, work: (path: string) => Promise<T>): Promise<T> {
    return this.withPath((path) => writeFile(path, bytes).then(() => work(path)))
  }

  /**
   * Notes that a root's files and its row may disagree, until the returned function is called. If this process dies
   * first, a sweep settles it. The key is in the name where it fits, so that even a full disk can take the note.
   */
  async mark(key: string): Promise<() => void> {
    const fits = key.length <= 200
    const path = join(this.#folder, `${++this.#count}.${fits ? key : ''}${markSuffix}`)
    try {
      writeFileSync(path, fits ? '' : key)
    } catch (error) {
      ifMissing(error)
      await this.folder()
      return this.mark(key)
    }
    this.#marks++
    return () => {
      this.#marks--
      removeNow(path)
    }
  }

  /** Removes the folders of dead processes, once `settle` has dealt with each root that they marked. */
  async sweep(settle: (key: string) => Promise<boolean>): Promise<void> {
    for (const holder of (await readdir(this.#parent).catch(ifMissing)) ?? []) {
      if (!/^[0-9a-f-]{36}$/.test(holder) || (await this.#locks.isAlive(holder))) continue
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

  async close(): Promise<void> {
    if (this.#marks === 0) await rm(this.#folder, { recursive: true, force: true, maxRetries: 3 })
  }
}

/** Quicker than a trip through the thread pool. What it cannot remove goes with the folder. */
function removeNow(path: string): void {
  try {
    if (existsSync(path)) unlinkSync(path)
  } catch {}
}
