import { CarpinError } from '@carpin/core'
import { weightOfJson } from '@carpin/core/internal'
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import type { ServerContext } from './context/context.ts'
import { requireRoomForLarge } from './context/memory.ts'
import type { Server } from './context/types.ts'
import { dashboardRoutes } from './dashboard/routes.ts'
import { readSmallBody } from './http/body.ts'
import { HttpError, sendError } from './http/errors.ts'
import { type Guarded, guard } from './http/guard.ts'
import { levelHttp2 } from './http/http2.ts'
import { createMetrics, type Metrics } from './http/metrics.ts'
import { observe } from './http/observe.ts'
import { addRoutes, methods, type RouteTable, requireDeclaredAccess } from './http/route.ts'
import { announceRoutes } from './routes/announce.ts'
import { gatewayRoutes } from './routes/gateway.ts'
import { getRoutes } from './routes/get.ts'
import { collectionRoutes } from './routes/service/collections.ts'
import { jobRoutes } from './routes/service/jobs.ts'
import { pinRoutes } from './routes/service/pins.ts'
import { tokenRoutes } from './routes/service/tokens.ts'
import { webhookRoutes } from './routes/service/webhooks.ts'
import { statusRoutes } from './routes/status.ts'
import { uploadRoutes } from './routes/upload.ts'
import { siteRoutes } from './sites/routes.ts'
import { siteHostOf } from './sites/site-host.ts'

/** Parses the body of a route that declares a JSON one. Any other route reads its own, as a stream. */
async function parseBody(context: ServerContext, request: FastifyRequest): Promise<unknown> {
  if (!request.routeOptions.config.route?.json) return undefined
  const text = (await readSmallBody(request.raw, context.settings)).toString()
  request.bodyWeight = weightOfJson(text)
  requireRoomForLarge(request.bodyWeight)
  try {
    return text === '' ? undefined : JSON.parse(text)
  } catch {
    throw new CarpinError('invalid_input', 'The body is not JSON')
  }
}

function refuseUnknown(app: FastifyInstance, request: FastifyRequest, reply: FastifyReply): never {
  const [path = ''] = request.url.split('?', 1)
  const allowed = methods.filter((method) => app.findRoute({ method, url: path })).join(', ')
  if (!allowed) {
    throw new CarpinError('not_found', `There is no route ${path.slice(0, 200)}`, { hint: 'See /openapi.json.' })
  }
  reply.header('allow', allowed)
  throw new HttpError(405, 'unsupported', `${path.slice(0, 200)} takes ${allowed}, and not ${request.method}`)
}

async function appOf(context: ServerContext, metrics: Metrics, guarded: Guarded): Promise<FastifyInstance> {
  const app = Fastify({
    exposeHeadRoutes: false,
    return503OnClosing: false,
    pluginTimeout: 0,
    routerOptions: { maxParamLength: 1024 },
    frameworkErrors: (_error, request, reply) =>
      sendError(new CarpinError('invalid_argument', 'The URL is malformed'), request, reply, guarded.isSite),
  })

  app.decorateRequest('caller')
  app.decorateRequest('failure')
  app.decorateRequest('bodyWeight', 0)
  app.addHook('onRoute', requireDeclaredAccess)
  app.addHook('onRequest', (request, reply) => {
    observe(context, metrics, request, reply, guarded.isSite ? request.hostname.slice(0, 255) : undefined)
    return guard(context, guarded, request, reply)
  })
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', (request: FastifyRequest) => parseBody(context, request))
  app.setErrorHandler((error, request, reply) => sendError(error, request, reply, guarded.isSite))
  app.setNotFoundHandler((request, reply) => refuseUnknown(app, request, reply))
  for (const group of guarded.table) addRoutes(app, group)
  await app.ready()
  return app
}

export interface App {
  handler: Server['handler']
  /** The API's routes. */
  table: RouteTable
  close(): Promise<unknown>
}

/** Sites have a router of their own, which holds no route of the API: no path or method can lead from one to the other. */
export async function buildApp(context: ServerContext): Promise<App> {
  const metrics = createMetrics(context)
  const table: RouteTable = [
    uploadRoutes(context),
    getRoutes(context),
    gatewayRoutes(context),
    announceRoutes(context),
    pinRoutes(context),
    jobRoutes(context),
    collectionRoutes(context),
    webhookRoutes(context),
    tokenRoutes(context),
    await dashboardRoutes(context),
    statusRoutes(context.pinner, metrics, () => table),
  ]
  const api = await appOf(context, metrics, { table, isSite: false })
  const sites = await appOf(context, metrics, { table: [siteRoutes(context)], isSite: true })
  return {
    handler(request, response) {
      levelHttp2(request)
      const router = siteHostOf(context.settings, request) ? sites : api
      router.routing(request, response)
    },
    table,
    close: () => Promise.all([api.close(), sites.close()]),
  }
}
