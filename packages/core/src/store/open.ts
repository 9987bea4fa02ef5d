import type { StoreContext } from '../context.ts'
import type { Store } from './store.ts'

export declare function openStore(context: StoreContext): Promise<Store>
