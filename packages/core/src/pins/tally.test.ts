import fc from 'fast-check'
import { sql } from 'kysely'
import { expect, onTestFinished, test } from 'vitest'
import { describeOnEachLedger } from '../../../../test/support/ledgers.js'
import { openLedger } from '../ledger/open.ts'
import { upsert } from '../ledger/upsert.ts'
import { readTallies, tallyChore } from './tally.ts'

async function open(options) {
  const ledger = await openLedger(options)
  onTestFinished(() => ledger.close())
  return ledger
}

let clock = 0
const putRoot = (db, root, size) => {
  const row = { tag: 0, cid: root, blocks: 1, largest_cid: root, largest_size: 1, stored: 1, indexed: 0, used_at: 0 }
  return upsert(db, 'roots', { root }, { ...row, size })
}
const putCopy = (db, root, provider, state) => {
  const row = { cid: root, preexisting: 0, sent: 1, damaged: 0, failures: 0, version: 1, updated_at: 0 }
  return upsert(db, 'copies', { root, provider }, { ...row, state, pinned_at: ++clock })
}
const changes = {
  root: (db, { root, size }) => putRoot(db, root, size),
  copy: (db, { root, provider, flag }) => putCopy(db, root, provider, flag ? 'pinned' : 'removing'),
  pin(db, { root, pin, owner, flag }) {
    const row = {
      root,
      cid: root,
      name: '',
      folded_name: '',
      state: 'pinned',
      providers: '[]',
      meta: '{}',
      origins: '[]',
    }
    const rest = { owner, error: flag ? null : 'No content', fetch_failures: 0, created_at: ++clock }
    return upsert(db, 'pins', { id: root + pin }, { ...row, ...rest })
  },
  want: (db, { root, pin, provider }) => upsert(db, 'wants', { pin_id: root + pin, provider }, { root }),
  audit(db, { root, provider, flag }) {
    const row = { verdict: flag ? 'held' : 'lost', audited_at: ++clock, blocks: 1, sampled: 1, missing: 0 }
    return upsert(db, 'audits', { root, provider }, row)
  },
  drop: (db, { root, table }) => db.deleteFrom(table).where('root', '=', root).execute(),
}

/** Each sum as lines of text: one for every owner's root, copy, wanted copy and current verdict. */
async function countedFromRows(db) {
  const { rows } = await sql`
    select line, count(*) as roots, cast(sum(coalesce(size, 0)) as bigint) as bytes from (
      select root, owner as line from pins where error is null and root in (select root from roots)
      union select root, provider || state from copies
      union select root, provider || verdict from copies join audits using (root, provider)
        where state != 'removing' and pinned_at <= audited_at
      union select copies.root, provider || owner from copies join wants using (root, provider)
        join pins on pins.id = pin_id where pins.error is null
    ) as lines left join roots using (root) group by line`.execute(db)
  return Object.fromEntries(rows.map(({ line, roots, bytes }) => [line, [roots, bytes]]))
}

async function countedFromTallies(ledger, owner) {
  const sums = {}
  for (const { isSized, owners, copies, roots, bytes } of await readTallies(ledger, owner)) {
    const ofCopies = copies.flatMap(({ provider, state, verdict, wantedBy }) =>
      [state, verdict ?? [], wantedBy].flat().map((word) => provider + word),
    )
    for (const line of [...(isSized ? owners : []), ...ofCopies]) {
      sums[line] = [(sums[line]?.[0] ?? 0) + roots, (sums[line]?.[1] ?? 0) + bytes]
    }
  }
  return sums
}

const unwritable = (ledger) => ({ ...ledger, ifWritable: async () => undefined })

describeOnEachLedger('tallies', (newHome) => {
  test('agree with the rows after any changes, even where they cannot be saved', async () => {
    const ledger = await open(await newHome())
    const change = fc.record({
      kind: fc.constantFrom(...Object.keys(changes)),
      table: fc.constantFrom('roots', 'copies', 'pins', 'wants', 'audits'),
      root: fc.constantFrom('a', 'b', 'c'),
      pin: fc.constantFrom('1', '2'),
      owner: fc.constantFrom('user', 'set:"%'),
      provider: fc.constantFrom('p', 'q'),
      size: fc.integer({ min: 1, max: 2 ** 40 }),
      flag: fc.nat(3).map(Boolean),
    })
    for (const batch of fc.sample(fc.array(change, { minLength: 1, maxLength: 2 }), { seed: 1, numRuns: 200 })) {
      for (const each of batch) await changes[each.kind](ledger.db, each)
      const expected = await countedFromRows(ledger.db)
      const [{ owner }] = batch
      expect((await countedFromTallies(unwritable(ledger), owner))[owner]).toEqual(expected[owner])
      expect(await countedFromTallies(unwritable(ledger))).toEqual(expected)
      expect(await countedFromTallies(ledger)).toEqual(expected)
    }
    expect(await ledger.db.selectFrom('tallies').selectAll().where('roots', '<', 1).execute()).toEqual([])
  })

  test('are kept up by background work, and by readers side by side', async () => {
    const ledger = await open(await newHome())
    const chore = tallyChore(ledger)
    const fill = (state) =>
      ledger.transaction(async (db) => {
        for (let n = 0; n < 600; n++) await putCopy(db, `root ${n}`, 'p', state)
      })
    await fill('queued')
    expect(await countedFromTallies(unwritable(ledger))).toEqual({ pqueued: [600, 0] })
    expect(await chore.due(1)).toEqual(['all'])
    await chore.run('all', new AbortController().signal)
    expect(await ledger.db.selectFrom('changed_roots').selectAll().execute()).toEqual([])
    await fill('pinned')
    const answers = await Promise.all([1, 2, 3].map(() => countedFromTallies(ledger)))
    expect(answers).toEqual(Array(3).fill({ ppinned: [600, 0] }))
  })

  test('miss no change that commits after they were counted', async (context) => {
    const ledger = await open(await newHome())
    context.skip(ledger.dialect === 'sqlite', 'SQLite has one writer at a time')
    await putCopy(ledger.db, 'a', 'p', 'queued')
    await ledger.transaction(async (db) => {
      await putCopy(db, 'a', 'p', 'pinned')
      expect(await countedFromTallies(ledger)).toEqual({ pqueued: [1, 0] })
    })
    expect(await countedFromTallies(ledger)).toEqual({ ppinned: [1, 0] })
  })
})
