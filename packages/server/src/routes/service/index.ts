import type { ServerContext } from '../../context.ts'
import type { RouteGroup } from '../../http/route.ts'

export function serviceRoutes(_context: ServerContext): RouteGroup[] {
  return []
}
