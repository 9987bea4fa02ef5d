// Random sequences of what users, operators and bad luck do, against a record of what is wanted and what is where.
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { play } from './play.js'
import { sequenceOf, shrink } from './sequences.js'

const { MODEL_SEED = 1, MODEL_RUNS = 40 } = process.env
const seeds = Array.from({ length: Number(MODEL_RUNS) }, (_, index) => Number(MODEL_SEED) + index)

const counts = {}
function tally(name, tookEffect = true) {
  counts[name] ??= { tried: 0, tookEffect: 0 }
  counts[name].tried++
  counts[name].tookEffect += Number(tookEffect)
}

// A suspended process must not renew its lease.
beforeAll(() => void vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] }))
afterAll(() => void vi.useRealTimers())

const failureOf = (sequence, count) =>
  play(sequence, count).then(
    () => undefined,
    (error) => error,
  )

test.each(seeds)('seed %i loses no wanted content, and claims no copy that never was', async (seed) => {
  const sequence = sequenceOf(seed)
  const error = await failureOf(sequence, tally)
  if (!error) return
  const shrunk = await shrink(sequence, failureOf)
  throw new Error(`Seed ${seed}: ${error.message}\n${JSON.stringify(shrunk)}`, { cause: error })
})

test('two names for one folder may be sent a root at once', () => play(sequenceOf(136)))
test('a folder that has just got its marker is one copy under two names', () => play(sequenceOf(341)))
test('naming two names for one folder asks for one more copy', () => play(sequenceOf(945)))

const pin = { kind: 'pin', content: 'inner', name: 'x', to: 1, wait: 'pinned' }
const repoint = { kind: 'repoint', pick: 0, place: 'folder2' }

test("a caller's own provider is not taken to hold what a folder did under its name", () =>
  play({ places: ['account'], steps: [repoint, pin, repoint] }))

test('one repair mends a damaged copy at the place that a name has gone back to', () =>
  play({ places: ['folder'], steps: [pin, repoint, { kind: 'rot', pick: 0, zeroed: true }, pin, repoint] }))

test('a damaged copy is not found whole in the CAR of a root that contains it', () =>
  play({
    places: ['account'],
    steps: [pin, { kind: 'rot', pick: 0, zeroed: false }, { kind: 'gc' }, { ...pin, content: 'outer' }],
  }))

test('a removal that wakes late does not take the last copy of what was pinned again meanwhile', () => {
  const mishap = { kind: 'suspension', method: 'remove', when: 'before', meanwhile: [pin, { kind: 'gc' }] }
  return play({
    places: ['account'],
    steps: [{ ...pin, name: 'y' }, { kind: 'unpin', pick: 0, mishap }, { kind: 'gc' }],
  })
})

test.skipIf(seeds.length < 40)('every kind of step takes effect', () => {
  if (process.env.MODEL_RUNS) console.table(counts)
  expect(Object.keys(counts).filter((name) => counts[name].tookEffect === 0)).toEqual([])
})
