import { setImmediate as nextTurn } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, onTestFinished, test, vi } from 'vitest'
import { temporaryFolder } from '../../../../test/support/files.js'
import { describeOnEachLedger } from '../../../../test/support/ledgers.js'
import { openLedger } from '../ledger/open.ts'
import { DiskReservations } from './reservations.ts'

const { signal } = new AbortController()
const budgetOf = (ledger, max, reclaim?, id = 'x') => new DiskReservations(ledger, { id, max_bytes: max }, reclaim)

async function open(place = { home: temporaryFolder() }) {
  const ledger = await openLedger(place)
  onTestFinished(() => ledger.close())
  return ledger
}

/** `ledgers` stand for processes, which share the roots out among them. */
async function expectAllToFinish(ledgers, numRuns) {
  const root = fc.record({ claims: fc.nat(100), size: fc.integer({ min: 1, max: 100 }), lingers: fc.boolean() })
  let runs = 0
  const property = fc.asyncProperty(fc.array(root, { maxLength: 12 }), async (roots) => {
    const written = roots.map(() => 0)
    const writing = new Set()
    const reclaim = async (key) => {
      await nextTurn()
      if (writing.has(key)) return 'busy'
      written[key] = 0
      return 'gone'
    }
    const id = String(runs++)
    const disks = ledgers.map((ledger) => budgetOf(ledger, 100, reclaim, id))
    const work = async ({ claims, size, lingers }, index) => {
      const [key, disk] = [String(index), disks[index % disks.length]]
      let claimed = await disk.claim(key, claims, signal)
      writing.add(key)
      while (written[index] < size) {
        const next = Math.min(size, written[index] + 10)
        if (next <= claimed || (await disk.tryGrow(key, next))) written[index] = next
        else {
          writing.delete(key)
          await disk.set(key, written[index], 'paused')
          claimed = await disk.claim(key, 4 * next, signal)
          writing.add(key)
        }
        expect(written.reduce((a, b) => a + b)).toBeLessThanOrEqual(100)
        await nextTurn()
      }
      if (!lingers) written[index] = 0
      writing.delete(key)
      await disk.set(key, written[index], 'spent')
    }
    await Promise.all(roots.map(work))
  })
  await fc.assert(property, { seed: 5, numRuns })
}

test('roots that all outgrow their claims all finish, and never hold more than the limit', async () =>
  expectAllToFinish([await open()], 200))

describeOnEachLedger('disk_reservations', (newHome) => {
  test('hold for several processes together', async () => {
    const place = await newHome()
    await expectAllToFinish([await open(place), await open(place)], 10)
  })

  test('spent content goes first, and paused work only when waiting would not help', async () => {
    const removed = []
    const disk = budgetOf(await open(await newHome()), 100, async (key) => removed.push(key) && 'gone')
    await disk.set('paused', 30, 'paused')
    await disk.set('spent', 30, 'spent')
    await disk.claim('first', 60, signal)
    const second = disk.claim('second', 60, signal)
    await nextTurn()
    await disk.set('first', 0, 'spent')
    await second
    expect(removed).toEqual(['spent'])
    await disk.set('second', 0, 'spent')
    await disk.claim('third', 80, signal)
    expect(removed).toEqual(['spent', 'paused'])
  })

  test('a claim that only an only copy is in the way of is refused, and smaller ones go on', async () => {
    const disk = budgetOf(await open(await newHome()), 100, async () => 'stuck')
    await disk.set('only', 70, 'spent')
    await expect(disk.claim('large', 50, signal)).rejects.toMatchObject({ code: 'no_space' })
    await disk.claim('small', 30, signal)
    expect((await disk.heldBy('only')) + (await disk.heldBy('small'))).toBe(100)
  })

  test("a dead process's claim is taken back", async () => {
    const place = await newHome()
    const dying = await openLedger(place)
    await budgetOf(dying, 100).claim('first', 100, signal)
    const reclaim = vi.fn(async () => 'gone')
    const waiting = budgetOf(await open(place), 100, reclaim).claim('second', 100, signal)
    await dying.close()
    expect([await waiting, reclaim.mock.calls]).toEqual([100, [['first', signal]]])
  })
})

test('an abort ends the wait', async () => {
  const stop = new AbortController()
  const disk = budgetOf(await open(), 10)
  await disk.claim('first', 10, stop.signal)
  const waiting = Promise.allSettled([disk.claim('second', 10, stop.signal), disk.claim('third', 10, stop.signal)])
  await nextTurn()
  stop.abort()
  expect((await waiting).map(({ status }) => status)).toEqual(['rejected', 'rejected'])
})
