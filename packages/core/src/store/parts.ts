import type { Ledger } from '../ledger/ledger.ts'
import type { Notice } from '../util/progress.ts'
import type { Backend } from './backend.ts'
import type { BlockCache } from './block-cache.ts'
import type { CarPool } from './car-pool.ts'
import type { Ownership } from './owner.ts'
import type { UseLog } from './records.ts'
import type { Scratch } from './scratch.ts'
import type { UnknownMaps } from './unknown-maps.ts'

/** What the store's operations share. */
export interface StoreParts {
  ledger: Ledger
  backend: Backend
  /** The local folder that holds `tmp` and `staging`, and the CARs too unless they are in a bucket. */
  folder: string
  ownership: Ownership
  scratch: Scratch
  pool: CarPool
  blocks: BlockCache
  uses: UseLog
  unknownMaps: UnknownMaps
  notify(notice: Notice): void
}

/** Shared by whoever adds or holds the root's CAR, and exclusive for whoever removes it. */
export const carLock = (key: string): string => `car:${key}`

/** Held while a root's files are written, if they go to a bucket or may be shared, and while a shared one is removed. */
export const uploadLock = (key: string): string => `add:${key}`
