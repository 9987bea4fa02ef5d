import { CarpinError } from '@carpin/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ServerContext } from '../context/context.ts'
import { HttpError } from '../http/errors.ts'
import { requireMayPin } from '../http/guard.ts'
import { admit } from '../uploads/admit.ts'
import { type Download, download } from './download.ts'
import { type GatewayPath, gatewayPathOf, parseGatewayUrl } from './gateway-url.ts'
import { resolveGatewayPath, sendRecord } from './names.ts'
import { negotiate } from './negotiate.ts'
import { type GatewayQuery, siteQuery } from './query.ts'
import { sendContent, type WhenMissing } from './send-content.ts'
import { cacheControl, immutable } from './send-file.ts'

/** A site's scripts run, but with no origin of their own, so the server's other routes refuse them. */
const sitePolicy = 'sandbox allow-scripts allow-forms allow-modals allow-popups allow-downloads'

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

export interface ContentRequest {
  /** `/ipfs/CID/...` or `/ipns/NAME/...`, encoded as in a URL, with its query. */
  path: string
  /** The host named the CID or the name, so the site has an origin of its own, and its URLs start below that. */
  ownOrigin?: boolean
  /** The URL is itself a secret that expires, so no cache may answer for it. */
  isPrivate?: boolean
  whenMissing?: WhenMissing
}

/** Answers a gateway request. But for a site on its own origin, its route has checked the query against `gatewayQuery`. */
export function answerContent(
  context: ServerContext,
  request: FastifyRequest,
  reply: FastifyReply,
  { path, ownOrigin = false, isPrivate = false, whenMissing }: ContentRequest,
): Promise<void> {
  const url = parseGatewayUrl(path)
  const query = ownOrigin ? siteQuery(url.search) : (request.query as GatewayQuery)
  const choice = negotiate(query, request.headers.accept)
  const onlyIfCached = /\bonly-if-cached\b/.test(request.headers['cache-control'] ?? '')
  if (query.pin) requireMayPin(context.settings, request)
  // Its scope would be all of /ipfs/.
  if (request.headers['service-worker'] === 'script' && url.names.length === 0 && !url.pathname.endsWith('/')) {
    throw new CarpinError('invalid_argument', 'A service worker must lie below the root of its site')
  }

  return download(context, request, reply, async (download) => {
    if (choice.formats[0] === 'ipns-record') return sendRecord(context, download, url, { ...query, onlyIfCached })
    const { asked, lifetime } =
      url.namespace === 'ipfs'
        ? { asked: gatewayPathOf(url.first, url.names), lifetime: immutable }
        : await resolveGatewayPath(context, download, url, onlyIfCached)
    if (onlyIfCached && !(await isStored(context, asked))) {
      throw new HttpError(412, 'not_found', `${asked.root} is not in the store`)
    }
    if (query.pin) reply.header('x-carpin-pin', await pinPath(context, asked, download))
    const headers = {
      'cache-control': query.pin
        ? 'no-store'
        : isPrivate
          ? 'private, no-cache'
          : cacheControl(context.settings, lifetime),
      ...(!ownOrigin && { 'content-security-policy': sitePolicy }),
      'x-ipfs-path': url.pathname,
      vary: 'Accept',
    }
    const read = { pinner: context.pinner, download, url, asked, query, headers, ownOrigin }
    const offline = onlyIfCached || !(query.pin || context.settings.gatewayFetches)
    let isOwn: Promise<boolean> | undefined
    const mayFetch = async (): Promise<boolean> => {
      download.endTurn()
      if (!offline || onlyIfCached) return !offline
      isOwn ??= isOwnContent(context, asked)
      return isOwn
    }
    // Offline in any case, so that each read asks before it waits for the network.
    const options = { ...download.options, offline: true, mayFetch }
    return download.inTurn(() => sendContent({ ...read, options }, choice, whenMissing))
  })
}
