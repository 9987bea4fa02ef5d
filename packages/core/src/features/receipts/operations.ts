import type { Context } from '../context.ts'
import { encryptingOperations } from '../encryption/operations.ts'
import type { SealOperations } from './types.ts'

export type { SealOperations }

const signing = (): Promise<typeof import('./sign.ts')> => import('./sign.ts')
const transfer = (): Promise<typeof import('./transfer.ts')> => import('./transfer.ts')

export function sealOperations(context: Context): SealOperations {
  return {
    ...encryptingOperations(context),
    newKey: async (options = {}) => (await signing()).newKey(context, options),
    keys: async () => (await signing()).listKeys(context),
    rotateKey: async (options = {}) => (await signing()).rotateKey(context, options),
    signReceipt: async (options = {}) => (await signing()).signReceipt(context, options),
    lastReceipt: async () => (await import('./records.ts')).lastReceipt(context.ledger.db),
    async *exportReceipts(options = {}) {
      yield* (await transfer()).exportReceipts(context, options)
    },
    pinReceipts: async (options = {}) => (await transfer()).pinReceipts(context, options),
    importReceipts: async (car, options) => (await transfer()).importReceipts(context, car, options),
    verifyReceipts: async (car, options) => (await import('./follow.ts')).verifyKnownCar(context, car, options),
  }
}
