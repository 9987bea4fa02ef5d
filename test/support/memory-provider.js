// A provider in memory, for testing what the reconciler asks of providers rather than any wire protocol.
import { collect } from './files.js'

/**
 * `pins` maps each CID, as text, to `{ state, name, car }`. `calls` names every call in order. `before.put` and
 * `after.put` (also `status` and `remove`) are queues of functions, each run once: they may throw or wait.
 */
export function memoryProvider({ limits, putState = 'pinned' } = {}) {
  const queues = () => ({ put: [], status: [], remove: [] })
  const provider = { pins: new Map(), calls: [], before: queues(), after: queues(), limits }
  const hooked =
    (method, work) =>
    async (...args) => {
      provider.calls.push(method)
      await provider.before[method].shift()?.(...args)
      const result = await work(...args)
      return (await provider.after[method].shift()?.(...args)) ?? result
    }
  const describe = (cid) => {
    const pin = provider.pins.get(cid)
    return pin && { cid, state: pin.state, name: pin.name, reason: pin.reason }
  }
  return Object.assign(provider, {
    count: (method) => provider.calls.filter((call) => call === method).length,
    put: hooked('put', async (car, { name }) => {
      provider.pins.set(String(car.root), { state: putState, name, car: await collect(car.read()) })
      return describe(String(car.root))
    }),
    status: hooked('status', describe),
    remove: hooked('remove', (cid) => void provider.pins.delete(cid)),
    async *list() {
      for (const cid of provider.pins.keys()) yield describe(cid)
    },
    async *readCar(cid) {
      yield provider.pins.get(cid).car
    },
  })
}
