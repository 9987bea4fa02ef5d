// Copies that a provider has yet to take or to let go of, for whoever watches it.
import type { Database } from '../ledger/ledger.ts'
import type { PinsContext } from './context.ts'
import type { CopyState } from './pin.ts'
import { namesWithCopies } from './standing.ts'

const unfinished: CopyState[] = ['queued', 'sending', 'accepted', 'removing']

export interface Backlog {
  provider: string
  state: CopyState
  copies: number
  /** RFC 3339: when the one that has waited longest entered this state. */
  since: string
  /** How many of them failed at the last try, and one of their errors. */
  troubled: number
  error?: string | undefined
}

/** By provider and state: of every root, or of this one. */
export async function sumBacklog(db: Database, root?: string): Promise<Backlog[]> {
  const copies = db.selectFrom('copies').where('state', 'in', unfinished)
  // With the providers named, their index of states leads straight to these few.
  const chosen =
    root === undefined
      ? copies.where('provider', 'in', ['', ...(await namesWithCopies(db))])
      : copies.where('root', '=', root)
  const rows = await chosen
    .select(({ fn }) => [
      'provider',
      'state',
      fn.countAll<number>().as('copies'),
      fn.min('updated_at').as('since'),
      fn.count<number>('error').as('troubled'),
      fn.max('error').as('error'),
    ])
    .groupBy(['provider', 'state'])
    .execute()
  return rows.map((row) => ({ ...row, since: new Date(row.since).toISOString(), error: row.error ?? undefined }))
}

/** Leaves to background work each removal that failed, at this provider or at any. No wanted copy is touched. */
export async function retryRefusedRemovals({ ledger, pins }: PinsContext, provider?: string): Promise<void> {
  const failed = ledger.db.selectFrom('copies').where('state', '=', 'removing').where('error', 'is not', null)
  const chosen = provider === undefined ? failed : failed.where('provider', '=', provider)
  for (const copy of await chosen.select(['root', 'provider']).execute()) {
    await pins.finishRemovals(copy.root, { providers: [copy.provider], wait: false })
  }
}
