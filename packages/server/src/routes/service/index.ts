import type { ServerContext } from '../../context/context.ts'
import type { RouteGroup } from '../../http/route.ts'
import { collectionRoutes } from './collections.ts'
import { jobRoutes } from './jobs.ts'
import { pinRoutes } from './pins.ts'
import { tokenRoutes } from './tokens.ts'
import { webhookRoutes } from './webhooks.ts'

export function serviceRoutes(context: ServerContext): RouteGroup[] {
  return [pinRoutes, jobRoutes, collectionRoutes, webhookRoutes, tokenRoutes].map((routes) => routes(context))
}
