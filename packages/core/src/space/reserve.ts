// Freeing space takes space, since the ledger must be written first. A file in the home keeps some for that.

import { randomBytes } from 'node:crypto'
import { existsSync } from 'node:fs'
import { rm, statfs, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Store } from '../store/store.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'

/** Room for SQLite's log at its longest, and for what a checkpoint adds to the ledger. */
export const reserveSize = 8 * 2 ** 20

const pathIn = (home: string): string => join(home, 'reserve')

export async function stagedBytes(store: Store): Promise<number> {
  return (await store.staged()).reduce((sum, { size }) => sum + size, 0)
}

export async function freeBytes(folder: string): Promise<number> {
  const { blocks, bavail, bsize } = await statfs(folder)
  // Some file systems report no size at all.
  return blocks ? bavail * bsize : Number.POSITIVE_INFINITY
}

/** Gives the reserve up if the disk is nearly full. */
export async function spendReserveIfFull(home: string): Promise<void> {
  if (!existsSync(pathIn(home)) || (await freeBytes(home)) >= reserveSize / 2) return
  await rm(pathIn(home), { force: true }).catch(() => {})
}

/** Throws `no_space` if there is no reserve and no room for one, so that new content cannot take what gc needs. */
export async function keepReserve(home: string): Promise<void> {
  if (existsSync(pathIn(home))) return
  if ((await freeBytes(home)) < reserveSize * 2) {
    throw new CarpinError('no_space', `Cannot add to ${home}: the disk is full`, {
      hint: 'Free some space, or run "carpin gc".',
    })
  }
  // Zeros would take no room on a disk that compresses.
  await writeFile(pathIn(home), randomBytes(reserveSize), { flag: 'wx' }).catch(async (thrown: unknown) => {
    const error = toCarpinError(thrown, `Cannot add to ${home}`)
    if (error.code === 'already_exists') return
    await rm(pathIn(home), { force: true })
    throw error
  })
}
