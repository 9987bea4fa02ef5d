// Moves a finished tree to its target.
import type { Stats } from 'node:fs'
import { link, lstat, readdir, rename, unlink } from 'node:fs/promises'
import { join } from 'node:path'
import { ifMissing } from '../../store/files.ts'
import { CarpinError, systemCode } from '../../util/errors.ts'

export const statIfThere = (path: string, read = lstat): Promise<Stats | undefined> => read(path).catch(ifMissing)

export function alreadyExists(path: string): CarpinError {
  return new CarpinError('already_exists', `${path} already exists`, {
    hint: 'Choose another path, or replace it with --force.',
  })
}

/** Throws unless what is at `path` may make way for a new entry. A folder never does: it can only be added to. */
export function checkReplaceable(path: string, existing: Stats, force: boolean | undefined): void {
  if (!existing.isFile() && !existing.isSymbolicLink()) {
    const kind = existing.isDirectory() ? 'a folder' : 'not a regular file'
    throw new CarpinError('already_exists', `${path} is ${kind}, and is never replaced`, {
      hint: 'Choose another path, or remove it yourself.',
    })
  }
  if (!force) throw alreadyExists(path)
}

interface Move {
  from: string
  to: string
  isFolder: boolean
  replaces: boolean
}

/** Finds every conflict before anything moves. A symlink in the way is replaced, never followed. */
async function planMoves(from: string, to: string, force: boolean | undefined, moves: Move[]): Promise<void> {
  for (const entry of await readdir(from, { withFileTypes: true })) {
    const move = { from: join(from, entry.name), to: join(to, entry.name), isFolder: entry.isDirectory() }
    const existing = await statIfThere(move.to)
    if (existing?.isDirectory() && move.isFolder) {
      if (!force) throw alreadyExists(move.to)
      await planMoves(move.from, move.to, force, moves)
      continue
    }
    if (existing) checkReplaceable(move.to, existing, force)
    moves.push({ ...move, replaces: existing !== undefined })
  }
}

async function apply({ from, to, isFolder, replaces }: Move): Promise<void> {
  if (replaces && isFolder) await unlink(to)
  await rename(from, to)
}

/** A hard link fails where the name was taken in the meantime, which a rename would not notice. */
async function placeNewFile(from: string, to: string): Promise<void> {
  try {
    await link(from, to)
  } catch (error) {
    if (systemCode(error) === 'EEXIST') throw alreadyExists(to)
    await rename(from, to)
  }
}

export async function moveTree(from: string, to: string, merge: boolean, force: boolean | undefined): Promise<void> {
  if (merge) {
    const moves: Move[] = []
    await planMoves(from, to, force, moves)
    for (const move of moves) await apply(move)
    return
  }
  const [made, existing] = [await lstat(from), await statIfThere(to)]
  if (existing) checkReplaceable(to, existing, force)
  if (made.isFile() && !force) await placeNewFile(from, to)
  else await apply({ from, to, isFolder: made.isDirectory(), replaces: existing !== undefined })
}
