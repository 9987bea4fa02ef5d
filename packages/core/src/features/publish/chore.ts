// Background work puts IPNS records again, since the network forgets them.
import type { Chore } from '../../ledger/work/chore.ts'
import { nextTry } from '../../net/retry.ts'
import { policyFrom, roundPolicy } from '../../providers/policy.ts'
import { toCarpinError } from '../../util/errors.ts'
import type { Publishing } from './publisher.ts'
import { findRecord, namesLock, putOff, saveRecord } from './records.ts'
import type { PublishContext } from './settings.ts'

/** Shared among the processes whose background work puts records again. */
const upkeepLock = 'publish:upkeep'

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

async function putAgain(publishing: Publishing, label: string, signal: AbortSignal): Promise<void> {
  const { ledger, options, notify } = publishing.context
  const row = await findRecord(ledger.db, label)
  if (!row || row.due_at === null || row.due_at > Date.now()) return
  try {
    const publisher = await (await import('./open.ts')).openPublisher(publishing, label)
    const outcome = await publisher.upkeep?.putAgain(signal)
    if (outcome?.pointer) await saveRecord(ledger.db, label, publisher, outcome.pointer)
    if (outcome?.shortfall) throw outcome.shortfall
  } catch (error) {
    signal.throwIfAborted()
    const failures = row.failures + 1
    await putOff(
      ledger.db,
      label,
      failures,
      nextTry(roundPolicy(policyFrom(options)), failures, { retryable: true }) ?? 0,
    )
    if (failures === 1)
      notify({ level: 'warn', message: `Cannot put the record of ${label} again: ${toCarpinError(error).message}` })
  }
}

/** None without an `ipns` publisher. */
export function publishChores(publishing: Publishing): Chore[] {
  const { ledger } = publishing.context
  const labels = ipnsLabels(publishing.context)
  if (labels.length === 0) return []
  const chore: Chore = {
    kind: 'publish',
    concurrency: 1,
    async due() {
      const own = ledger.db.selectFrom('publications').select('publisher').where('publisher', 'in', labels)
      return (await own.where('due_at', '<=', Date.now()).execute()).map(({ publisher }) => publisher)
    },
    run: (label, signal) =>
      ledger.locks.holding(namesLock, (locked) => putAgain(publishing, label, locked), { signal }),
  }
  return [chore]
}
