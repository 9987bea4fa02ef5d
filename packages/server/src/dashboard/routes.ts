import { countPinsByState, openPasses, sumBacklog } from '@carpin/core/internal'
import type { FastifyRequest } from 'fastify'
import type { ServerContext } from '../context/context.ts'
import type { RouteGroup } from '../http/route.ts'
import { assetRoutes } from './assets.ts'
import { healthRoutes } from './health-routes.ts'
import type { Overview } from './page/replies.ts'
import { ownerShownTo, pageRoute } from './page-route.ts'
import { pinRoutes } from './pin-routes.ts'
import { viewRoute } from './view-route.ts'

/** These routes serve the page that comes with this version, and change with it. */
export async function dashboardRoutes(context: ServerContext): Promise<RouteGroup> {
  const { pinner } = context
  const passes = await openPasses(pinner)

  async function overview(request: FastifyRequest): Promise<Overview> {
    const { token } = request.caller
    const owner = ownerShownTo(request)
    return {
      pins: await countPinsByState(pinner, owner),
      backlog: owner === undefined ? await sumBacklog(pinner) : undefined,
      profile: pinner.profile,
      providers: pinner.providers().map(({ name, type }) => ({ name, type })),
      quota: token?.quota === undefined ? undefined : { used: token.used, limit: token.quota },
    }
  }

  return {
    name: 'Dashboard',
    routes: [
      ...assetRoutes,
      ...pinRoutes(context, passes),
      viewRoute(context, passes),
      pageRoute('GET', '/overview', 'read', 'Count the pins', overview),
      pageRoute('GET', '/size', 'read', "Add up the pins' sizes", async (request) => ({
        bytes: (await pinner.usage(ownerShownTo(request))).bytes,
      })),
      ...healthRoutes(context),
    ],
  }
}
