import type { Ledger } from '../ledger/ledger.ts'
import type { Chores } from '../ledger/work/chore.ts'
import type { PinnerOptions } from '../options.ts'
import type { Pins } from '../pins/pins.ts'
import type { Calls } from '../providers/calls.ts'
import type { Provider } from '../providers/provider.ts'
import type { Retriever } from '../read/retriever.ts'
import type { Store } from '../store/store.ts'
import type { Notice } from '../util/progress.ts'

/** The parts of one open home. Each operation takes the ones that it needs. */
export interface Context {
  home: string
  options: PinnerOptions
  /** Aborts when the pinner closes. */
  closing: AbortSignal
  notify(notice: Notice): void
  ledger: Ledger
  chores: Chores
  providers: ReadonlyMap<string, Provider>
  calls: Calls
  store: Store
  retriever: Retriever
  pins: Pins
}

export type StoreContext = Omit<Context, 'store' | 'retriever' | 'pins'>
export type RetrieverContext = Omit<Context, 'retriever' | 'pins'>
