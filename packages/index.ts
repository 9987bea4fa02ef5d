// The entry of the published package.
export * from '@carpin/core'
export {
  createServer,
  type LogEntry,
  type LogLevel,
  type Server,
  type ServerLimits,
  type ServerOptions,
  type ServerSettings,
} from '@carpin/server'
