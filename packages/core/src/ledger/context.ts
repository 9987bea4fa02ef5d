import type { Notice } from '../util/progress.ts'
import type { Ledger } from './ledger.ts'

export interface Chores {
  /** Says that background work of this kind has become due, so that it need not wait for the next look. */
  wake(kind: string): void
}

/** What every layer has of an open home. Each layer above adds its own parts, and names the settings that it reads. */
export interface HomeContext<Settings = unknown> {
  home: string
  options: Settings
  /** Aborts when the pinner closes. */
  closing: AbortSignal
  notify(notice: Notice): void
  ledger: Ledger
  chores: Chores
  /** It is open only to show what the ledger holds, and leaves all tidying to others. */
  isOnlooker?: boolean
}
