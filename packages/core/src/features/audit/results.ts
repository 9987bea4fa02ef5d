import type { CID } from 'multiformats/cid'
import type { Database, Ledger } from '../../ledger/ledger.ts'
import type { AuditRow } from '../../ledger/tables/audit.ts'
import { upsert } from '../../ledger/upsert.ts'
import { hasSameCopy, isWanted } from '../../pins/queries.ts'
import { readTallies } from '../../pins/tally.ts'
import { rootKey } from '../../util/cid.ts'
import type { CopyAudit, Verdict } from './types.ts'

const pageSize = 500

function toCopyAudit({ provider, audited_at, reason, ...row }: AuditRow): CopyAudit {
  const time = new Date(audited_at).toISOString()
  return { ...row, ...(provider && { provider }), time, ...(reason !== null && { reason }) }
}

export async function saveAudit(db: Database, audit: CopyAudit): Promise<void> {
  const { root, provider = '', time, reason, ...found } = audit
  await upsert(db, 'audits', { root, provider }, { ...found, audited_at: Date.parse(time), reason: reason ?? null })
}

/** A result is left out once its copy is gone, or has been sent again since. */
export async function* listAudits(db: Database, cids?: (CID | string)[]): AsyncGenerator<CopyAudit> {
  const current = db
    .selectFrom('audits')
    .selectAll('audits')
    .leftJoin('roots', 'roots.root', 'audits.root')
    .where((row) =>
      row.or([
        row.and([
          row('audits.provider', '=', ''),
          row.or([
            row.and([row('roots.stored', '=', 1), row('verdict', '!=', 'lost')]),
            row.and([
              row('verdict', '=', 'lost'),
              row.or([row('roots.loss', 'is not', null), row(row.fn.coalesce('roots.stored', row.lit(0)), '=', 0)]),
            ]),
          ]),
        ]),
        hasSameCopy('audits', 'audited_at'),
      ]),
    )
    .orderBy('audits.root')
    .orderBy('audits.provider')

  const roots = cids && [...new Set(cids.map(rootKey))].sort()
  for (let start = 0; roots && start < roots.length; start += pageSize) {
    yield* (await current.where('audits.root', 'in', roots.slice(start, start + pageSize)).execute()).map(toCopyAudit)
  }
  for (let after = { root: '', provider: '' }; !roots; ) {
    const rows = await current
      .where((row) => row(row.refTuple('audits.root', 'audits.provider'), '>', row.tuple(after.root, after.provider)))
      .limit(pageSize)
      .execute()
    yield* rows.map(toCopyAudit)
    if (rows.length < pageSize) return
    after = rows.at(-1) as AuditRow
  }
}

/** The copies at one provider whose latest audit had one verdict. Times are RFC 3339. */
export interface VerdictTotal {
  provider: string
  verdict: Verdict
  copies: number
  oldest: string
  newest: string
}

export async function sumVerdicts(ledger: Ledger): Promise<VerdictTotal[]> {
  const sums = new Map<string, Pick<VerdictTotal, 'provider' | 'verdict' | 'copies'>>()
  for (const { copies, roots } of await readTallies(ledger)) {
    for (const { provider, verdict } of copies) {
      const key = `${verdict} ${provider}`
      if (verdict) sums.set(key, { provider, verdict, copies: (sums.get(key)?.copies ?? 0) + roots })
    }
  }
  const totals: VerdictTotal[] = []
  for (const sum of sums.values()) {
    const audits = ledger.db
      .selectFrom('audits')
      .select('audited_at')
      .where('provider', '=', sum.provider)
      .where('verdict', '=', sum.verdict)
      .where(hasSameCopy('audits', 'audited_at'))
      .limit(1)
    const timeOfFirst = async (order: 'asc' | 'desc'): Promise<string | undefined> => {
      const first = await audits.orderBy('audited_at', order).executeTakeFirst()
      return first && new Date(first.audited_at).toISOString()
    }
    const [oldest, newest] = [await timeOfFirst('asc'), await timeOfFirst('desc')]
    if (oldest && newest) totals.push({ ...sum, oldest, newest })
  }
  return totals
}

/** Wanted CARs that the store has lost. */
export async function countLostCars(db: Database): Promise<number> {
  const lost = db.selectFrom('roots').where('loss', 'is not', null).where(isWanted)
  return (await lost.select(({ fn }) => fn.countAll<number>().as('count')).executeTakeFirstOrThrow()).count
}
