import { expect, test } from 'vitest'
import { damage } from '../ledger/tables/pins.ts'
import { CarpinError } from '../util/errors.ts'
import * as state from './state.ts'

const now = 1000
const ours = 'bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354'
const oursAsV0 = 'QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn'
const other = 'bafkqaaa'
const aPin = { root: ours, cid: ours, providers: '["a","b","c"]', min_copies: null, fetch_at: null, error: null }
const fetching = { ...aPin, fetch_at: 1 }
const copyOf = (columns) => ({ ...state.newCopy(aPin, 'a', 0), due_at: null, ...columns })
const remote = { cid: oursAsV0, state: 'pinned', id: 'theirs' }
const refused = new CarpinError('unauthorized', 'No\0', { hint: 'Renew it' })
const lost = (more) => state.onObserved({ state: 'lost', reason: 'gone', ...more }, { place: null })
const held = (more) => state.onObserved({ state: 'pinned', ...more }, { place: null })
const dueNow = { state: 'queued', due_at: now, failures: 0, error: null }

// biome-ignore format: one row for each case
test.each([
  ['wanted, confirmed', { state: 'pinned' }, state.onWanted(aPin), undefined],
  ['wanted, under way', { state: 'sending', due_at: 5 }, state.onWanted(fetching), undefined],
  ['wanted, failed', { state: 'failed', failures: 3, error: 'x' }, state.onWanted(fetching), dueNow],
  ['wanted, being removed', { state: 'removing' }, state.onWanted(aPin), dueNow],
  ['wanted by a pin without content', { state: 'removing' }, state.onWanted(fetching), { state: 'queued', due_at: null }],
  ['revived, confirmed', { state: 'pinned' }, state.onRevived(0), undefined],
  ['revived, under way', { state: 'queued', due_at: 5 }, state.onRevived(0), undefined],
  ['revived, backing off', { state: 'failed', due_at: 5000, error: 'x' }, state.onRevived(0), dueNow],
  ['revived, lost', { state: 'lost', damaged: damage.found }, state.onRevived(0), { ...dueNow, damaged: damage.found }],
  ['revived, accepted lately', { state: 'accepted', error: 'x' }, state.onRevived(now), { state: 'accepted', due_at: now, error: null }],
  ['revived, accepted long ago', { state: 'accepted' }, state.onRevived(now - 1), dueNow],
  ['pending, from someone else', {}, state.onFoundPending, { preexisting: 1 }],
  ['pending, from us', { sent: 1 }, state.onFoundPending, undefined],
  ['sending', { state: 'failed', error: 'x' }, state.onSending, { state: 'sending', sent: 1, error: null }],
  ['accepted', { sent: 1, checkpoint: 'x' }, state.onAccepted(remote, 7), { state: 'accepted', due_at: 7, checkpoint: null, preexisting: 0 }],
  ['confirmed, never sent', { due_at: 5 }, state.onConfirmed(remote, { place: null }), { state: 'pinned', preexisting: 1, cid: oursAsV0, remote_id: 'theirs', pinned_at: now, due_at: null }],
  ['confirmed, to expire', {}, state.onConfirmed(remote, { place: null, limits: { expiresAfterMs: 500 } }), { due_at: now + 5 }],
  ['confirmed, after damage', { damaged: damage.found }, state.onConfirmed(remote, { place: null }), { damaged: damage.resent }],
  ['gone', { state: 'pinned', preexisting: 1 }, state.onGone, { ...dueNow, preexisting: 0 }],
  ['an outage', { state: 'accepted', failures: 1 }, state.onFailure(refused, 9, false), { state: 'accepted', failures: 2, due_at: 9 }],
  ['a refusal', { state: 'sending', due_at: 5 }, state.onFailure(refused, null, true), { state: 'failed', due_at: null, error: 'No. Renew it' }],
  ['lost blocks', { state: 'pinned' }, lost(), { state: 'lost', damaged: damage.found, error: 'gone' }],
  ['a lost pin', { state: 'pinned' }, lost({ absent: true }), { state: 'lost', damaged: damage.none }],
  ['lost, never confirmed', { state: 'accepted' }, lost(), undefined],
  ['held, in mid-upload', { state: 'sending' }, held(), undefined],
  ['held, being removed', { state: 'removing' }, held(), undefined],
  ['held, as was known', { state: 'pinned' }, held(), undefined],
  ['claimed, after a lost pin', { state: 'lost' }, held({ untested: true }), { state: 'pinned' }],
  ['claimed, after damage', { state: 'lost', damaged: damage.found }, held({ untested: true }), undefined],
  ['held, after damage', { state: 'pinned', damaged: damage.resent }, held(), { state: 'pinned', damaged: damage.none }],
  ['released, never sent', {}, state.onReleased(true), 'forget'],
  ['released, ours', { state: 'failed', sent: 1 }, state.onReleased(false), { state: 'removing', due_at: now }],
  ['released, there first', { sent: 1, preexisting: 1 }, state.onReleased(false), 'forget'],
  ['released by name, there first', { preexisting: 1 }, state.onReleased(true), { state: 'removing' }],
  ['removal retried', { state: 'removing', error: 'x' }, state.onRemovalRetried, { due_at: now, error: null }],
  ['removal retried, wanted again', {}, state.onRemovalRetried, undefined],
  ['removed', { state: 'removing' }, state.onRemoved, 'forget'],
  ['removed, wanted again', { state: 'pinned', preexisting: 1 }, state.onRemoved, { ...dueNow, preexisting: 0, sent: 1 }],
])('a copy: %s', (_, columns, transition, expected) => {
  const changes = transition(copyOf(columns), now)
  if (typeof expected === 'object') expect({ ...copyOf(columns), ...changes }).toMatchObject(expected)
  else expect(changes).toBe(expected)
})

test.each([
  [undefined, 'absent', true],
  [remote, 'pinned', false],
  [{ cid: ours, state: 'accepted' }, 'accepted', false],
  [{ cid: ours, state: 'failed' }, 'failed', true],
  [{ cid: other, state: 'pinned' }, 'failed', true],
  [{ cid: 'no CID', state: 'pinned' }, 'failed', true],
])('the answer %j reads as %s', (given, expected, denies) => {
  const answer = state.readAnswer(given, ours)
  expect([answer.state, state.isDenial(answer)]).toEqual([expected, denies])
})

test.each([
  [{ fetch_at: 1 }, ['pinned', 'pinned', 'pinned'], 'queued'],
  [{ error: 'x' }, ['queued'], 'failed'],
  [{ providers: '[]' }, [], 'pinned'],
  [{}, ['queued', 'queued', 'queued'], 'queued'],
  [{}, ['pinned', 'failed', 'accepted'], 'pinning'],
  [{}, ['pinned', 'pinned', 'lost'], 'failed'],
  [{ min_copies: 2 }, ['pinned', 'failed', 'pinned'], 'pinned'],
  [{ min_copies: 9 }, ['pinned', 'pinned', 'pinned'], 'pinned'],
])('a pin with %j and the copies %j is %s', (columns, states, expected) => {
  const copies = states.map((each) => copyOf({ state: each }))
  expect(state.pinState({ ...aPin, ...columns }, copies)).toBe(expected)
})

test.each([
  [2, [], {}, ['a', 'b']],
  [2, [], { a: 'lost', c: 'pinned' }, ['c', 'b']],
  [1, ['a'], { a: 'failed' }, ['b']],
  [1, ['a'], { a: 'lost' }, []],
  [1, ['a', 'b'], { a: 'queued', b: 'pinned' }, []],
])('for %i copies, with the wants %j and the copies %j, a pin also wants %j', (min_copies, wants, states, expected) => {
  const copies = new Map(Object.entries(states).map(([provider, each]) => [provider, copyOf({ state: each })]))
  expect(state.furtherWants({ ...aPin, min_copies }, wants, copies)).toEqual(expected)
})
