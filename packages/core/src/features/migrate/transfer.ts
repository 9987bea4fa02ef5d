// Takes every item through its move, many at once, and then those that failed for a passing cause once more.
import { statfs } from 'node:fs/promises'
import pLimit from 'p-limit'
import { parseCid } from '../../util/cid.ts'
import { createThrottle } from './bandwidth.ts'
import { DiskBudget } from './disk.ts'
import { Move } from './move.ts'
import { adoptLeftovers } from './reclaim.ts'
import type { Item } from './records.ts'
import { eachAtOnce, type MovingRun, type Run } from './run.ts'

/** Pins that may wait at once for a target to confirm them. */
const mostUnconfirmed = 200
/** How far the wants run ahead in a fleet: enough to keep its workers busy, and little to waste on a target that fails. */
const wantsAhead = 200
/** Each pack has threads of its own. */
const packsAtOnce = 2

/** The limit asked for, or else half of the room that there is. */
export async function diskLimit({ context, request }: Run): Promise<number> {
  if (request.maxDisk !== undefined) return request.maxDisk
  const { blocks, bavail, bsize } = await statfs(await context.store.scratchFolder())
  const staged = (await context.store.staged()).reduce((sum, { size }) => sum + size, 0)
  // Some file systems report no size at all.
  return blocks > 0 ? Math.floor((bavail * bsize + staged) / 2) : Number.MAX_SAFE_INTEGER
}

async function withLimits(run: Run): Promise<MovingRun> {
  const { concurrency, bwlimit, maxDisk, source } = run.request
  const throttle = (): MovingRun['throttles']['send'] => (bwlimit ? createThrottle(bwlimit, run.signal) : undefined)
  // Workers know nothing of this process's limits, and cannot read its folders.
  const isUnlimited = maxDisk === undefined && bwlimit === undefined && source.kind !== 'folder'
  return {
    ...run,
    disk: new DiskBudget(await diskLimit(run), run.signal),
    slots: { fetch: pLimit(concurrency), pack: pLimit(Math.min(concurrency, packsAtOnce)), send: pLimit(concurrency) },
    throttles: { fetch: throttle(), send: throttle() },
    isShared: isUnlimited && run.context.ledger.dialect === 'postgres',
  }
}

async function* leftoversFirst(run: MovingRun): AsyncGenerator<Item> {
  const leftovers = await adoptLeftovers(run)
  const taken = new Set<number>()
  for (const root of leftovers) {
    for await (const item of run.items.read({ root }))
      if (!taken.has(item.position) && taken.add(item.position)) yield item
  }
  for await (const item of run.items.read({ state: 'waiting' })) if (!taken.has(item.position)) yield item
}

/** Writes each want some way ahead of this process's own work, so that the fleet's workers find plenty to do. */
async function* wantingAhead(
  run: MovingRun,
  items: AsyncIterable<Item>,
  wantedAhead: Set<number>,
): AsyncGenerator<Item> {
  const { context, request, targets, signal } = run
  const ahead: Item[] = []
  for await (const item of items) {
    signal.throwIfAborted()
    const live = targets.filter((target) => !target.stopped)
    const held = await Promise.all(live.map((target) => target.has(item, false).catch(() => true)))
    if (held.includes(false)) {
      wantedAhead.add(item.position)
      const to = live.map(({ name }) => name)
      await context.pins.want(parseCid(item.cid), {
        name: item.name,
        to,
        content: { from: 'elsewhere', provider: request.from },
      })
    }
    if (ahead.push(item) > wantsAhead) yield ahead.shift() as Item
  }
  yield* ahead
}

export async function transfer(started: Run, onEnded: (item: Item) => void): Promise<void> {
  const run = await withLimits(started)
  const { items, tally, signal, request } = run
  const moving = pLimit(2 * request.concurrency)
  const wantedAhead = new Set<number>()
  /** The latest move of each root, since one root under several names is moved once. */
  const latest = new Map<string, Promise<unknown>>()

  function end(item: Item, wasThere: boolean): void {
    tally.ended(item, wasThere && !wantedAhead.has(item.position))
    wantedAhead.delete(item.position)
    onEnded(item)
  }

  async function moveInTurn(item: Item): Promise<Move> {
    const leave = await new Promise<() => void>((entered) => moving(() => new Promise<void>(entered)))
    try {
      signal.throwIfAborted()
      const move = new Move(run, item, leave)
      await move.run()
      return move
    } catch (error) {
      run.stop(error)
      throw error
    } finally {
      leave()
    }
  }

  /** Gives how many arrived, and how many may yet. */
  async function pass(source: AsyncIterable<Item>): Promise<{ arrived: number; retryable: number }> {
    const counts = { arrived: 0, retryable: 0 }
    await eachAtOnce(source, 2 * request.concurrency + mostUnconfirmed, async (item) => {
      const key = item.root || `child:${item.position}`
      const moved = (latest.get(key) ?? Promise.resolve()).then(() => moveInTurn(item))
      latest.set(key, moved)
      const { wasThere } = await moved.finally(() => latest.get(key) === moved && latest.delete(key))
      await items.save(item)
      if (item.state === 'arrived') counts.arrived++
      if (item.retryable) counts.retryable++
      else end(item, wasThere)
    })
    return counts
  }

  const first = leftoversFirst(run)
  let counts = await pass(run.isShared ? wantingAhead(run, first, wantedAhead) : first)
  for (let isFirst = true; counts.retryable > 0 && (isFirst || counts.arrived > 0); isFirst = false) {
    counts = await pass(items.read({ retryable: 1 }))
  }
  if (counts.retryable > 0) for await (const item of items.read({ retryable: 1 })) end(item, false)
}
