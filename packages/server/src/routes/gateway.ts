import { CarpinError } from '@carpin/core'
import type { JsonSchema } from '@carpin/core/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { type Download, download } from '../content/download.ts'
import { type GatewayPath, gatewayPathOf, parseGatewayUrl } from '../content/gateway-url.ts'
import { defaultPageSize, maxPageSize } from '../content/listing.ts'
import { resolveGatewayPath, sendRecord } from '../content/names.ts'
import { negotiate } from '../content/negotiate.ts'
import { type GatewayRead, sendContent, sitePolicy } from '../content/send-content.ts'
import { fileQuery, immutable } from '../content/send-file.ts'
import type { ServerContext } from '../context/context.ts'
import { requireScope } from '../http/authenticate.ts'
import { HttpError } from '../http/errors.ts'
import { refuseForeignPages } from '../http/guard.ts'
import type { Route, RouteGroup } from '../http/route.ts'
import { admit } from '../uploads/admit.ts'

type GatewayQuery = GatewayRead['query'] & { pin?: boolean }

/** Pins what the path leads to, fetching it if need be, and gives the pin's id. */
async function pinPath(context: ServerContext, asked: GatewayPath, { request, options }: Download): Promise<string> {
  const { pinner } = context
  const cid = asked.names.length === 0 ? asked.root : (await pinner.stat(asked.address, options)).cid
  const pin = await admit(context, request, ({ want }) => pinner.pinCid(cid, { ...want, ...options, wait: 'accepted' }))
  if (pin.errorCode) throw new CarpinError(pin.errorCode, pin.error ?? `Cannot pin ${cid}`)
  return pin.id
}

async function isStored({ pinner }: ServerContext, { root }: GatewayPath): Promise<boolean> {
  return pinner.getBlock(root, { offline: true }).then(Boolean, () => false)
}

/** What was pinned here is still this server's content, so it is fetched back if it was evicted or has been lost. */
async function isOwnContent({ pinner }: ServerContext, { root }: GatewayPath): Promise<boolean> {
  const [status] = await pinner.status(root).catch((error) => (error.code === 'not_found' ? [] : Promise.reject(error)))
  if (!status) return false
  const holders = status.partOf.filter(({ stored, storeLoss }) => stored || storeLoss !== undefined)
  // One confirmed copy is enough, whatever became of the pin's others.
  return [...status.pins, ...holders].some(({ copies }) => copies.some(({ state }) => state === 'pinned'))
}

function serve(context: ServerContext, request: FastifyRequest, reply: FastifyReply): Promise<void> {
  const query = request.query as GatewayQuery
  const url = parseGatewayUrl(request.url)
  const format = negotiate(query, request.headers.accept)
  const onlyIfCached = /\bonly-if-cached\b/.test(request.headers['cache-control'] ?? '')
  if (query.pin) {
    refuseForeignPages(context.settings, request)
    requireScope(request.caller, 'pin')
  }

  return download(context, request, reply, async (download) => {
    if (format === 'ipns-record') return sendRecord(context, download, url, onlyIfCached)
    const { asked, cacheControl } =
      url.namespace === 'ipfs'
        ? { asked: gatewayPathOf(url.first, url.names), cacheControl: immutable }
        : await resolveGatewayPath(context, download, url, onlyIfCached)
    if (onlyIfCached && !(await isStored(context, asked))) {
      throw new HttpError(412, 'not_found', `${asked.root} is not in the store`)
    }
    if (query.pin) reply.header('x-carpin-pin', await pinPath(context, asked, download))
    const headers = {
      'cache-control': query.pin ? 'no-store' : cacheControl,
      'content-security-policy': sitePolicy,
      'x-ipfs-path': url.pathname,
      vary: 'Accept',
    }
    const read = { pinner: context.pinner, download, url, asked, query, headers }
    const offline = onlyIfCached || !(query.pin || context.settings.gatewayFetches)
    let isOwn: Promise<boolean> | undefined
    const mayFetch = onlyIfCached ? undefined : (): Promise<boolean> => (isOwn ??= isOwnContent(context, asked))
    return sendContent({ ...read, options: { ...download.options, offline, mayFetch } }, format)
  })
}

const query: Record<string, JsonSchema> = {
  format: {
    enum: ['raw', 'car', 'json', 'ipns-record'],
    description: "One block, a CAR, a folder's listing or a key's signed record. Accept can ask for these too.",
  },
  'dag-scope': { enum: ['all', 'entity', 'block'], description: 'How much of the DAG a CAR holds. All by default.' },
  'entity-bytes': { type: 'string', description: 'The part of a file that a CAR holds, as FROM:TO.' },
  'car-version': { type: 'string', description: 'Only 1 is served.' },
  'car-order': { type: 'string', description: 'Blocks always come depth-first.' },
  'car-dups': { type: 'string', description: 'Only n is served.' },
  offset: { type: 'integer', minimum: 0, description: "How many of a folder's entries to skip." },
  limit: {
    type: 'integer',
    minimum: 1,
    maximum: maxPageSize,
    description: `Entries on one page of a listing. ${defaultPageSize} by default.`,
  },
  pin: { type: 'boolean', description: 'Pins what the path leads to. This needs the pin scope.' },
  ...fileQuery,
}

export function gatewayRoutes(context: ServerContext): RouteGroup {
  const route = (space: 'ipfs' | 'ipns', summary: string): Route => ({
    methods: ['GET', 'HEAD'],
    path: `/${space}/*`,
    access: 'read',
    readsContent: true,
    anyOrigin: true,
    summary,
    description:
      'Serves stored content, unless the server is set to fetch. A folder gives its index.html or a listing.',
    query,
    responses: {
      200: 'The file, listing, block or CAR.',
      206: 'The range that was asked for.',
      301: "A folder's URL ends in a slash.",
      304: 'The client has it already.',
      404: 'The content is not here, or the path does not exist.',
      406: 'That kind of CAR is not served.',
      412: 'It is not in the store, and the request said only-if-cached.',
      416: 'The range lies outside the file.',
    },
    handle: (request, reply) => serve(context, request, reply),
  })
  return {
    name: 'Gateway',
    routes: [
      route('ipfs', 'Read a CID, or a path below one'),
      route('ipns', 'Read an IPNS, DNSLink or ENS name, or a path below one'),
    ],
  }
}
