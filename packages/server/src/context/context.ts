import type { Pinner } from '@carpin/core'
import type { Intake, ServerHost } from '@carpin/core/internal'
import type { Activity } from './activity.ts'
import type { Settings } from './settings.ts'
import type { LogLevel } from './types.ts'

/** What the routes of one server share. */
export interface ServerContext {
  pinner: Pinner
  intake: Intake
  /** Undefined unless it has a public URL and public reads. */
  announced: ServerHost | undefined
  settings: Settings
  log(level: LogLevel, message: string, details?: Record<string, string | number | undefined>): void
  activity: Activity
  /** Aborts when the server starts to drain. A reply that never ends by itself must end then. */
  closing: AbortSignal
}
