// The CIDs that a pins.yaml came to, kept beside it.
import { existsSync } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import { stringify } from 'yaml'
import { rewriteFile } from '../../util/documents/rewrite.ts'
import { detached, readText } from '../../util/text.ts'
import type { SetProblem, SyncResult } from './types.ts'
import { parseMap } from './yaml-map.ts'

type Pins = SyncResult['pins']

const hint = 'Run the same command without --check, and commit the lock file.'

export const lockFileFor = (file: string): string => `${file.replace(/\.(?:ya?ml|json)$/i, '')}.lock`

async function readLockFile(file: string): Promise<Map<string, string>> {
  const { entries } = parseMap({ label: file, pieces: [await readText(file)] }, 'name to CID')
  return new Map(entries.map(({ key, value }) => [key, value]))
}

/** How the lock file differs from these pins. Empty if it is up to date. */
export async function checkLockFile(file: string, pins: Pins): Promise<SetProblem[]> {
  if (!existsSync(file)) return [{ message: `${file} does not exist`, hint }]
  const locked = await readLockFile(file)
  const current = new Map(pins.map(({ name, cid }) => [name, cid]))
  return [...new Set([...current.keys(), ...locked.keys()])]
    .filter((name) => current.get(name) !== locked.get(name))
    .map((name) => ({
      message: `${name} is ${current.get(name) ?? 'gone'}, but ${file} has ${locked.get(name) ?? 'no entry for it'}`,
      hint,
    }))
}

/** A name in `held` keeps the CID that the file has for it, or else gets the one given there. */
export async function writeLockFile(file: string, pins: Pins, held: Map<string, string>): Promise<void> {
  // One that cannot be read, as after a merge conflict, is written afresh.
  const locked = await readLockFile(file).catch(() => undefined)
  const map = new Map(pins.map(({ name, cid }) => [name, cid]))
  for (const [name, old] of held) {
    const last = locked?.get(name)
    map.set(name, last === undefined || last === map.get(name) ? old : last)
  }
  if (isDeepStrictEqual(locked, map)) return
  const names = [...map.keys()].sort()
  const parts = ['# Written by "carpin sync". Commit it.\n']
  // In batches, since the writer takes a kilobyte of memory for each entry.
  do {
    const batch = new Map(names.splice(0, 5000).map((name) => [name, map.get(name)]))
    parts.push(detached(stringify(batch, { lineWidth: 0 })))
  } while (names.length > 0)
  await rewriteFile(file, async () => parts.join(''))
}
