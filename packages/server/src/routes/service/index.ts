import type { ServerContext } from '../../context.ts'
import type { RouteGroup } from '../../http/route.ts'
import { tokenRoutes } from './tokens.ts'

export function serviceRoutes(context: ServerContext): RouteGroup[] {
  return [tokenRoutes(context)]
}
