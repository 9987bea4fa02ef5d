// Audits one place, and records what it found.

import type { CopyRow } from '../../ledger/tables/pins.ts'
import { toCarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import { type ChallengeOptions, challenge, type Finding } from './challenge.ts'
import { saveAudit } from './results.ts'
import type { CopyAudit } from './types.ts'

export function copiesOf({ ledger }: Context, root: string): Promise<CopyRow[]> {
  return ledger.db.selectFrom('copies').selectAll().where('root', '=', root).orderBy('provider').execute()
}

async function recorded(context: Context, audit: Omit<CopyAudit, 'time'>): Promise<CopyAudit> {
  const { reason, ...rest } = audit
  const timed = { ...rest, time: new Date().toISOString(), ...(reason && { reason: reason.replaceAll('\0', '') }) }
  await saveAudit(context.ledger.db, timed)
  return timed
}

export async function inspectCopy(context: Context, copy: CopyRow, options: ChallengeOptions): Promise<CopyAudit> {
  const { root, provider } = copy
  // A sample could miss the blocks that an earlier audit found missing.
  const found = await challenge(context, copy, copy.damaged ? { ...options, sample: Infinity } : options)
  const stillDamaged = copy.damaged && found.verdict === 'claimed'
  const { verdict, reason, tally }: Finding = stillDamaged
    ? { verdict: 'lost', reason: copy.error ?? undefined }
    : found

  // What was found is out of date if the copy has been sent again in the meantime.
  const now = (await copiesOf(context, root)).find((row) => row.provider === provider)
  if (now?.state === copy.state && (now.pinned_at === copy.pinned_at || now.due_at !== null) && !stillDamaged) {
    if (verdict === 'lost') {
      const absent = found.absent && !copy.damaged
      await context.pins.markCopy(root, provider, { state: 'lost', reason: reason ?? '', absent })
    } else if (verdict !== 'unreachable' && !found.pending)
      await context.pins.markCopy(root, provider, { state: 'pinned' })
  }
  const blocks = (await context.store.describe(root))?.blocks ?? (tally?.exhaustive ? tally.sampled : 0)
  const counts = { blocks, sampled: tally?.sampled ?? 0, missing: tally?.missing ?? 0 }
  return recorded(context, { root, provider, verdict, ...counts, reason })
}

/** Undefined where the store does not have the CAR, which is a loss only if it is `needed`. */
export async function inspectStore(
  context: Context,
  root: string,
  needed: boolean,
  { sample, signal, onProgress }: ChallengeOptions,
): Promise<CopyAudit | undefined> {
  const { store, ledger } = context
  const base = { root, blocks: (await store.describe(root))?.blocks ?? 0, sampled: 0, missing: 0 }
  const check = await store
    .check(root, { sample: sample === Infinity ? undefined : sample, signal, onProgress })
    .catch((error: unknown) => ({ state: 'unreachable' as const, reason: toCarpinError(error).message }))
  signal.throwIfAborted()
  if (check.state === 'whole') return recorded(context, { ...base, verdict: 'held', sampled: check.blocks })
  if (check.state === 'unreachable') return recorded(context, { ...base, verdict: 'unreachable', reason: check.reason })
  if (check.state === 'damaged') return recorded(context, { ...base, verdict: 'lost', reason: check.reason })
  if (needed) return recorded(context, { ...base, verdict: 'lost', reason: 'the store does not have it' })
  await ledger.db.deleteFrom('audits').where('root', '=', root).where('provider', '=', '').execute()
  return undefined
}
