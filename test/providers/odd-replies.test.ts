import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { makeCar } from '../doubles/cars.js'
import { startServer } from '../doubles/server.js'
import { gather, newCall, providerFor } from './harness.ts'

const car = makeCar('odd', { leaves: 1, leafSize: 10 })
const keysOf = {
  pinata: ['data', 'files', 'jobs', 'next_page_token', 'id', 'cid', 'keyvalues'],
  pinion: ['count', 'results', 'requestid', 'pin', 'cid', 'status', 'info'],
  storj: ['Keys', 'Root', 'Cid', '/', 'PinErrorMsg'],
  web3storage: ['cid', 'pins', 'status', 'created', 'dagSize'],
  kubo: ['Cid', 'Name', 'Root', '/', 'PinErrorMsg', 'Pins', 'Addresses'],
}

/** JSON with the protocol's own keys, in any arrangement. */
function replies(keys, depth = 3) {
  const plain = fc.constantFrom(null, true, 0, 1, '', 'text', car.cid)
  if (depth === 0) return plain
  const inner = fc.oneof(plain, replies(keys, depth - 1))
  const object = fc.record(Object.fromEntries(keys.map((key) => [key, inner])), { requiredKeys: [] })
  return fc.oneof(object, object, fc.array(inner, { maxLength: 2 }))
}

test.each(Object.keys(keysOf))('%s gives a result or a clear error, whatever JSON comes back', async (type) => {
  let json
  const server = await startServer({ handle: () => ({ json }), isUpload: () => false })
  onTestFinished(() => server.stop())
  const provider = await providerFor({ config: { type, url: server.url, token: 't', username: 'u', password: 'p' } })
  const calls = [
    (call) => provider.put(car, call),
    (call) => provider.status(car.cid, call),
    (call) => gather(provider.list(call)),
    (call) => provider.pinByCid?.(car.cid, call),
    (call) => provider.origins?.(call).then(() => []),
  ]
  const property = fc.asyncProperty(replies(keysOf[type]), async (reply) => {
    json = reply
    for (const run of calls) {
      const outcome = await run(newCall({ retry: (step) => step() }))?.catch((error) => error)
      if (outcome instanceof Error) expect(outcome.name, outcome.stack).toBe('CarpinError')
      else for (const pin of [outcome ?? []].flat()) expect(pin.cid).toBeTypeOf('string')
    }
  })
  await fc.assert(property, { seed: 1, numRuns: 60, endOnFailure: true })
})
