import { CarpinError } from '@carpin/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ServerContext } from '../context/context.ts'
import type { Settings } from '../context/settings.ts'
import { anonymous, authenticate, requireScope } from './authenticate.ts'
import { isAllowedHost, isSameOrigin } from './hosts.ts'
import { methods } from './route.ts'

function checkHost({ allowedHosts, host: ownName }: Settings, host: string | undefined): void {
  // Only HTTP/1.0 may leave it out, and no browser does.
  if (host === undefined || isAllowedHost(host, allowedHosts) || isAllowedHost(host, [ownName])) return
  throw new CarpinError('forbidden', `The server does not answer to the name ${JSON.stringify(host.slice(0, 255))}`, {
    hint: 'Add the name to --allowed-hosts, CARPIN_ALLOWED_HOSTS or server.allowedHosts.',
  })
}

function foreignPage(): CarpinError {
  return new CarpinError('forbidden', 'A page on another origin may not do this', {
    hint: 'Add its origin to --allowed-origins or server.allowedOrigins.',
  })
}

/** For a GET that changes something: a link or an image sends no Origin, but says where it came from in this way. */
export function refuseForeignPages({ allowedOrigins }: Settings, { headers }: FastifyRequest): void {
  const { origin, host, 'sec-fetch-site': site } = headers
  const foreign =
    origin === undefined
      ? site === 'cross-site' || site === 'same-site'
      : !isSameOrigin(origin, host) && !allowedOrigins.includes(origin)
  if (foreign) throw foreignPage()
}

/** Refuses a page on another origin, or else lets it read the reply. */
function checkOrigin({ allowedOrigins }: Settings, request: FastifyRequest, reply: FastifyReply, open: boolean): void {
  const { origin, host } = request.headers
  if (!open && allowedOrigins.length > 0) reply.header('vary', 'Origin')
  if (open) {
    reply.header('access-control-allow-origin', '*').header('access-control-expose-headers', '*')
  } else if (origin !== undefined && !isSameOrigin(origin, host)) {
    if (!allowedOrigins.includes(origin)) throw foreignPage()
    reply.header('access-control-allow-origin', origin).header('access-control-expose-headers', '*')
  }
}

function answerPreflight(settings: Settings, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const reads = ['GET', 'HEAD'].includes(String(request.headers['access-control-request-method']))
  checkOrigin(settings, request, reply, reads && /^\/ip[fn]s\//.test(request.url))
  return reply
    .code(204)
    .header('access-control-allow-methods', reads ? 'GET, HEAD' : methods.join(', '))
    .header('access-control-allow-headers', 'Authorization, *')
    .header('access-control-max-age', 600)
    .send()
}

/** Every request passes here before its body is read: Host, Origin, then the access that its route declares. */
export async function guard(context: ServerContext, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { settings, closing } = context
  const { route } = request.routeOptions.config
  request.caller = anonymous
  reply.header('x-content-type-options', 'nosniff')
  if (closing.aborted) {
    reply.header('connection', 'close')
    throw closing.reason
  }
  checkHost(settings, request.headers.host)
  if (request.method === 'OPTIONS' && request.headers.origin) return answerPreflight(settings, request, reply)
  checkOrigin(settings, request, reply, route?.anyOrigin === true)
  if (route?.access === 'open') return

  request.caller = await authenticate(context, request)
  if (!(route?.readsContent && settings.publicReads)) requireScope(request.caller, route?.access ?? 'read')
}
