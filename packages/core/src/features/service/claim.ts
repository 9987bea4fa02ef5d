import type { Ledger } from '../../ledger/ledger.ts'
import { withSignals } from '../../util/abort.ts'

/** Runs `work` unless a living process has the same work in hand. */
export async function ifUnclaimed(
  { locks }: Ledger,
  name: string,
  stop: AbortSignal,
  work: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const lock = await locks.tryAcquire(name)
  if (lock) await withSignals([stop, lock.signal], work).finally(() => lock.release())
}
