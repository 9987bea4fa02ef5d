import { createHash } from 'node:crypto'
import type { Stats } from 'node:fs'
import { mkdir, readdir, stat, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { CarpinError, systemCode, toCarpinError } from '../../util/errors.ts'
import { rootInName } from './cold-copy.ts'

const markerName = '.carpin-directory'
const markerText = 'carpin keeps CARs in this folder. This file tells it from an empty mount point.\n'
/** How a share that has gone away shows. */
const outageCodes = /^(ENOENT|EIO|ESTALE|ENOTCONN|EHOSTDOWN|EHOSTUNREACH|ETIMEDOUT|ENODEV|ENXIO|EBUSY|UNKNOWN)$/

export async function statIfThere(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path)
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined
    throw error
  }
}

/**
 * Tells a folder that holds nothing from a disk that is not mounted. A folder in use has a marker or a CAR in it, and
 * a note in the home remembers that it had: an empty mount point looks just like a new folder.
 */
export class Mount {
  readonly #name: string
  readonly #folder: string
  readonly #note: string | undefined
  #wasInUse = false

  constructor(name: string, folder: string, home: string | undefined) {
    this.#name = name
    this.#folder = folder
    this.#note = home && join(home, 'directories', createHash('sha256').update(folder).digest('hex').slice(0, 32))
  }

  /** Throws unless the folder is the one that was in use, or a new one. */
  async check(): Promise<void> {
    const isInUse =
      (await statIfThere(join(this.#folder, markerName))) || (await readdir(this.#folder)).some(rootInName)
    if (isInUse) return this.remember()
    if (!this.#wasInUse && !(this.#note && (await statIfThere(this.#note)))) return
    throw new CarpinError('unreachable', `Cannot reach ${this.#name}: ${this.#folder} seems not to be mounted`, {
      hint: `Mount it. If it was emptied on purpose, make an empty file named ${markerName} in it.`,
      retryable: true,
    })
  }

  /** Comes before any change. A folder that is only read is never written to. */
  async claim(): Promise<void> {
    await this.check()
    await writeFile(join(this.#folder, markerName), markerText, { flag: 'wx' }).catch((error: unknown) => {
      if (systemCode(error) !== 'EEXIST') throw error
    })
    await this.remember()
  }

  /** Classifies an error of the file system. */
  failure(error: unknown): CarpinError {
    if (error instanceof CarpinError) return error
    const failure = toCarpinError(error, `Cannot use ${this.#name} at ${this.#folder}`)
    if (failure.code === 'no_space') {
      const hint = 'Free some space there, then run the command again.'
      return new CarpinError('quota_exceeded', failure.message, { hint, cause: error })
    }
    if (!outageCodes.test(systemCode(error) ?? '')) return failure
    const hint = 'Mount the disk. If the folder is new, create it.'
    return new CarpinError('unreachable', failure.message, { hint, retryable: true, cause: error })
  }

  /** Notes that the folder is in use. */
  async remember(): Promise<void> {
    if (this.#note && !this.#wasInUse) {
      await mkdir(dirname(this.#note), { recursive: true })
      await writeFile(this.#note, `${this.#folder}\n`)
    }
    this.#wasInUse = true
  }
}
