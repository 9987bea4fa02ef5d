import { pinCar, pinCid, pinContent } from './add.ts'
import type { PinsContext } from './context.ts'
import { statusOf, unpin } from './manage.ts'
import { readHistory, readTotals } from './totals.ts'
import type { PinOperations } from './types.ts'

export function pinOperations(context: PinsContext): PinOperations {
  const { pins, providers, calls } = context
  return {
    pin: (input, options = {}) => pinContent(context, input, options),
    pinCar: (car, options = {}) => pinCar(context, car, options),
    pinCid: (cid, options = {}) => pinCid(context, cid, options),
    async retry(id, options) {
      await pins.retry(id)
      return pins.settle(id, options).finally(() => context.space.trim(options?.signal))
    },
    unpin: (target, options = {}) => unpin(context, target, options),
    list: (filter) => pins.list(filter),
    count: (filter) => pins.count(filter),
    status: (target, options = {}) => statusOf(context, target, options),
    totals: () => readTotals(context),
    history: () => readHistory(context),
    providers: () =>
      [...providers].map(([name, { type, limits }]) => ({ name, type: type ?? 'custom', limits: { ...limits } })),
    checkProvider: async (name, options = {}) => (await import('./check.ts')).checkProvider(context, name, options),
    async *listProvider(name, options) {
      const { provider, call } = calls.open(name, options?.signal)
      yield* provider.list(call)
    },
  }
}
