import type { Context } from '../context.ts'

export type ServiceOperations = Record<never, never>

export function serviceOperations(_context: Context): ServiceOperations {
  return {}
}
