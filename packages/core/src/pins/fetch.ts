// Brings in the content of a pin that was asked for by CID.

import { isLocked } from '../ledger/locks.ts'
import type { PinRow } from '../ledger/tables/pins.ts'
import type { Chore } from '../ledger/work/chore.ts'
import { nextTry } from '../net/retry.ts'
import { roundPolicy } from '../providers/policy.ts'
import { untilItHappens } from '../util/abort.ts'
import { parseCid } from '../util/cid.ts'
import { toCarpinError } from '../util/errors.ts'
import { bringContent } from './content.ts'
import type { ReconcilerContext } from './context.ts'
import { findPin } from './queries.ts'
import { NoRoomYet, turnLockPrefix, withoutQuota } from './quota.ts'
import { changeRoot } from './records.ts'
import { type SettleOptions, Superseded } from './round.ts'
import { noError } from './state.ts'
import { assertWithinSize, revive } from './want.ts'

const fetchesAtOnce = 8
const lockPrefix = 'fetch:'

/** A caller waits, and gets one round. The chore comes back for more. */
type Runner = 'caller' | 'chore'

/** False if the pin had no fetch to make. */
export async function fetchContent(context: ReconcilerContext, id: string, options: SettleOptions): Promise<boolean> {
  if (((await findPin(context.ledger.db, id))?.fetch_at ?? null) === null) return false
  const fetch = (signal: AbortSignal): Promise<void> => fetchWhileWanted(context, id, { ...options, signal }, 'caller')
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
        .where(({ not }) => not(isLocked(turnLockPrefix, 'pins.owner')))
        .orderBy('fetch_at')
        .limit(limit)
        .execute()
      return rows.map((row) => row.id)
    },
    async run(id, stop) {
      const fetch = (signal: AbortSignal): Promise<void> => fetchWhileWanted(context, id, { signal }, 'chore')
      await locks.ifFree(lockPrefix + id, fetch, { signal: stop })
    },
  }
}

/** Ends quietly if the pin is removed meanwhile. */
async function fetchWhileWanted(
  context: ReconcilerContext,
  id: string,
  options: SettleOptions,
  runner: Runner,
): Promise<void> {
  const isUnpinned = async (): Promise<boolean> => !(await findPin(context.ledger.db, id))
  const fetch = (signal: AbortSignal): Promise<void> => fetchOnce(context, id, { ...options, signal }, runner)
  await untilItHappens(isUnpinned, () => new Superseded(), [options.signal], fetch).catch((error: unknown) => {
    if (!(error instanceof Superseded)) throw error
  })
}

/** Gives up once its rounds have failed, or one has for a cause that waiting will not cure. */
async function fetchOnce(
  context: ReconcilerContext,
  id: string,
  { signal, onProgress, fetch }: SettleOptions,
  runner: Runner,
): Promise<void> {
  const pin = await findPin(context.ledger.db, id)
  if (!pin || pin.fetch_at === null) return
  const maxSize = pin.max_size ?? undefined
  const failures = pin.fetch_failures + 1
  const policy = { ...roundPolicy(context.policy), attempts: runner === 'chore' ? context.policy.attempts : 1 }
  const nextRound = (error: unknown): number | null => nextTry(policy, failures, toCarpinError(error)) ?? null
  try {
    await (context.quota?.fetch ?? withoutQuota)({
      owner: pin.owner,
      root: pin.root,
      maxSize,
      signal,
      waits: runner === 'caller',
      bring: (limits) => bringContent(context, parseCid(pin.cid), { ...fetch, signal, onProgress, ...limits }),
      async record(car, reservation) {
        try {
          assertWithinSize(car.record, maxSize)
          await finish(context, pin, { fetch_at: null, ...noError }, { size: car.record.size, reservation })
        } finally {
          await car.release()
        }
      },
      resumesAfter: (error) => signal?.aborted === true || nextRound(error) !== null,
    })
  } catch (thrown) {
    signal?.throwIfAborted()
    // It is still due.
    if (thrown instanceof NoRoomYet) return
    const error = toCarpinError(thrown)
    await finish(context, pin, {
      fetch_at: nextRound(error),
      fetch_failures: failures,
      error: error.message.replaceAll('\0', ''),
      error_code: error.code,
    })
  }
}

function finish(
  context: ReconcilerContext,
  { id, root, error }: PinRow,
  changes: Partial<PinRow>,
  content?: { size: number; reservation: string | undefined },
): Promise<void> {
  return changeRoot(context, root, async (change) => {
    const pin = await change.db.updateTable('pins').set(changes).where('id', '=', id).returningAll().executeTakeFirst()
    if (!pin) return
    if (pin.error !== error) await context.quota?.weigh(pin, change.db)
    if (content) await context.quota?.charge({ owner: pin.owner, root, ...content }, change.db)
    await (pin.error === null ? revive(context, change, pin) : change.refreshPin(pin, await change.wantsOf(id)))
  })
}
