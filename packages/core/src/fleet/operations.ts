import type { Context } from '../context.ts'

export type FleetOperations = Record<never, never>

export function fleetOperations(_context: Context): FleetOperations {
  return {}
}
