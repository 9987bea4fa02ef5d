// The public API. Importing it must stay cheap: Fastify loads on use.
import type { Server, ServerOptions } from './context/types.ts'

export { type ServerLimits, type ServerSettings, serverSettingsSchema } from './context/settings.ts'
export type { LogEntry, LogLevel, Server, ServerOptions } from './context/types.ts'

/** Makes an HTTP server over a pinner. It opens no port until `listen`, and never closes the pinner. */
export async function createServer(options: ServerOptions): Promise<Server> {
  const { openServer } = await import('./server.ts')
  return openServer(options)
}
