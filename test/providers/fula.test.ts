import { expect, onTestFinished, test } from 'vitest'
import { makeCar } from '../doubles/cars.js'
import { startDouble } from '../doubles/index.js'
import { describeProvider } from './conformance.ts'
import { failureOf, newCall, providerFor } from './harness.ts'

describeProvider('fula', {
  start: (kubo) => startDouble('fula', kubo),
  lacks: ['parts'],
  more(context) {
    test('an upload replaces a pin of its root that had failed', async () => {
      const car = makeCar('failed before')
      context.double.seed([{ cid: car.cid, state: 'failed' }])
      expect((await context.provider.put(car, newCall())).state).toBe('accepted')
      expect(context.double.pins.filter(({ cid }) => cid === car.cid)).toMatchObject([{ state: 'pinned' }])
    })

    test('says what to do where imports are off', async () => {
      const double = await startDouble('fula', context.kubo, { imports: false })
      onTestFinished(() => double.stop())
      const error = await failureOf((await providerFor(double)).put(makeCar('off'), newCall()))
      expect(error).toMatchObject({ code: 'unsupported', hint: expect.stringContaining('preferPinByCid') })
    })
  },
})
