import { CarpinError } from '@carpin/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ServerContext } from '../context/context.ts'
import type { Settings } from '../context/settings.ts'
import { anonymous, authenticate, requireScope } from './authenticate.ts'
import { hostNameOf, isAllowedHost, isSameOrigin } from './hosts.ts'
import { methods, type Route, type RouteTable } from './route.ts'

function checkHost(settings: Settings, host: string | undefined): void {
  // Only HTTP/1.0 may leave it out, and no browser does.
  if (host === undefined || isAllowedHost(host, settings.allowedHosts)) return
  // Allowing a site's name would put the API where its visitors come.
  const [, domain] = /^.+\.ip[fn]s\.(.+\..+)$/.exec(hostNameOf(host.slice(0, 255)) ?? '') ?? []
  throw new CarpinError('forbidden', `The server does not answer to the name ${JSON.stringify(host.slice(0, 255))}`, {
    hint: domain
      ? `To serve sites under ${domain}, add that to --subdomain-hosts or server.subdomainHosts.`
      : 'Add the name to --allowed-hosts, CARPIN_ALLOWED_HOSTS or server.allowedHosts. For a site, use --dnslink-hosts.',
  })
}

function foreignPage({ headers: { origin } }: FastifyRequest): CarpinError {
  // Only the log can tell which it was, since a browser keeps this reply from the page.
  const where = origin ? `the origin ${JSON.stringify(origin.slice(0, 255))}` : 'another origin'
  return new CarpinError('forbidden', `A page on ${where} may not do this`, {
    hint: 'Add its origin to --allowed-origins or server.allowedOrigins.',
  })
}

function privateSite(): CarpinError {
  return new CarpinError('unauthorized', 'This needs a token', {
    hint: 'A browser sends none, so to show sites the server needs --public-reads or server.publicReads.',
  })
}

/** A link or an image sends no Origin, but says where it came from in another way. */
function isForeign({ allowedOrigins }: Settings, { headers }: FastifyRequest): boolean {
  const { origin, host, 'sec-fetch-site': site } = headers
  if (origin === undefined) return site === 'cross-site' || site === 'same-site'
  return !isSameOrigin(origin, host) && !allowedOrigins.includes(origin)
}

/** Over plain HTTP, but to loopback, a browser says neither. No page can take these two headers away, though. */
function isBrowserOfUnknownPage({ headers }: FastifyRequest): boolean {
  const isBrowser = headers['user-agent']?.startsWith('Mozilla/') && headers['accept-language'] !== undefined
  if (!isBrowser || headers.origin || headers['sec-fetch-site'] || headers.authorization) return false
  return !isSameOrigin(headers.referer?.split('/', 3).join('/') ?? '', headers.host)
}

/** For a GET that pins, which a link or an image could make. */
export function requireMayPin(settings: Settings, request: FastifyRequest): void {
  if (isForeign(settings, request)) throw foreignPage(request)
  requireScope(request.caller, 'pin')
  if (!isBrowserOfUnknownPage(request)) return
  throw new CarpinError('forbidden', 'Over plain HTTP, a browser does not say whether a page asked for this', {
    hint: 'Ask with curl, or reach the server by localhost or HTTPS.',
  })
}

/** Each list also spells out what the gateway conformance suite looks for, for clients that know no `*`. */
const anyOriginHeaders = {
  'access-control-allow-origin': '*',
  'access-control-allow-methods': 'GET, HEAD, OPTIONS',
  'access-control-allow-headers': 'Authorization, Content-Type, Range, User-Agent, X-Requested-With, *',
  'access-control-expose-headers':
    'Content-Length, Content-Range, X-Chunked-Output, X-Ipfs-Path, X-Ipfs-Roots, X-Stream-Output, *',
}

/** Refuses a page on another origin, or else lets it read the reply. */
function checkOrigin({ allowedOrigins }: Settings, request: FastifyRequest, reply: FastifyReply): void {
  const { origin, host } = request.headers
  if (allowedOrigins.length > 0) reply.header('vary', 'Origin')
  if (origin === undefined || isSameOrigin(origin, host)) return
  if (!allowedOrigins.includes(origin)) throw foreignPage(request)
  reply.header('access-control-allow-origin', origin).header('access-control-expose-headers', '*')
}

/** Answers OPTIONS on a path that any origin may read, and a browser's question about any other. */
function answeredPreflight(
  settings: Settings,
  table: RouteTable,
  request: FastifyRequest,
  reply: FastifyReply,
): boolean {
  const reads = ['GET', 'HEAD'].includes(request.headers['access-control-request-method'] ?? 'GET')
  const isOpen = ({ anyOrigin, path }: Route): boolean =>
    anyOrigin === true && request.url.startsWith(path.replace(/[:*].*/, ''))
  if (reads && table.some(({ routes }) => routes.some(isOpen))) reply.headers(anyOriginHeaders)
  else if (request.headers.origin) {
    checkOrigin(settings, request, reply)
    reply.header('access-control-allow-methods', reads ? 'GET, HEAD' : methods.join(', '))
    reply.header('access-control-allow-headers', 'Authorization, *')
  } else return false
  reply.code(204).header('access-control-max-age', 600).send()
  return true
}

/** The routes behind one kind of host name. */
export interface Guarded {
  table: RouteTable
  /** A site's host needs no check: it has passed by being one. */
  isSite: boolean
}

/** Every request passes here before its body is read: Host, Origin, then the access that its route declares. */
export async function guard(
  context: ServerContext,
  { table, isSite }: Guarded,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<unknown> {
  const { settings, closing } = context
  const { route } = request.routeOptions.config
  request.caller = anonymous
  reply.header('x-content-type-options', 'nosniff')
  if (closing.aborted) {
    if (request.raw.httpVersionMajor === 1) reply.header('connection', 'close')
    throw closing.reason
  }
  if (!isSite) checkHost(settings, request.headers.host)
  if (request.method === 'OPTIONS' && answeredPreflight(settings, table, request, reply)) return reply
  if (route?.anyOrigin) reply.headers(anyOriginHeaders)
  else checkOrigin(settings, request, reply)
  // A site's scripts may send a token that is meant for some other server.
  if (route?.access === 'open' || (isSite && settings.publicReads)) return

  request.caller = await authenticate(context, request)
  if (isSite && request.caller === anonymous) throw privateSite()
  if (request.caller.grant) {
    // With no route, the caller hears that its address is wrong.
    if (!route || route.takesUploadToken) return
    throw new CarpinError('forbidden', 'An upload token is good only for /upload')
  }
  if (!(route?.readsContent && settings.publicReads)) requireScope(request.caller, route?.access ?? 'read')
  if (!route || route.readsContent || route.anyOrigin || route.embeddable) return
  // Another page may link to anything. It cannot read what it embeds, but could learn from its status and its timing.
  if (request.headers['sec-fetch-dest'] !== 'document' && isForeign(settings, request)) throw foreignPage(request)
}
