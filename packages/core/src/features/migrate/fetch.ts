// Brings one DAG into the store without passing the disk limit.

import { bringContent } from '../../pins/content.ts'
import type { FetchOptions } from '../../read/retriever.ts'
import type { HeldCar, StagingOptions } from '../../store/store.ts'
import { parseCid } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import { overDisk } from './disk.ts'
import { discardStaging } from './reclaim.ts'
import type { Item } from './records.ts'
import { type MovingRun, sourcesOf } from './run.ts'
import type { Meter } from './tally.ts'
import type { Target } from './target.ts'

/** A DAG that repeats blocks is smaller than it claims, so one that claims too much gets this far to show it. */
const benefitOfDoubt = 64 * 2 ** 20
/** What is claimed for a DAG of unknown size, until its root block tells. */
const firstClaim = 2 ** 20
/** Less than this is fetched again from its start, which keeps the blocks in order. */
const worthResuming = 16 * 2 ** 20

/** A CAR is longer than its blocks by their CIDs. */
export const withOverhead = (size: number): number => Math.ceil(size * 1.01) + 1024

/** The fetch has stopped, to wait in turn for this much disk. */
class NeedsRoom extends CarpinError {
  readonly bytes: number
  readonly toReorder: boolean

  constructor(bytes: number, toReorder: boolean) {
    super('no_space', 'The fetch is waiting for disk')
    this.bytes = bytes
    this.toReorder = toReorder
  }
}

/** On return the CAR counts as active in the budget. After a failure, what was fetched stays until its room is wanted. */
export async function fetchItem(run: MovingRun, item: Item, targets: Target[], meter: Meter): Promise<HeldCar> {
  const { context, disk, signal, tally } = run
  const { root } = item
  const maxCarSize = Math.max(...targets.map(({ provider }) => provider.limits?.maxCarSize ?? Infinity))
  const ceiling = Math.min(disk.max, maxCarSize)
  let staged = disk.heldBy(root)
  let isTooLarge = false

  const estimate = (): number => (item.size === null ? 0 : withOverhead(item.size))
  /** The room to hold for it, going by what it claims. */
  const expected = (): number => Math.min(disk.max, (item.size ?? 0) > ceiling ? benefitOfDoubt : estimate())

  function tooLarge(bytes: number): CarpinError {
    isTooLarge = true
    const size = estimate() > bytes ? `about ${formatSize(estimate())}` : `at least ${formatSize(bytes)}`
    if (ceiling === disk.max) return overDisk(size, disk.max)
    const names = targets.map(({ name }) => name).join(', ')
    return new CarpinError('limit_exceeded', `It is ${size}, over the limit of ${formatSize(ceiling)} at ${names}`, {
      hint: 'Use another provider for it',
    })
  }

  const options: FetchOptions & StagingOptions = {
    signal,
    providers: sourcesOf(run),
    throttle(bytes) {
      meter.fetched(bytes)
      return run.throttles.fetch?.(bytes)
    },
    onProgress({ total }) {
      if (total !== undefined && total !== item.size && item.size === null) tally.resize(item, Math.min(total, 2 ** 50))
    },
    beforeGrowth(bytes, cause) {
      if (cause === 'reorder') {
        if (!disk.tryGrow(root, bytes)) throw new NeedsRoom(bytes, true)
        return
      }
      if (bytes > ceiling || (bytes > benefitOfDoubt && (item.size ?? 0) > ceiling)) throw tooLarge(bytes)
      // One that has outgrown its claim asks for plenty, so that it has to stop only a few times.
      const [needs, asks] = bytes > expected() ? [bytes, 4 * bytes] : [expected(), expected()]
      if (!disk.tryGrow(root, needs)) throw new NeedsRoom(asks, false)
      staged = bytes
    },
  }

  const discard = async (): Promise<boolean> => {
    await discardStaging(run, item.cid)
    staged = 0
    return true
  }
  let claim = Math.max(staged, expected() || Math.min(firstClaim, disk.max / (2 * run.request.concurrency)))
  for (let startedOver = false; ; ) {
    await disk.claim(root, Math.ceil(claim))
    try {
      const car = await bringContent(context, parseCid(item.cid), options)
      disk.use(root, car.size)
      return car
    } catch (error) {
      const pause = error instanceof NeedsRoom ? error : undefined
      claim = pause?.bytes ?? 0
      // Blocks that came out of order are put in order in a second file. From one source, whole, they may not be.
      const cannotReorder = pause?.toReorder === true && claim > disk.max
      const isBetterRestarted = pause?.toReorder === false && (staged < worthResuming || 2 * claim > disk.max)
      if (isTooLarge || cannotReorder || isBetterRestarted) await discard().catch(() => {})
      disk.rest(root, staged, pause ? 'paused' : 'spent', discard)
      if (!pause) throw error
      if (cannotReorder && startedOver) throw overDisk(`${formatSize(claim)}, to put its blocks in order,`, disk.max)
      if (cannotReorder) [claim, startedOver] = [claim / 2, true]
    }
  }
}
