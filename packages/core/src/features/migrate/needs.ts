import { damage } from '../../ledger/tables/pins.ts'
import { assertWithinLimits } from '../../pins/send.ts'
import { type CarpinError, toCarpinError } from '../../util/errors.ts'
import type { Item } from './records.ts'
import type { Run } from './run.ts'
import type { Target } from './target.ts'

/** Where one pin stands at each target, before any of it is fetched. */
export interface Needs {
  /** Targets that it has to be sent to. */
  lacking: Target[]
  /** Targets that have confirmed it to an earlier run, and still have it. */
  confirmed: Set<Target>
  /** Targets that it cannot be sent to, and why. */
  blocked: Map<Target, CarpinError>
}

export async function findNeeds({ context, request, targets, signal, tally }: Run, item: Item): Promise<Needs> {
  const needs: Needs = { lacking: [], confirmed: new Set(), blocked: new Map() }
  const record = await context.store.describe(item.root)
  if (record) tally.resize(item, record.size)
  const copies = await context.ledger.db
    .selectFrom('copies')
    .select(['provider', 'state', 'sent', 'damaged'])
    .where('root', '=', item.root)
    .execute()

  const consider = async (target: Target): Promise<void> => {
    await target.ready()
    const copy = copies.find(({ provider }) => provider === target.name)
    const isPinned = copy?.state === 'pinned'
    try {
      const has = target.stopped
        ? isPinned
        : copy?.damaged !== damage.found && (await target.has(item, isPinned || copy?.sent === 1))
      if (has && isPinned) needs.confirmed.add(target)
      if (has) return
    } catch (thrown) {
      signal.throwIfAborted()
      const error = toCarpinError(thrown)
      target.note({ state: 'failed', error: error.message, errorCode: error.code })
      // An outage does not undo what was confirmed.
      return void (isPinned ? needs.confirmed.add(target) : needs.blocked.set(target, error))
    }
    if (isPinned && !request.dryRun) {
      // Otherwise the old record would count as its arrival, should the target not answer a second time.
      const reason = `${target.name} no longer has it pinned`
      await context.pins.markCopy(item.root, target.name, { state: 'lost', absent: true, reason })
    }
    try {
      if (target.stopped) throw target.stopped
      if (record && target.provider.put) assertWithinLimits(target.name, target.provider.limits, record)
      needs.lacking.push(target)
    } catch (error) {
      needs.blocked.set(target, toCarpinError(error))
    }
  }
  await Promise.all(targets.map(consider))
  return needs
}
