import { expect, test } from 'vitest'
import { collect } from './collect.ts'
import { InFlight } from './in-flight.ts'

const full = Object.assign(new Error('ENOSPC'), { code: 'ENOSPC' })
const operations = {
  call: () => Promise.reject(full),
  group: { call: () => Promise.reject(full) },
  async *stream() {
    yield 1
    throw full
  },
}
const uses = {
  'a call': (tracked) => tracked.call(),
  'a call in a group': (tracked) => tracked.group.call(),
  'a stream': (tracked) => collect(tracked.stream()),
}

test.each(Object.entries(uses))('%s fails in the one error shape', async (_, use) => {
  const closer = new AbortController()
  const tracked = new InFlight(closer.signal).track(operations)
  await expect(use(tracked)).rejects.toMatchObject({ name: 'CarpinError', code: 'no_space', cause: full })
  closer.abort(new Error('closed'))
  await expect(use(tracked)).rejects.toBe(closer.signal.reason)
})

test('a stream that its reader leaves is ended', async () => {
  let ended = false
  async function* stream() {
    try {
      yield* [1, 2]
    } finally {
      ended = true
    }
  }
  for await (const _ of new InFlight(new AbortController().signal).track({ stream }).stream()) break
  expect(ended).toBe(true)
})
