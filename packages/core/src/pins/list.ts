import { type Compilable, type SelectQueryBuilder, type SqlBool, sql } from 'kysely'
import type { Ledger } from '../ledger/ledger.ts'
import { prepared } from '../ledger/prepared.ts'
import type { PinRow, WholePinRow } from '../ledger/tables/pins.ts'
import type { Tables } from '../ledger/tables/schema.ts'
import { rootKey } from '../util/cid.ts'
import { foldedForms } from './name.ts'
import type { Copy, Pin, PinFilter } from './pin.ts'
import { type Condition, wantsWithCopies } from './queries.ts'
import {
  doubtCondition,
  isInDoubt,
  type Records,
  type ShownCopy,
  shownColumns,
  shownState,
  standingOf,
} from './standing.ts'
import { wantedCopies } from './state.ts'

type PinQuery = SelectQueryBuilder<Tables, 'pins', Record<never, never>>
type Row = Pick<WholePinRow, (typeof pinColumns)[number] | 'meta' | 'origins'> & {
  size: number | null
  blocks: number | null
  stored: number | null
  loss: string | null
}

/** With `search`: a part of the name, whatever its case, or the start of the CID. */
export type PinSearch = PinFilter & { search?: string | undefined }

/** A larger page outlives two of V8's young collections, and a long list then fills the old heap. */
const pageSize = 100
/** Longer meta and origins are left out of a page, and read as their pin's turn comes. */
const longestInPage = 2048
/** Only what `toPin` needs, since each column of each row takes time. */
const pinColumns = [
  'id',
  'owner',
  'cid',
  'name',
  'state',
  'providers',
  'min_copies',
  'error',
  'error_code',
  'listed_size',
  'created_at',
] as const
const cidStart = /^[a-z\d]{4,}$/i

function withRoots(query: PinQuery, longest?: number): Compilable<Row> & { execute(): Promise<Row[]> } {
  const unlessLong = (column: 'pins.meta' | 'pins.origins') =>
    longest === undefined
      ? sql.ref<string>(column)
      : sql<string>`case when length(${sql.ref(column)}) > ${sql.lit(longest)} then '' else ${sql.ref(column)} end`
  return query
    .leftJoin('roots', 'roots.root', 'pins.root')
    .select(pinColumns.map((column) => `pins.${column}` as const))
    .select([unlessLong('pins.meta').as('meta'), unlessLong('pins.origins').as('origins')])
    .select(['roots.size', 'roots.blocks', 'roots.stored', 'roots.loss'])
}

const rowById = prepared((db, id: string) => withRoots(db.selectFrom('pins').where('pins.id', '=', id)))

export async function readPin(records: Records, id: string): Promise<Pin | undefined> {
  return (await withCopies(records, (await rowById(records.ledger.db, id)).rows))[0]
}

export async function* listPins(records: Records, filter: PinSearch = {}): AsyncIterable<Pin> {
  const doubt = await doubtFor(records, filter)
  let { before, limit: left = Number.POSITIVE_INFINITY } = filter
  while (left > 0) {
    const size = Math.min(left, pageSize)
    const query = filtered(records.ledger, { ...filter, before }, doubt).orderBy('pins.created_at', 'desc')
    const rows = await withRoots(query.limit(size), longestInPage).execute()
    const whole = rows.filter(({ meta, origins }) => meta !== '' && origins !== '')
    const page = new Map((await withCopies(records, whole)).map((pin) => [pin.id, pin]))
    for (const { id } of rows) {
      const pin = page.get(id) ?? (await readPin(records, id))
      if (pin) yield pin
    }
    const last = rows[size - 1]
    if (!last) return
    before = new Date(last.created_at)
    left -= size
  }
}

export async function countPins(records: Records, filter: PinFilter = {}): Promise<number> {
  const pins = filtered(records.ledger, filter, await doubtFor(records, filter))
  const query = pins.select(({ fn }) => fn.countAll<number>().as('count'))
  return (await query.executeTakeFirstOrThrow()).count
}

/** Those of these rows' pins that are recorded as pinned and shown as failed, by id. */
export async function doubtedAmong(
  records: Records,
  rows: { pin_id: string | null; state: PinRow['state'] | null }[],
): Promise<Map<string, Pin>> {
  const ids = rows.flatMap(({ pin_id, state }) => (state === 'pinned' && pin_id) || [])
  const doubt = ids.length > 0 ? await doubtCondition(records) : undefined
  const doubted = new Map<string, Pin>()
  for (let start = 0; doubt && start < ids.length; start += pageSize) {
    const query = filtered(records.ledger, { ids: ids.slice(start, start + pageSize), states: ['failed'] }, doubt)
    for (const pin of await readPage(records, query)) doubted.set(pin.id, pin)
  }
  return doubted
}

/** A doubt only moves a pin from pinned to failed. */
async function doubtFor(records: Records, { states }: PinFilter): Promise<Condition | undefined> {
  return states && states.includes('pinned') !== states.includes('failed') ? doubtCondition(records) : undefined
}

function filtered({ db, dialect }: Ledger, filter: PinSearch, doubt: Condition | undefined): PinQuery {
  const { ids, cids, name, match = 'exact', states, provider, owner, meta = {}, before, after, search } = filter
  let query: PinQuery = db.selectFrom('pins')
  const texts = [name, search, provider, owner, ...(ids ?? []), ...Object.entries(meta).flat()]
  // No pin holds a NUL, and neither database can be asked for one.
  if ([ids, cids, states].some((list) => list?.length === 0) || texts.some((text) => text?.includes('\0'))) {
    return query.where(sql<SqlBool>`1 = 0`)
  }
  if (ids) query = query.where('pins.id', 'in', ids)
  if (cids) query = query.where('pins.root', 'in', cids.map(rootKey))
  // The unary plus keeps SQLite on the index of the few rows asked for, rather than on that of their state or owner.
  const isNarrow = dialect === 'sqlite' && (ids || cids || (name !== undefined && match === 'exact'))
  const column = (broad: string) => sql<string>`${sql.raw(isNarrow ? '+' : '')}${sql.ref(broad)}`
  if (states) query = query.where(doubt ? shownState(doubt) : column('pins.state'), 'in', states)
  if (owner !== undefined) query = query.where(column('pins.owner'), '=', owner)
  if (before) query = query.where('pins.created_at', '<', before.getTime())
  if (after) query = query.where('pins.created_at', '>', after.getTime())
  if (provider !== undefined) {
    query = query.where(sql<SqlBool>`exists (select 1 from wants where pin_id = pins.id and provider = ${provider})`)
  }
  const contains = (text: 'pins.name' | 'pins.folded_name' | 'pins.meta', part: string): Condition =>
    sql`${sql.raw(dialect === 'sqlite' ? 'instr' : 'strpos')}(${sql.ref(text)}, ${part}) > 0`
  const anyOf = (conditions: Condition[]): Condition => sql`(${sql.join(conditions, sql` or `)})`
  const nameHas = (part: string): Condition[] => foldedForms(part).map((form) => contains('pins.folded_name', form))
  if (name !== undefined) {
    if (match === 'exact') query = query.where('pins.name', '=', name)
    else if (match === 'iexact') query = query.where('pins.folded_name', 'in', foldedForms(name))
    else query = query.where(match === 'partial' ? contains('pins.name', name) : anyOf(nameHas(name)))
  }
  if (search !== undefined) {
    const starts = (cid: string): Condition => sql`substr(${sql.ref(cid)}, 1, ${sql.lit(search.length)}) = ${search}`
    query = query.where(
      anyOf([...nameHas(search), ...(cidStart.test(search) ? ['pins.cid', 'pins.root'] : []).map(starts)]),
    )
  }
  for (const [key, value] of Object.entries(meta)) {
    const has =
      dialect === 'sqlite'
        ? sql<SqlBool>`exists (select 1 from json_each(pins.meta) where key = ${key} and value = ${value})`
        : sql<SqlBool>`cast(pins.meta as jsonb) ->> ${key} = ${value}`
    query = query.where(contains('pins.meta', JSON.stringify(value))).where(has)
  }
  return query
}

async function readPage(records: Records, query: PinQuery): Promise<Pin[]> {
  return withCopies(records, await withRoots(query).execute())
}

async function withCopies(records: Records, rows: Row[]): Promise<Pin[]> {
  const { ledger, places } = records
  const ids = rows.filter((row) => row.providers !== '[]').map((row) => row.id)
  const copies = new Map<string, ShownCopy[]>(ids.map((id) => [id, []]))
  const columns = shownColumns.map((column) => `copies.${column}` as const)
  const wanted = ids.length === 0 ? [] : await wantsWithCopies(ledger.db, ids).select(columns).execute()
  // Another process may have found out more.
  if (wanted.some((copy) => isInDoubt(places, copy))) await places.reload()
  for (const copy of wanted) copies.get(copy.pin_id)?.push(copy)
  return rows.map((row) => toPin(records, row, copies.get(row.id) ?? []))
}

function toPin(records: Records, row: Row, recorded: ShownCopy[]): Pin {
  const { state, copies } = standingOf(records, row, recorded)
  return {
    id: row.id,
    cid: row.cid,
    name: row.name,
    owner: row.owner,
    state,
    size: row.size ?? row.listed_size ?? 0,
    blocks: row.blocks ?? 0,
    stored: row.stored === 1 && row.loss === null,
    ...(row.loss !== null && { storeLoss: row.loss }),
    copies: copies.map(toCopy),
    wantedCopies: wantedCopies(row, recorded),
    meta: JSON.parse(row.meta) as Record<string, string>,
    origins: JSON.parse(row.origins) as string[],
    created: new Date(row.created_at).toISOString(),
    ...errorOf(row),
  }
}

function toCopy(row: ShownCopy): Copy {
  return { provider: row.provider, state: row.state, cid: row.cid, preexisting: row.preexisting === 1, ...errorOf(row) }
}

function errorOf({ error, error_code }: Row | ShownCopy): Pick<Pin, 'error' | 'errorCode'> {
  return error === null ? {} : { error, errorCode: error_code ?? 'internal' }
}
