import type { ServerContext } from '../context.ts'
import type { RouteGroup } from '../http/route.ts'

export function dashboardRoutes(_context: ServerContext): RouteGroup[] {
  return []
}
