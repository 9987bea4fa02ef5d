// Totals whose cost does not follow the number of pins. Roots that are alike in all that a total asks about have one
// shape, and the ledger keeps the number and size of each shape. No writer updates those: triggers only mark a root as
// changed, and it is counted again from its rows, so a total cannot drift.
import { createHash } from 'node:crypto'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { sql } from 'kysely'
import type { Database, Ledger } from '../ledger/ledger.ts'
import { serialize } from '../ledger/serialize.ts'
import type { AuditRow } from '../ledger/tables/audit.ts'
import type { CopyRow } from '../ledger/tables/pins.ts'
import type { TallyTables } from '../ledger/tables/tally.ts'
import type { Chore } from '../ledger/work/chore.ts'
import { copyIsAsOf } from './queries.ts'

interface Facts {
  /** Whether the DAG has been seen whole, and so has a size. */
  isSized: boolean
  /** Of the pins whose content has not failed to come. */
  owners: string[]
  copies: (Pick<CopyRow, 'provider' | 'state' | 'place'> & {
    verdict: AuditRow['verdict'] | null
    wantedBy: string[]
  })[]
}

export type Tally = Facts & { roots: number; bytes: number }
type TallyRow = TallyTables['tallies']

/** SQLite runs on the event loop, so a larger page would hold up requests. */
const rootsAtOnce = 250

/** With an owner, at least the tallies that name it. */
export async function readTallies(ledger: Ledger, owner?: string): Promise<Tally[]> {
  const isUpToDate = await catchUp(ledger)
  const all = ledger.db.selectFrom('tallies').selectAll()
  const text = JSON.stringify(owner)
  const chosen = owner === undefined ? all : all.where(sql<boolean>`replace(facts, ${text}, '') != facts`)
  const rows = new Map((await chosen.execute()).map((row) => [row.shape, row]))
  // A ledger that cannot be written now still gives the right totals.
  for (let after = ''; !isUpToDate; await nextTurn()) {
    const roots = await changedRoots(ledger.db, after)
    if (roots.length === 0) break
    await recount(ledger.db, roots, rows)
    after = roots.at(-1) as string
  }
  return [...rows.values()]
    .filter(({ roots }) => roots > 0)
    .map(({ facts, roots, bytes }) => ({ ...(JSON.parse(facts) as Facts), roots, bytes }))
}

/** Leaves a reader no more than a page to count. */
export function tallyChore(ledger: Ledger): Chore {
  const pastOnePage = ledger.db.selectFrom('changed_roots').select('root').limit(1).offset(rootsAtOnce)
  return {
    kind: 'tally',
    concurrency: 1,
    due: async () => ((await pastOnePage.executeTakeFirst()) ? ['all'] : []),
    async run(_, signal) {
      await catchUp(ledger, signal)
    },
  }
}

async function changedRoots(db: Database, after: string): Promise<string[]> {
  const page = db.selectFrom('changed_roots').select('root').distinct().where('root', '>', after).orderBy('root')
  return (await page.limit(rootsAtOnce).execute()).map(({ root }) => root)
}

/** One pass over the marks, so it ends however fast new ones come. False if the ledger could not be written. */
async function catchUp(ledger: Ledger, signal?: AbortSignal): Promise<boolean> {
  for (let after = ''; !signal?.aborted; await nextTurn()) {
    const roots = await changedRoots(ledger.db, after)
    if (roots.length === 0) return true
    const saved = await ledger.ifWritable((db) =>
      db.transaction().execute(async (writer) => {
        await serialize(writer, ledger.dialect, 'tallies')
        await save(writer, roots)
        return true
      }),
    )
    if (!saved || roots.length < rootsAtOnce) return saved === true
    after = roots.at(-1) as string
  }
  return false
}

async function save(db: Database, roots: string[]): Promise<void> {
  // First, so that a change which the count misses has a mark that stays.
  await db.deleteFrom('changed_roots').where('root', 'in', roots).execute()
  const differences = new Map<string, TallyRow>()
  const counted = await recount(db, roots, differences)
  await db.deleteFrom('tallied').where('root', 'in', roots).execute()
  if (counted.length > 0) await db.insertInto('tallied').values(counted).execute()
  if (differences.size === 0) return
  await db
    .insertInto('tallies')
    .values([...differences.values()])
    .onConflict((conflict) =>
      conflict
        .column('shape')
        .doUpdateSet({ roots: sql`tallies.roots + excluded.roots`, bytes: sql`tallies.bytes + excluded.bytes` }),
    )
    .execute()
  await db
    .deleteFrom('tallies')
    .where('shape', 'in', [...differences.keys()])
    .where('roots', '=', 0)
    .execute()
}

/** Takes out of `tallies` what these roots were counted as, and puts in what they are now, which it also gives. */
async function recount(
  db: Database,
  roots: string[],
  tallies: Map<string, TallyRow>,
): Promise<TallyTables['tallied'][]> {
  const add = (shape: string, facts: string, count: number, size: number): void => {
    const tally = tallies.get(shape) ?? { shape, facts, roots: 0, bytes: 0 }
    tallies.set(shape, { shape, facts: tally.facts || facts, roots: tally.roots + count, bytes: tally.bytes + size })
  }
  const before = await db.selectFrom('tallied').select(['shape', 'size']).where('root', 'in', roots).execute()
  for (const { shape, size } of before) add(shape, '', -1, -size)
  return [...(await factsOf(db, roots))].map(([root, { size, ...rest }]) => {
    const facts = JSON.stringify(rest)
    const shape = createHash('sha256').update(facts).digest('base64').slice(0, 20)
    add(shape, facts, 1, size)
    return { root, shape, size }
  })
}

/** A root with neither a size nor a copy is in no total, and is left out. */
async function factsOf(db: Database, roots: string[]): Promise<Map<string, Facts & { size: number }>> {
  const sizes = await db.selectFrom('roots').select(['root', 'size']).where('root', 'in', roots).execute()
  const found = new Map<string, Facts & { size: number }>(
    sizes.map(({ root, size }) => [root, { size, isSized: true, owners: [], copies: [] }]),
  )
  const copies = await db
    .selectFrom('copies')
    .leftJoin('audits', (join) =>
      join
        .onRef('audits.root', '=', 'copies.root')
        .onRef('audits.provider', '=', 'copies.provider')
        .on(copyIsAsOf('audits.audited_at')),
    )
    .select(['copies.root', 'copies.provider', 'state', 'place', 'verdict'])
    .where('copies.root', 'in', roots)
    .orderBy('copies.provider')
    .execute()
  for (const { root, ...copy } of copies) {
    if (!found.has(root)) found.set(root, { size: 0, isSized: false, owners: [], copies: [] })
    found.get(root)?.copies.push({ ...copy, wantedBy: [] })
  }
  const wants = await db
    .selectFrom('pins')
    .leftJoin('wants', 'wants.pin_id', 'pins.id')
    .select(['pins.root', 'owner', 'provider'])
    .distinct()
    .where('pins.root', 'in', roots)
    .where('error', 'is', null)
    .orderBy('owner')
    .execute()
  for (const { root, owner, provider } of wants) {
    const facts = found.get(root)
    if (facts?.owners.at(-1) !== owner) facts?.owners.push(owner)
    facts?.copies.find((copy) => copy.provider === provider)?.wantedBy.push(owner)
  }
  return found
}
