import type { Context } from '../features/context.ts'
import { networkOf } from './network/shared.ts'
import type { ReadOperations } from './types.ts'

export type { ReadOperations }

let loaded: Promise<typeof import('./reads.ts')> | undefined
const reads = (): Promise<typeof import('./reads.ts')> => (loaded ??= import('./reads.ts'))

export function readOperations(context: Context): ReadOperations {
  return {
    async *get(path, options = {}) {
      yield* (await reads()).get(context, path, options)
    },
    async *entries(path, options = {}) {
      yield* (await reads()).entries(context, path, options)
    },
    async *getCar(path, options = {}) {
      yield* (await reads()).getCar(context, path, options)
    },
    stat: async (path, options = {}) => (await reads()).stat(context, path, options),
    resolve: async (path, options = {}) => (await reads()).resolve(context, path, options),
    getBlock: async (path, options = {}) => (await reads()).getBlock(context, path, options),
    extract: async (path, target, options = {}) => (await reads()).extract(context, path, target, options),
    gatewayHealth: async () => (await networkOf(context)).gatewayHealth(),
  }
}
