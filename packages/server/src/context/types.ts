import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Pinner } from '@carpin/core'
import type { ServerSettings } from './settings.ts'

export type LogLevel = 'info' | 'warn' | 'error'

/** Plain data, safe for JSON. It never holds a header, a query string or a body. */
export interface LogEntry {
  /** RFC 3339. */
  time: string
  level: LogLevel
  message: string
  [detail: string]: string | number | undefined
}

export interface ServerOptions extends ServerSettings {
  pinner: Pinner
  /** Gets one entry for each request, and for each event of note. Without it nothing is logged. */
  onLog?: ((entry: LogEntry) => void) | undefined
}

export interface Server {
  /** Serves on the `host` and `port` of the settings, unless others are given. Port 0 takes a free one. */
  listen(address?: { host?: string | undefined; port?: number | undefined }): Promise<{ url: string; port: number }>
  /** Answers one request of a Node HTTP server of your own. */
  readonly handler: (request: IncomingMessage, response: ServerResponse) => void
  /** Refuses new requests, lets running ones finish for up to `limits.drainTimeout`, and stops background work. */
  close(): Promise<void>
}
