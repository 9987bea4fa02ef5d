import { createHash, randomUUID } from 'node:crypto'
import type { Stats } from 'node:fs'
import { appendFile, mkdir, readdir, readFile, realpath, rm, stat, writeFile } from 'node:fs/promises'
import { hostname } from 'node:os'
import { dirname, join } from 'node:path'
import pLimit from 'p-limit'
import { syncFolder } from '../../util/durable-file.ts'
import { CarpinError, systemCode, toCarpinError } from '../../util/errors.ts'
import { type Mark, markerName, markIn, newMark } from '../marker.ts'
import type { PlaceCall } from '../provider.ts'

const markerText = 'carpin keeps content in this folder. This file tells it from an empty mount point.\n'
/** How a share that has gone away shows. */
const outageCodes = /^(ENOENT|EIO|ESTALE|ENOTCONN|EHOSTDOWN|EHOSTUNREACH|ETIMEDOUT|ENODEV|ENXIO|EBUSY|UNKNOWN)$/

const readOnlyCodes = /^(EROFS|EACCES|EPERM)$/

export async function statIfThere(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path)
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined
    throw error
  }
}

/** Some shares cannot sync a folder. Any other failure means that a rename or a removal may not last. */
export async function syncNames(folder: string): Promise<void> {
  await syncFolder(folder).catch((error: unknown) => {
    if (!/^(EPERM|EACCES|EINVAL|ENOTSUP|ENOSYS|EBADF)$/.test(systemCode(error) ?? '')) throw error
  })
}

/** Tells what one provider of one home left unfinished from what others did. */
export const writerId = (name: string, home: string | undefined): string =>
  createHash('sha256').update(`${hostname()} ${home} ${name}`).digest('hex').slice(0, 12)

async function markOf(folder: string): Promise<Mark | undefined> {
  const marker = join(folder, markerName)
  return (await statIfThere(marker)) && markIn(await readFile(marker, 'utf8'))
}

/** A copy of a folder carries its marker along. It shows by the original not seeing a file that is written in it. */
async function isCopy(folder: string, { place, folder: original }: Mark): Promise<boolean> {
  if (!original || original === (await realpath(folder))) return false
  if ((await markOf(original).catch(() => {}))?.place !== place) return false
  const probe = `.carpin-${randomUUID()}.tmp`
  await writeFile(join(folder, probe), '')
  return !(await statIfThere(join(original, probe)).finally(() => rm(join(folder, probe), { force: true })))
}

/**
 * Tells a folder that holds nothing from a disk that is not mounted. A folder in use has a marker or content in it, and
 * a note in the home remembers that it had: an empty mount point looks just like a new folder.
 */
export class Mount {
  readonly #name: string
  readonly #folder: string
  readonly #isContent: (entry: string) => unknown
  readonly #note: string | undefined
  /** Two calls that both found the folder to be a copy would each give it a marker. */
  readonly #oneAtATime = pLimit(1)
  #wasInUse = false

  constructor(name: string, folder: string, home: string | undefined, isContent: (entry: string) => unknown) {
    this.#name = name
    this.#isContent = isContent
    this.#folder = folder
    this.#note = home && join(home, 'directories', createHash('sha256').update(folder).digest('hex').slice(0, 32))
  }

  /** Throws unless the folder is the one that was in use, or a new one. */
  async check(): Promise<void> {
    const isInUse =
      (await statIfThere(join(this.#folder, markerName))) || (await readdir(this.#folder)).some(this.#isContent)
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

  /** An empty folder has none yet, since it may be a mount point; nor has one that cannot be marked. */
  place(call: PlaceCall): Promise<string | undefined> {
    return this.#oneAtATime(() => this.#place(call))
  }

  async #place({ readOnly }: PlaceCall): Promise<string | undefined> {
    const folder = this.#folder
    const found = await markOf(folder)
    if (!found) await this.check()
    if (readOnly || !(found || this.#wasInUse)) return found?.place
    try {
      if (found && !(await isCopy(folder, found))) return found.place
      await (found ? writeFile : appendFile)(join(folder, markerName), newMark(await realpath(folder)), { flush: true })
    } catch (error) {
      if (!readOnlyCodes.test(systemCode(error) ?? '')) throw error
    }
    return (await markOf(folder))?.place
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

  /** Notes that the folder is in use. A read-only home takes no note, which is no fault of the folder. */
  async remember(): Promise<void> {
    try {
      if (this.#note && !this.#wasInUse) {
        await mkdir(dirname(this.#note), { recursive: true })
        await writeFile(this.#note, `${this.#folder}\n`)
      }
    } catch (error) {
      if (!readOnlyCodes.test(systemCode(error) ?? '')) throw error
    }
    this.#wasInUse = true
  }
}
