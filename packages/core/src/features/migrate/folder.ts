// One child of a folder of folders, on its way into the store.

import { createHash } from 'node:crypto'
import { lstat, readdir, stat } from 'node:fs/promises'
import { basename, join } from 'node:path'
import type { CID } from 'multiformats/cid'
import type { OutlinedCar } from '../../format/car/types.ts'
import { match } from '../../pack/match/on-demand.ts'
import { computeCid } from '../../pack/on-demand.ts'
import type { PackOptions } from '../../pack/types.ts'
import { storeContent, survey } from '../../pins/add.ts'
import { privatePaths } from '../../pins/private-paths.ts'
import { type Budget, overBudget } from '../../space/budget.ts'
import type { HeldCar } from '../../store/store.ts'
import { rootKey } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { carpinCommand } from '../../util/hints.ts'
import { formatSize, parseSize } from '../../util/units.ts'
import type { Item } from './records.ts'
import type { Run } from './run.ts'

export interface Child {
  path: string
  /** Changes when any file's name, size or times do. */
  fingerprint: string
  /** No less than its CAR's length. */
  size: number
}

/** Generous allowances for a block's CID and its parent's link to it. */
const [entryOverhead, chunkOverhead] = [200, 120]
const smallestUsualChunk = 256 * 1024

/** Reads no content, so that a rerun can pass over what has arrived in moments. */
export async function scanChild({ request, signal }: Run, name: string): Promise<Child> {
  const { source, expect, packing = {} } = request
  const path = join(source.name, name)
  const chunkSize = parseSize(packing.chunkSize ?? smallestUsualChunk)
  const hash = createHash('sha256')
  let size = 0
  async function visit(entry: string, look: typeof lstat): Promise<void> {
    signal.throwIfAborted()
    const stats = await look(entry)
    const bytes = stats.isDirectory() ? 0 : stats.size
    hash.update(JSON.stringify([entry, bytes, stats.mtimeMs, stats.ctimeMs]))
    size += bytes + Math.floor(bytes / chunkSize) * chunkOverhead + entryOverhead + Buffer.byteLength(basename(entry))
    if (!stats.isDirectory()) return
    const names = (await readdir(entry)).filter((child) => packing.hidden || expect !== undefined || child[0] !== '.')
    for (const child of names.sort()) await visit(join(entry, child), lstat)
  }
  // A name from a list of expected CIDs must not lead out of the folder.
  if (basename(name) !== name || name === '.' || name === '..') {
    throw new CarpinError('not_found', `${JSON.stringify(name)} is not the name of a child of ${source.name}`)
  }
  await visit(path, stat).catch((error: unknown) => {
    throw toCarpinError(error, `Cannot read ${path}`)
  })
  return { path, fingerprint: hash.digest('hex'), size }
}

/** The settings that give the child its expected CID, or without one, those that were asked for. */
async function settingsFor({ context, request, signal }: Run, item: Item, path: string): Promise<PackOptions> {
  const { ignore, include, threads, onSkip, exclude = [] } = request.packing ?? {}
  const always = { threads, signal, exclude: [...exclude, ...privatePaths(context)] }
  if (request.expect === undefined) {
    const within =
      onSkip &&
      ((skipped: Parameters<typeof onSkip>[0]) => onSkip({ ...skipped, path: `${item.name}/${skipped.path}` }))
    return { ...request.packing, ...always, onSkip: within }
  }
  if (item.cid === '') throw new CarpinError('not_found', 'The list of expected CIDs does not name it')
  const result = await match(path, item.cid, { ...always, ignore, include })
  if (result.matched) return { ignore, ...result.settings, ...always }
  throw new CarpinError(
    'root_mismatch',
    [`No known settings give it the CID ${item.cid}`, ...result.notes].join('. '),
    {
      hint: `Run ${carpinCommand('match', path, item.cid)} to see what differs`,
    },
  )
}

export async function packChild(run: Run, budget: Budget, item: Item, child: Child): Promise<HeldCar> {
  const { max_bytes: max } = budget.terms
  if (child.size > max) throw overBudget(`about ${formatSize(child.size)}`, max)
  const settings = await settingsFor(run, item, child.path)
  return budget.add(`child:${item.position}`, child.size, run.signal, async () => {
    // A lender would stay on the disk after the budget had counted it as gone.
    const car = await storeContent(run.context, child.path, { ...settings, whole: true })
    try {
      identify(run, item, child, car.root)
      return car
    } catch (error) {
      await car.release()
      throw error
    }
  })
}

/** For a child that is sent from its own files. */
export async function outlineChild(run: Run, item: Item, child: Child): Promise<OutlinedCar> {
  const files = await survey(run.context, child.path, await settingsFor(run, item, child.path))
  const car = await files.outline()
  identify(run, item, child, car.root)
  return car
}

function identify({ request }: Run, item: Item, { path, fingerprint }: Child, root: CID): void {
  if (request.expect !== undefined && rootKey(root) !== item.root) {
    throw new CarpinError('input_changed', `${path} changed while it was being read`, { retryable: true })
  }
  Object.assign(item, { root: rootKey(root), cid: String(root), fingerprint })
}

/** The root that the child gives now. */
export async function hashChild(run: Run, item: Item, { path }: Child): Promise<string> {
  const settings = await settingsFor(run, item, path)
  return run.request.expect === undefined ? String(await computeCid(path, settings)) : item.cid
}
