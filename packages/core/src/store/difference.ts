// What a root has that its nearest relative lacks. It goes by indexes alone, so neither has to be stored.
import { type RawBuilder, type SqlBool, sql } from 'kysely'
import type { CID } from 'multiformats/cid'
import { sectionLength } from '../format/car/encode.ts'
import { rootKey } from '../util/cid.ts'
import { spreadPrefixes } from './borrow.ts'
import { blockList, blocksLacking } from './lookup.ts'
import type { StoreParts } from './parts.ts'
import { findRow } from './records.ts'
import { withAnyIndex } from './remove.ts'
import type { ListedBlock } from './store.ts'

/** Says in SQL whether the root in this column may be the base. */
export type BaseFilter = (column: string) => RawBuilder<SqlBool>

export interface Difference {
  /** The base's key. */
  base: string
  /** Of the root's CAR, in order. Together they make a CAR of the root's block and at least one other. */
  ranges: { start: number; end: number }[]
  size: number
  blocks: number
}

const basesToCompare = 3

export async function findDifference(
  parts: StoreParts,
  root: CID,
  mayBeBase: BaseFilter,
): Promise<Difference | undefined> {
  let best: Difference | undefined
  for (const base of await nearestRoots(parts, rootKey(root), mayBeBase)) {
    const difference = await differenceFrom(parts, root, base)
    if (difference && (!best || difference.size < best.size)) best = difference
  }
  return best
}

/** By a sample of the root's blocks. Of a file's borrowers it takes the latest few, so more versions cost no more. */
async function nearestRoots(parts: StoreParts, key: string, mayBeBase: BaseFilter): Promise<string[]> {
  const row = await findRow(parts.ledger, key)
  const prefixes = row && (await withAnyIndex(parts, row, spreadPrefixes))
  if (!prefixes?.length) return []
  const { rows } = await sql<{ root: string }>`with hits as (
      select tag, count(*) as blocks from (select tag from locator where prefix in (${sql.join(prefixes)}) limit 8192) as found
      group by tag),
    holders as (
      select roots.root, hits.blocks, used_at from hits cross join roots
      where roots.tag = hits.tag and ${mayBeBase('roots.root')}
      union all select roots.root, hits.blocks, used_at from hits cross join roots where roots.root in (
        select loans.root from loans where loans.tag = hits.tag and ${mayBeBase('loans.root')}
        order by made_at desc limit ${basesToCompare}))
    select root from holders where root != ${key} group by root order by sum(blocks) desc, max(used_at) desc
    limit ${basesToCompare}`.execute(parts.ledger.db)
  return rows.map(({ root }) => root)
}

async function differenceFrom(parts: StoreParts, root: CID, base: string): Promise<Difference | undefined> {
  const lacking = await blocksLacking(parts, root, base)
  const list = lacking && (await blockList(parts, root))
  if (!list) return undefined
  const isBelowRoot = ({ offset }: ListedBlock): boolean => offset !== list.root.offset
  const blocks = lacking.filter(isBelowRoot)
  try {
    // Some services take a root that has links and comes alone for a mistake.
    for (let number = 0; blocks.length === 0 && number < list.count; number++) {
      blocks.push(...[await list.at(number)].filter(isBelowRoot))
    }
  } finally {
    await list.close()
  }

  let last = { start: 0, end: list.root.offset + list.root.length }
  const ranges = [last]
  for (const { cid, offset, length } of blocks) {
    const end = offset + length
    const start = end - sectionLength(cid, length)
    if (start === last.end) last.end = end
    else {
      last = { start, end }
      ranges.push(last)
    }
  }
  const size = ranges.reduce((sum, { start, end }) => sum + end - start, 0)
  return { base, ranges, size, blocks: blocks.length + 1 }
}
