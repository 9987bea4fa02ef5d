// The smaller CAR that a provider is offered when it holds a root much like the one that it is sent.
import { type SqlBool, sql } from 'kysely'
import type { ByteRange, Car } from '../format/car/types.ts'
import { damage } from '../ledger/tables/pins.ts'
import type { PartialCar } from '../providers/provider.ts'
import { type BaseFilter, type Difference, findDifference } from '../store/difference.ts'
import { findCopy } from './queries.ts'
import type { Round } from './round.ts'
import { doubtCondition } from './standing.ts'

/** To save less is not worth the requests that make sure of the base. */
const leastSaving = 256 * 1024

export async function differenceFor({ context, copy }: Round, car: Car): Promise<PartialCar | undefined> {
  if (car.size <= leastSaving || car.blocks < 3) return undefined
  const { db } = context.ledger
  const isIntactThere = sql`copies.provider = ${copy.provider} and copies.state = 'pinned' and copies.damaged = ${damage.none}`
  const { rows: intact } = await sql`select 1 from copies where ${isIntactThere} limit 1`.execute(db)
  if (intact.length === 0) return undefined

  const doubt = (await doubtCondition(context)) ?? sql`false`
  const mayBeBase: BaseFilter = (column) =>
    sql<SqlBool>`exists (select 1 from copies where copies.root = ${sql.ref(column)} and ${isIntactThere} and not ${doubt})`
  const difference = await findDifference(context.store.parts, car.root, mayBeBase)
  if (!difference || car.size - difference.size < leastSaving) return undefined
  const base = await findCopy(db, difference.base, copy.provider)
  const { size, blocks, ranges } = difference
  return base && { base: base.cid, root: car.root, size, blocks, read: (range) => readRanges(car, ranges, range) }
}

/** Streams a part of what these ranges of the CAR make end to end. */
async function* readRanges(
  car: Car,
  ranges: Difference['ranges'],
  { start, end = Number.POSITIVE_INFINITY }: ByteRange = { start: 0 },
): AsyncGenerator<Uint8Array> {
  let position = 0
  for (const range of ranges) {
    const shift = range.start - position
    const part = { start: Math.max(range.start, start + shift), end: Math.min(range.end, end + shift) }
    if (part.start < part.end) yield* car.read(part)
    position += range.end - range.start
  }
}
