import type { Pinner } from '@carpin/core'
import type { Intake } from '@carpin/core/internal'
import type { Activity } from './activity.ts'
import type { Log } from './log.ts'
import type { Settings } from './settings.ts'

/** What the routes of one server share. */
export interface ServerContext {
  pinner: Pinner
  intake: Intake
  settings: Settings
  log: Log
  activity: Activity
  /** Aborts when the server starts to drain. A reply that never ends by itself must end then. */
  closing: AbortSignal
}
