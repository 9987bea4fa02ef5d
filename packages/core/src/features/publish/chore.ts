// Background work puts IPNS records again, since the network forgets them.
import type { Chore } from '../../ledger/work/chore.ts'
import { nextTry } from '../../net/retry.ts'
import { policyFrom, roundPolicy } from '../../providers/policy.ts'
import { hasCode, toCarpinError } from '../../util/errors.ts'
import type { Publishing } from './publisher.ts'
import { findRecord, namesLock, putOff, saveRecord } from './records.ts'
import type { PublishContext } from './settings.ts'

/** Shared among the processes whose background work puts records again. */
const upkeepLock = 'publish:upkeep'

const lookAgainMs = 3_600_000

const ipnsLabels = ({ options }: PublishContext): string[] =>
  Object.entries(options.publishers ?? {}).flatMap(([label, { type }]) => (type === 'ipns' ? label : []))

export async function isKeptUp({ ledger }: PublishContext): Promise<boolean> {
  return (await ledger.locks.ifFree(upkeepLock, async () => false)) ?? true
}

/** Runs background work, so that `isKeptUp` can tell. */
export async function keepingUp(context: PublishContext, work: () => Promise<void>): Promise<void> {
  const lock =
    ipnsLabels(context).length > 0 ? await context.ledger.locks.acquire(upkeepLock, { shared: true }) : undefined
  await work().finally(() => lock?.release())
}

/** It also takes up a name that only other homes have published. */
async function putAgain(publishing: Publishing, label: string, signal: AbortSignal): Promise<void> {
  const { ledger, options, notify } = publishing.context
  const row = await findRecord(ledger.db, label)
  if (row && (row.due_at ?? 0) > Date.now()) return
  try {
    const publisher = await (await import('./open.ts')).openPublisher(publishing, label)
    const outcome = await publisher.upkeep?.putAgain(signal)
    if (outcome?.pointer) await saveRecord(ledger.db, label, publisher, outcome.pointer)
    if (outcome?.shortfall) throw outcome.shortfall
  } catch (error) {
    signal.throwIfAborted()
    // A name that has no key here, or no record yet, needs no upkeep.
    if (!row && hasCode(error, 'invalid_config', 'not_found')) return
    const failures = (row?.failures ?? 0) + 1
    const dueAt = nextTry(roundPolicy(policyFrom(options)), failures, { retryable: true }) ?? 0
    await putOff(ledger.db, label, failures, dueAt)
    const message = `Cannot put the record of ${label} again: ${toCarpinError(error).message}`
    if (failures === 1) notify({ level: 'warn', message })
  }
}

/** None without an `ipns` publisher. */
export function publishChores(publishing: Publishing): Chore[] {
  const { ledger } = publishing.context
  const labels = ipnsLabels(publishing.context)
  if (labels.length === 0) return []
  /** When to look for a name that the ledger has no record of. */
  const lookAt = new Map<string, number>()
  const chore: Chore = {
    kind: 'publish',
    concurrency: 1,
    async due() {
      const rows = await ledger.db.selectFrom('publications').select(['publisher', 'due_at']).execute()
      const dueAt = (label: string): number =>
        rows.find(({ publisher }) => publisher === label)?.due_at ?? lookAt.get(label) ?? 0
      return labels.filter((label) => dueAt(label) <= Date.now())
    },
    run(label, signal) {
      lookAt.set(label, Date.now() + lookAgainMs)
      return ledger.locks.holding(namesLock, (locked) => putAgain(publishing, label, locked), { signal })
    },
  }
  return [chore]
}
