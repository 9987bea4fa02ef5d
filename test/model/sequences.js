// Makes a sequence of steps from a seed, and shrinks one that fails.
import fc from 'fast-check'
import { placeNames } from './world.js'

const among = fc.constantFrom
const pick = fc.nat(59)
/** Bits that choose among a home's providers: often all, and at times none. */
const to = among(15, 15, 15, 1, 1, 2, 2, 4, 6, 0)

const commands = {
  pin: {
    weight: 10,
    calls: ['put', 'status'],
    content: among('inner', 'other', 'outer'),
    name: among('x', 'y'),
    to,
    copies: among(undefined, undefined, undefined, 1),
    wait: among('pinned', 'pinned', 'pinned', false),
  },
  pinCid: { weight: 1, calls: ['status'], content: among('inner', 'outer', 'nobodys'), to },
  retry: { weight: 2, calls: ['put', 'status', 'readCar'], pick },
  unpin: { weight: 2, calls: ['remove'], pick },
  unpinFrom: { weight: 6, calls: ['remove', 'remove', 'status', 'readCar'], pick },
  gc: { weight: 10, calls: ['status', 'readCar'] },
  audit: { weight: 1, calls: ['put', 'status', 'readCar'], repair: fc.boolean() },
  sync: {
    weight: 6,
    calls: ['put', 'remove', 'status'],
    content: among('inner', 'inner', 'other', 'other', 'empty', 'empty', 'nobodys'),
    to: fc.oneof(among(undefined), among(undefined), to),
  },
}

const events = {
  rename: { weight: 1, pick },
  renameByHand: { weight: 1, pick },
  finishRename: { weight: 2 },
  alias: { weight: 2, pick },
  addProvider: { weight: 1, place: among(...placeNames, 'store', 'store') },
  repoint: { weight: 2, pick, place: among('folder', 'folder2', 'store') },
  removeProvider: { weight: 1, pick, force: fc.boolean() },
  shiftClock: { weight: 1, hours: among(-2, 2) },
  losePin: { weight: 1, pick },
  rot: { weight: 4, pick, zeroed: fc.boolean() },
}

const oneOf = (kinds, more) =>
  fc.oneof(
    ...Object.entries(kinds).map(([kind, { weight, calls, ...fields }]) => ({
      weight,
      arbitrary: fc.record({ kind: fc.constant(kind), ...fields, ...more(calls) }, { noNullPrototype: true }),
    })),
  )

const meanwhile = fc.array(
  oneOf(commands, () => ({})),
  { minLength: 1, maxLength: 3 },
)

function mishapAt(calls) {
  const call = { method: among(...calls), when: among('before', 'after') }
  const mishap = fc.oneof(
    fc.record({ kind: among('outage', 'crash'), ...call }),
    fc.record({ kind: among('outage', 'crash'), ...call }),
    fc.record({ kind: among('suspension'), ...call, meanwhile }),
  )
  return fc.oneof({ weight: 3, arbitrary: among(undefined) }, { weight: 2, arbitrary: mishap })
}

function sequenceAmong(home) {
  const step = oneOf({ ...commands, ...events }, (calls) => ({ home, ...(calls && { mishap: mishapAt(calls) }) }))
  return fc.record({
    places: fc.array(among(...placeNames), { minLength: 1, maxLength: 3 }),
    steps: fc.array(step, { minLength: 24, maxLength: 24 }),
  })
}

const sequence = fc.oneof(sequenceAmong(among(0)), sequenceAmong(among(0)), sequenceAmong(among(0, 0, 1)))

export const sequenceOf = (seed) => fc.sample(sequence, { seed, numRuns: 1, unbiased: true })[0]

/** Leaves out each step and mishap that the failure can do without. */
export async function shrink({ places, steps }, fails) {
  for (let index = steps.length - 1; index >= 0; index--) {
    const { mishap, ...plain } = steps[index]
    for (const fewer of [steps.toSpliced(index, 1), ...(mishap ? [steps.with(index, plain)] : [])]) {
      if (!(await fails({ places, steps: fewer }))) continue
      steps = fewer
      break
    }
  }
  return { places, steps }
}
