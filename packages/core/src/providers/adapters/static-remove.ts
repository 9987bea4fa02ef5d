// Removing a root from a `static` provider: its record, then the blocks that no other root needs, and last its list.

import { eachAtOnce } from '../../util/each-at-once.ts'
import type { ProviderCall } from '../provider.ts'
import type { Claims, RemoveInTime } from './static-claims.ts'
import {
  blockHeaders,
  blockPath,
  blocksFolder,
  filesAtOnce,
  findNames,
  latestPath,
  listPath,
  listsFolder,
  ownHeaders,
  readList,
  readRecord,
  recordPath,
  recordsFolder,
  rootsIn,
} from './static-layout.ts'

/** A writer may have to wait this long. */
const firstWindowMs = 5000

/** Leaves the blocks to `sweep`. False if the root had no record. */
export async function forgetRoot(claims: Claims, key: string, call: ProviderCall): Promise<boolean> {
  const { files } = claims
  await files.claim(call)
  const pin = await readRecord(files, key, call)
  await files.remove(recordPath(key), call)
  await files.flush(recordsFolder, call)
  const latest = latestPath(pin?.name)
  if ((await files.read(latest, call, 1024))?.toString() === key) await files.remove(latest, call)
  await claims.dropOwn(key, call)
  return pin !== undefined
}

/**
 * A list with no record and no intent is a dead root's, whoever removed it or gave it up. So a sweep also finishes
 * what a killed one began. `forgotten` are dead even if their lists are lost.
 */
export async function sweep(claims: Claims, forgotten: string[], call: ProviderCall): Promise<void> {
  const { files } = claims
  await claims.dropStale(call)
  const dead = new Set([...forgotten, ...(await rootsIn(files, listsFolder, call))])
  const doomed = new Set<string>()
  const spared = new Set<string>()

  async function findLiving(): Promise<{ living: Set<string>; recorded: Set<string> }> {
    const intended = await claims.intendedRoots(call)
    const recorded = new Set(await rootsIn(files, recordsFolder, call))
    const living = new Set([...intended, ...recorded])
    for (const root of living) dead.delete(root)
    return { living, recorded }
  }

  function spare({ living, recorded }: Awaited<ReturnType<typeof findLiving>>): Promise<void> {
    return eachAtOnce(living, filesAtOnce, async (root) => {
      if (doomed.size === 0 || spared.has(root)) return
      // An intent may have no list yet. Its writer then looks for marks again.
      const found = recorded.has(root) ? await findNames(files, root, call) : undefined
      const names = found?.names ?? (await readList(files, root, call))
      for (const name of names ?? []) doomed.delete(name)
      if (found?.isWhole ?? names) spared.add(root)
    })
  }

  function removeAll(names: Set<string>, pathOf: (name: string) => string, remove: RemoveInTime): Promise<void> {
    let isInTime = true
    function* inTime(): Generator<string> {
      for (const name of names) {
        if (!isInTime) return
        yield name
      }
    }
    return eachAtOnce(inTime(), filesAtOnce, async (name) => {
      if (await remove(pathOf(name))) names.delete(name)
      else isInTime = false
    })
  }

  /**
   * Where there is no room for a mark, no writer can begin either. One may as soon as these deletions make room, so
   * they are few, and what it turns out to need is put back.
   */
  async function makeRoom(): Promise<void> {
    await spare(await findLiving())
    const isOfBlocks = doomed.size > 0
    const [names, pathOf] = isOfBlocks ? [doomed, blockPath] : [dead, listPath]
    if (!isOfBlocks) await files.flush(blocksFolder, call)
    const taken = new Map<string, Buffer | undefined>()
    for (const name of names) if (taken.set(name, undefined).size === filesAtOnce) break
    try {
      await eachAtOnce(taken.keys(), filesAtOnce, async (name) => {
        taken.set(name, await call.retry(() => files.read(pathOf(name), call)))
        await call.retry(() => files.remove(pathOf(name), call))
      })
    } finally {
      await spare(await findLiving())
      for (const [name, bytes] of taken) {
        if (names.delete(name) || !bytes) continue
        await call.retry(() => files.write(pathOf(name), bytes, isOfBlocks ? blockHeaders : ownHeaders, call))
      }
    }
  }

  const before = await findLiving()
  for (const root of dead) for (const name of (await findNames(files, root, call)).names) doomed.add(name)
  // The long part comes before any mark, so that it holds up no writer.
  await spare(before)
  for (let windowMs = firstWindowMs; doomed.size + dead.size > 0; ) {
    const wasMarked = await claims.whileMarked(windowMs, call, async (remove, elapsed) => {
      await spare(await findLiving())
      if (elapsed() > windowMs / 2) windowMs *= 2
      await removeAll(doomed, blockPath, remove)
      if (doomed.size > 0) return
      await files.flush(blocksFolder, call)
      await removeAll(dead, listPath, remove)
    })
    if (!wasMarked) await makeRoom()
  }
}
