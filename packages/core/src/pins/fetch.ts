// Brings in the content of a pin that was asked for by CID.

import { isLocked } from '../ledger/locks.ts'
import type { PinRow } from '../ledger/tables/pins.ts'
import type { Chore } from '../ledger/work/chore.ts'
import { nextTry } from '../net/retry.ts'
import { roundPolicy } from '../providers/policy.ts'
import type { HeldCar } from '../store/store.ts'
import { untilItHappens } from '../util/abort.ts'
import { parseCid } from '../util/cid.ts'
import { toCarpinError } from '../util/errors.ts'
import { bringContent } from './content.ts'
import type { ReconcilerContext } from './context.ts'
import { findPin, pinsOf } from './queries.ts'
import { changeRoot } from './records.ts'
import { type SettleOptions, Superseded } from './round.ts'
import { noError } from './state.ts'
import { assertWithinSize, revive } from './want.ts'

const fetchesAtOnce = 8
const lockPrefix = 'fetch:'

/** False if the pin had no fetch to make. */
export async function fetchContent(context: ReconcilerContext, id: string, options: SettleOptions): Promise<boolean> {
  if (((await findPin(context.ledger.db, id))?.fetch_at ?? null) === null) return false
  const fetch = (signal: AbortSignal): Promise<void> => fetchWhileWanted(context, id, { ...options, signal }, 1)
  await context.ledger.locks.holding(lockPrefix + id, fetch, { signal: options.signal })
  return true
}

export function fetchChore(context: ReconcilerContext): Chore {
  const { db, locks } = context.ledger
  return {
    kind: 'fetch',
    concurrency: fetchesAtOnce,
    async due(limit) {
      const rows = await db
        .selectFrom('pins')
        .select('id')
        .where('fetch_at', '<=', Date.now())
        .where(({ not }) => not(isLocked(lockPrefix, 'pins.id')))
        .orderBy('fetch_at')
        .limit(limit)
        .execute()
      return rows.map((row) => row.id)
    },
    async run(id, stop) {
      const fetch = (signal: AbortSignal): Promise<void> =>
        fetchWhileWanted(context, id, { signal }, context.policy.attempts)
      await locks.ifFree(lockPrefix + id, fetch, { signal: stop })
    },
  }
}

/** Ends quietly if the pin is removed meanwhile. */
async function fetchWhileWanted(
  context: ReconcilerContext,
  id: string,
  options: SettleOptions,
  maxRounds: number,
): Promise<void> {
  const isUnpinned = async (): Promise<boolean> => !(await findPin(context.ledger.db, id))
  const fetch = (signal: AbortSignal): Promise<void> => fetchOnce(context, id, { ...options, signal }, maxRounds)
  await untilItHappens(isUnpinned, () => new Superseded(), [options.signal], fetch).catch((error: unknown) => {
    if (!(error instanceof Superseded)) throw error
  })
}

/** Gives up once `maxRounds` rounds have failed, or one has for a cause that waiting will not cure. */
async function fetchOnce(
  context: ReconcilerContext,
  id: string,
  options: SettleOptions,
  maxRounds: number,
): Promise<void> {
  const pin = await findPin(context.ledger.db, id)
  if (!pin || pin.fetch_at === null) return
  let car: HeldCar | undefined
  let room: number | undefined
  try {
    room = await context.quota?.room(pin.owner, pin.root)
    car = await bringContent(context, parseCid(pin.cid), {
      ...options.fetch,
      signal: options.signal,
      onProgress: options.onProgress,
      maxSize: pin.max_size === null ? room : Math.min(pin.max_size, room ?? pin.max_size),
    })
    assertWithinSize(car.record, pin.max_size ?? undefined)
    await finish(context, pin, { fetch_at: null, ...noError }, car.record.size)
  } catch (thrown) {
    options.signal?.throwIfAborted()
    const error = toCarpinError(thrown)
    const failures = pin.fetch_failures + 1
    const fetch_at = nextTry({ ...roundPolicy(context.policy), attempts: maxRounds }, failures, error) ?? null
    if (room !== undefined || error.code === 'quota_exceeded')
      await settleStaging(context, pin, fetch_at !== null, options.signal)
    await finish(context, pin, {
      fetch_at,
      fetch_failures: failures,
      error: error.message.replaceAll('\0', ''),
      error_code: error.code,
    })
  } finally {
    await car?.release()
  }
}

/** What a failed fetch has staged stays only for another round, and only if the owner's quota has room for it. */
async function settleStaging(
  { ledger, store, quota }: ReconcilerContext,
  { cid, root, owner }: PinRow,
  willRetry: boolean,
  signal: AbortSignal | undefined,
): Promise<void> {
  const staging = await store.openStaging(parseCid(cid), { signal })
  let stays = true
  try {
    const isHeld = await quota?.holdStaged(owner, root, willRetry ? staging.size : 0)
    if (willRetry && isHeld) return
    // The blocks may be somebody else's too, or all that is left of a damaged CAR.
    const isShared = (await pinsOf(ledger.db, root)).some((pin) => pin.owner !== owner)
    stays = isShared || (await store.describe(parseCid(cid))) !== undefined
  } finally {
    await (stays ? staging.close() : staging.discard())
  }
}

function finish(
  context: ReconcilerContext,
  { id, root }: PinRow,
  changes: Partial<PinRow>,
  size?: number,
): Promise<void> {
  return changeRoot(context, root, async (change) => {
    const pin = await change.db.updateTable('pins').set(changes).where('id', '=', id).returningAll().executeTakeFirst()
    if (!pin) return
    if (size !== undefined) await context.quota?.charge({ owner: pin.owner, root, size }, change.db)
    await (pin.error === null ? revive(context, change, pin) : change.refreshPin(pin, await change.wantsOf(id)))
  })
}
