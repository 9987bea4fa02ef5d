import type { RetrieverContext } from '../features/context.ts'
import { networkOf } from './network/shared.ts'
import type { Retriever } from './retriever.ts'

export function createRetriever(context: RetrieverContext): Retriever {
  return {
    async getBlock(cid, options = {}) {
      const { getBlock } = await import('./reads.ts')
      return getBlock(context, cid, options)
    },

    async fetchDag(root, options = {}) {
      const stored = options.rebuild ? undefined : await context.store.open(root)
      if (stored) return stored
      const { fetchDag } = await import('./network/fetch-dag.ts')
      return fetchDag(await networkOf(context), root, options)
    },

    async probe(root, options = {}) {
      const { probe } = await import('./network/fetch-dag.ts')
      return probe(await networkOf(context), root, options)
    },
  }
}
