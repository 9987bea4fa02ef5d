import type { Pinner } from '@carpin/core'
import type { Activity } from './activity.ts'
import type { Log } from './log.ts'
import type { Settings } from './settings.ts'

/** What the routes of one server share. */
export interface ServerContext {
  pinner: Pinner
  settings: Settings
  log: Log
  activity: Activity
  /** Aborts when the server starts to drain. A reply that never ends by itself must end then. */
  closing: AbortSignal
}
