// Freeing space takes space, since the ledger must be written first. A file in the home keeps some for that.

import { randomBytes } from 'node:crypto'
import { constants, existsSync, statfsSync, statSync } from 'node:fs'
import { rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Store } from '../store/store.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'

/** Room for SQLite's log at its longest, and for what a checkpoint adds to the ledger. */
const reserveSize = 8 * 2 ** 20
/** A store smaller than the reserve has little to free, and on a disk this full the log is kept short. */
const smallReserveSize = 2 ** 19

const pathIn = (home: string): string => join(home, 'reserve')
const reservedIn = (home: string): number | undefined => statSync(pathIn(home), { throwIfNoEntry: false })?.size

export async function stagedBytes(store: Store): Promise<number> {
  return (await store.staged()).reduce((sum, { size }) => sum + size, 0)
}

export async function freeBytes(folder: string): Promise<number> {
  const { blocks, bavail, bsize } = statfsSync(folder)
  // Some file systems report no size at all.
  return blocks ? bavail * bsize : Number.POSITIVE_INFINITY
}

/** Gives the reserve up if the disk is nearly full. */
export async function spendReserveIfFull(home: string): Promise<void> {
  const reserved = existsSync(pathIn(home)) ? reservedIn(home) : undefined
  if (reserved === undefined || (await freeBytes(home)) >= Math.max(reserved, smallReserveSize) / 2) return
  await rm(pathIn(home), { force: true }).catch(() => {})
}

/** Throws `no_space` if there is no reserve and no room for one, so that new content cannot take what gc needs. */
export async function keepReserve(home: string, storedBytes: number): Promise<void> {
  const size = storedBytes >= reserveSize ? reserveSize : smallReserveSize
  if ((reservedIn(home) ?? 0) >= size) return
  if ((await freeBytes(home)) < size * 2) {
    throw new CarpinError('no_space', `Cannot add to ${home}: the disk is full`, {
      hint: 'Free some space, or run "carpin gc".',
    })
  }
  // Never cut short, or each caller that came meanwhile would write it again.
  const flag = constants.O_WRONLY | constants.O_CREAT
  // Zeros would take no room on a disk that compresses.
  await writeFile(pathIn(home), randomBytes(size), { flag }).catch(async (thrown: unknown) => {
    const error = toCarpinError(thrown, `Cannot add to ${home}`)
    await rm(pathIn(home), { force: true }).catch(() => {})
    throw error
  })
}
