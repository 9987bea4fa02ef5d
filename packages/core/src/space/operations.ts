import type { Context } from '../features/context.ts'
import type { StoreOperations } from './types.ts'

export type { StoreOperations }

export function storeOperations(context: Context): StoreOperations {
  const { space } = context
  context.chores.add(space.chore)
  return { gc: space.gc, evict: (cid, { signal } = {}) => space.evict(cid, { signal }), storeUsage: space.usage }
}
