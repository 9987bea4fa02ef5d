import type { Settings } from './settings.ts'
import type { LogLevel, ServerOptions } from './types.ts'

export type Log = (level: LogLevel, message: string, details?: Record<string, string | number | undefined>) => void

const severity = { info: 0, warn: 1, error: 2, silent: 3 }

export function createLog(onLog: ServerOptions['onLog'], least: Settings['logLevel']): Log {
  return (level, message, details) => {
    if (severity[level] >= severity[least]) onLog?.({ time: new Date().toISOString(), level, message, ...details })
  }
}
