// What is shown of a pin: the ledger's record, less the copies that this process cannot vouch for. See `places.ts`.
import { type RawBuilder, sql } from 'kysely'
import type { Database, Ledger } from '../ledger/ledger.ts'
import type { CopyRow, PinRow, PinState } from '../ledger/tables/pins.ts'
import type { Places } from './places.ts'
import type { Condition } from './queries.ts'
import { type CountedPin, isConfirmed, isShort, providersOf } from './state.ts'

export interface Records {
  ledger: Ledger
  places: Places
  /** No copy is doubted. */
  asRecorded?: boolean
}

/** For what a caller only looks at. Whatever acts on a pin doubts its copies all the same. */
export const asShown = ({ ledger, places }: Records): Records => ({ ledger, places, asRecorded: !places.showsDoubts })

/** A list reads no more of a copy than this, since each column of each row takes time. */
export const shownColumns = ['provider', 'state', 'cid', 'place', 'preexisting', 'error', 'error_code'] as const
export type ShownCopy = Pick<CopyRow, (typeof shownColumns)[number]>

const failing = (copy: ShownCopy, error: string | undefined): ShownCopy =>
  error === undefined ? copy : { ...copy, state: 'failed', error, error_code: 'invalid_config' }

export const isInDoubt = (places: Places, copy: ShownCopy): boolean =>
  isConfirmed(copy) && places.doubt(copy) !== undefined

/** The pin's state and its copies in order. One in doubt shows as failed, and so does a second name for one place. */
export function standingOf(
  { places, asRecorded }: Omit<Records, 'ledger'>,
  pin: CountedPin & Pick<PinRow, 'state'>,
  recorded: ShownCopy[],
): { state: PinState; copies: ShownCopy[] } {
  const order = providersOf(pin)
  const vouched = recorded
    .map((copy) => failing(copy, !asRecorded && isConfirmed(copy) ? places.doubt(copy) : undefined))
    .sort((a, b) => order.indexOf(a.provider) - order.indexOf(b.provider))
  const copies = vouched.map((copy) => {
    if (copy.place === null || !isConfirmed(copy)) return copy
    // The name that was added last is the one that the user is moving to.
    const last = vouched.findLast((other) => isConfirmed(other) && other.place === copy.place) ?? copy
    if (last === copy) return copy
    return failing(copy, `${copy.provider} and ${last.provider} are one place, which counts as one copy`)
  })
  return { state: pin.state === 'pinned' && isShort(pin, recorded, vouched) ? 'failed' : pin.state, copies }
}

/** For a query on `copies`: its place does not count under its name. Undefined where no copy can be in doubt. */
export async function doubtCondition({ ledger, places, asRecorded }: Records): Promise<Condition | undefined> {
  if (asRecorded) return undefined
  await places.reload()
  const doubts = (await namesWithCopies(ledger.db)).flatMap((name) => {
    const counted = places.counted(name)
    if (counted === 'all' || !places.hasMoved(name)) return []
    // No place is `-`, and SQL has no empty list.
    const list = sql.join(['-', ...counted.map((place) => place ?? '')])
    return sql`(copies.provider = ${name} and coalesce(copies.place, '') not in (${list}))`
  })
  return doubts.length === 0 ? undefined : sql`(${sql.join(doubts, sql` or `)})`
}

/** It steps through the index, so its cost does not follow the number of copies. */
export async function namesWithCopies(db: Database): Promise<string[]> {
  const { rows } = await sql<{ name: string }>`with recursive names(name) as (
      select min(provider) from copies
      union all
      select (select min(provider) from copies where provider > name) from names where name is not null
    ) select name from names where name is not null`.execute(db)
  return rows.map(({ name }) => name)
}

/** For a query on `pins`: it is recorded as pinned, and `standingOf` says failed. */
export function isShortThrough(doubt: Condition): Condition {
  const place = sql`coalesce(copies.place, 'name:' || copies.provider)`
  const isPinned = sql`copies.state = 'pinned'`
  return sql`(pins.state = 'pinned' and coalesce((
    select count(distinct case when ${isPinned} and not ${doubt} then ${place} end) < case
        when pins.min_copies is null then count(distinct ${place})
        when pins.min_copies < count(*) then pins.min_copies
        else count(*) end
    from wants join copies on copies.root = wants.root and copies.provider = wants.provider
    where wants.pin_id = pins.id), false))`
}

/** `standingOf`'s state, for a query on `pins`. */
export const shownState = (doubt: Condition): RawBuilder<PinState> =>
  sql`case when ${isShortThrough(doubt)} then 'failed' else pins.state end`

/** The ids of an owner's pins that only a doubt keeps from being pinned. */
export async function pinsInDoubt(records: Records, owner: string): Promise<Set<string>> {
  const doubt = await doubtCondition(records)
  const own = records.ledger.db.selectFrom('pins').select('id').where('owner', '=', owner)
  return new Set(doubt ? (await own.where(isShortThrough(doubt)).execute()).map(({ id }) => id) : [])
}
