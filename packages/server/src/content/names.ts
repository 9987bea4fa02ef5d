import { createHash } from 'node:crypto'
import { CarpinError, type ResolvedName } from '@carpin/core'
import { parseAddress } from '@carpin/core/internal'
import type { ServerContext } from '../context/context.ts'
import type { Download } from './download.ts'
import { type GatewayPath, type GatewayUrl, gatewayPathOf } from './gateway-url.ts'
import { recordType } from './negotiate.ts'
import { contentDisposition } from './send-file.ts'

const cacheControlOf = ({ ttlMs }: ResolvedName): string => `max-age=${Math.floor(ttlMs / 1000)}`

/** Where an `/ipns/` URL leads now. A name is looked up even where content is not fetched. */
export async function resolveGatewayPath(
  { pinner }: ServerContext,
  { options }: Download,
  url: GatewayUrl,
  offline: boolean,
): Promise<{ asked: GatewayPath; cacheControl: string }> {
  const resolved = await pinner.resolveName(url.first, { signal: options.signal, offline })
  const { root, path } = parseAddress(resolved.path)
  return { asked: gatewayPathOf(root.toString(), [...path, ...url.names]), cacheControl: cacheControlOf(resolved) }
}

/** Unless the gateway fetches, only a record seen before is sent: two servers that name each other would loop. */
export async function sendRecord(
  { pinner, settings }: ServerContext,
  download: Download,
  url: GatewayUrl,
  onlyIfCached: boolean,
): Promise<void> {
  const options = { signal: download.options.signal, offline: onlyIfCached || !settings.gatewayFetches }
  const isName = url.namespace === 'ipns' && url.names.length === 0
  const resolved = isName ? await pinner.resolveName(url.first, options) : undefined
  if (!resolved?.record) {
    throw new CarpinError('invalid_argument', 'Only /ipns/KEY, with no path, has an IPNS record')
  }
  const headers = {
    etag: `"${createHash('sha256').update(resolved.record).digest('base64url')}"`,
    vary: 'Accept',
    'cache-control': cacheControlOf(resolved),
    'content-type': recordType,
    'content-disposition': contentDisposition('attachment', `${url.first}.ipns-record`),
  }
  if (!download.sentNotModified(headers)) download.sendBytes(200, headers, resolved.record)
}
