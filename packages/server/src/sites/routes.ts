import { CarpinError } from '@carpin/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { answerContent } from '../content/answer.ts'
import { parseGatewayUrl } from '../content/gateway-url.ts'
import type { ServerContext } from '../context/context.ts'
import type { RouteGroup } from '../http/route.ts'
import { followRedirects } from './redirects.ts'
import { labelOf, type Namespace, rootOf, siteHostOf } from './site-host.ts'

function redirect(reply: FastifyReply, location: string): FastifyReply {
  return reply.header('vary', 'X-Forwarded-Host, X-Forwarded-Proto').redirect(location, 301)
}

function originOf(request: FastifyRequest, namespace: Namespace, root: string, domain: string): string {
  const secure = (request.headers['x-forwarded-proto'] ?? request.protocol) === 'https'
  return `${secure ? 'https' : 'http'}://${labelOf(namespace, root)}.${namespace}.${domain}`
}

/** Where a path on the parent domain leads. `?uri=` is how a browser hands over an `ipfs://` link. */
function locationOf(request: FastifyRequest, domain: string): string {
  const { namespace, first, pathname, search } = parseGatewayUrl(request.url)
  if (namespace !== 'ipfs' && namespace !== 'ipns') {
    throw new CarpinError('not_found', `${domain} serves only /ipfs/CID and /ipns/NAME`, {
      hint: 'To reach the API by this name, add it to server.allowedHosts.',
    })
  }
  const [, scheme, address] = /^(ip[fn]s):\/\/(.+)$/.exec(new URLSearchParams(search).get('uri') ?? '') ?? []
  if (first === '' && address) return `/${scheme}/${address.replace(/[^!-~]+/g, encodeURIComponent)}`
  return `${originOf(request, namespace, first, domain)}${pathname.replace(/^\/+[^/]+\/+[^/]+/, '') || '/'}${search}`
}

function answerSite(context: ServerContext, request: FastifyRequest, reply: FastifyReply): unknown {
  const host = siteHostOf(context.settings, request.raw)
  if (!host) throw new CarpinError('internal', "A request for the API reached the sites' router")
  if (host.kind === 'parent') return redirect(reply, locationOf(request, host.domain))

  const { pathname, search } = parseGatewayUrl(request.url)
  const below = `${pathname || '/'}${search}`
  const answer = (namespace: Namespace, root: string): Promise<void> => {
    const path = `/${namespace}/${root}${below}`
    return answerContent(context, request, reply, { path, ownOrigin: true, whenMissing: followRedirects })
  }
  if (host.kind === 'dnslink') return answer('ipns', host.name)
  const { namespace, label, domain } = host
  const { root, misspelled } = rootOf(namespace, label)
  return misspelled ? redirect(reply, originOf(request, namespace, root, domain) + below) : answer(namespace, root)
}

/** All that a site's host answers. */
export function siteRoutes(context: ServerContext): RouteGroup {
  return {
    name: 'Sites',
    routes: [
      {
        methods: ['GET', 'HEAD'],
        path: '/*',
        access: 'read',
        readsContent: true,
        anyOrigin: true,
        summary: 'Read a path of the site that the host names',
        responses: { 200: 'As the gateway answers.' },
        handle: (request, reply) => answerSite(context, request, reply),
      },
    ],
  }
}
