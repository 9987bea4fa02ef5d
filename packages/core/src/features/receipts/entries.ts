import type { Database } from '../../ledger/ledger.ts'
import type { Pin } from '../../pins/pin.ts'
import { rootKey } from '../../util/cid.ts'
import type { Context } from '../context.ts'
import type { ManifestAudit, ManifestEntry } from './types.ts'

/** Marks the pins of the chain itself, and holds the anchor. */
export const chainMetaKey = 'carpin-receipts'
const batchSize = 500

async function entriesOf(db: Database, pins: Pin[]): Promise<ManifestEntry[]> {
  if (pins.length === 0) return []
  const roots = pins.map(({ cid }) => rootKey(cid))
  const audits = new Map<string, { audit: ManifestAudit }>()
  for (const row of await db.selectFrom('audits').selectAll().where('root', 'in', roots).execute()) {
    const audit = { verdict: row.verdict, date: new Date(row.audited_at).toISOString(), checked: row.sampled }
    audits.set(`${row.root} ${row.provider}`, { audit })
  }
  return pins.map(({ name, cid, size, state, stored, copies }, index) => {
    const auditAt = (provider: string): { audit: ManifestAudit } | undefined =>
      audits.get(`${roots[index]} ${provider}`)
    const audited = copies.map(({ provider, state }) => ({ provider, state, ...auditAt(provider) }))
    // The store's audit has no provider, and says nothing of a CAR that has since been evicted.
    return { name, root: cid, size, state, stored, ...(stored && auditAt('')), copies: audited }
  })
}

/** What the ledger says of each pin, newest first. */
export async function* manifestEntries(
  { pins, ledger }: Context,
  owner: string | undefined,
  signal: AbortSignal,
): AsyncGenerator<ManifestEntry> {
  const batch: Pin[] = []
  for await (const pin of pins.list({ owner })) {
    signal.throwIfAborted()
    if (pin.meta[chainMetaKey] === undefined) batch.push(pin)
    if (batch.length === batchSize) yield* await entriesOf(ledger.db, batch.splice(0))
  }
  yield* await entriesOf(ledger.db, batch)
}
