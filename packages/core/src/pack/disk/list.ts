import { isUtf8 } from 'node:buffer'
import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { CarpinError } from '../../util/errors.ts'
import type { Crew } from './crew.ts'
import { errorOf, failureAt } from './failure.ts'

export const foldersPerJob = 64

/** The names in each folder. A folder may be vast, so it is never listed synchronously on the caller's thread. */
export async function listFolders(paths: string[], crew: Crew): Promise<string[][]> {
  if (crew.hasThreads && paths.length > 1) {
    return (await crew.run({ kind: 'list', paths })).map((listing) => (listing ? listing.split('/') : []))
  }
  const list = (path: string): Promise<string[]> =>
    readdir(path).catch((error) => {
      throw errorOf(failureAt(path, error).failure)
    })
  return Promise.all(paths.map(list))
}

/** Bytes that are not UTF-8 are listed as U+FFFD, which a real name may hold too. */
export function mayNotBeUtf8(name: string): boolean {
  return name.includes('\ufffd')
}

/** Throws if any of these names, as they were listed, stands for bytes that are not UTF-8. */
export async function checkUtf8(folder: string, names: Set<string>): Promise<void> {
  const bad = (await readdir(folder, 'buffer')).find((name) => !isUtf8(name) && names.has(name.toString()))
  if (!bad) return
  const escaped = bad
    .toString('latin1')
    .replace(/[^ -~]/g, (byte) => `\\x${Buffer.from(byte, 'latin1').toString('hex')}`)
  throw new CarpinError('unsupported', `Cannot pack ${join(folder, escaped)}: its name is not UTF-8`, {
    hint: 'Rename it, or leave it out with --ignore.',
  })
}
