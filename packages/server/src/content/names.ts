import { createHash } from 'node:crypto'
import { CarpinError, type Pinner, type ResolvedName, type ResolveNameOptions } from '@carpin/core'
import { parseAddress } from '@carpin/core/internal'
import type { ServerContext } from '../context/context.ts'
import { HttpError } from '../http/errors.ts'
import type { Download } from './download.ts'
import { type GatewayPath, type GatewayUrl, gatewayPathOf } from './gateway-url.ts'
import { formatTypes } from './negotiate.ts'
import { cacheControl, contentDisposition, type FileQuery } from './send-file.ts'

/** The ledger keeps only so many records of the names that callers choose. */
const forCaller = (options: ResolveNameOptions): ResolveNameOptions & { isForCaller: true } => ({
  ...options,
  isForCaller: true,
})

/** The conformance suite wants a 5xx where a bad record keeps content from being read. */
async function resolveName(pinner: Pinner, name: string, options: ResolveNameOptions): Promise<ResolvedName> {
  try {
    return await pinner.resolveName(name, forCaller(options))
  } catch (error) {
    if (!(error instanceof CarpinError) || error.code !== 'invalid_signature') throw error
    throw new HttpError(502, error.code, error.message, { hint: error.hint, cause: error })
  }
}

const secondsLeft = ({ ttlMs }: ResolvedName): number => Math.floor(ttlMs / 1000)

/** Where an `/ipns/` URL leads now. A name is looked up even where content is not fetched. */
export async function resolveGatewayPath(
  { pinner }: ServerContext,
  { options }: Download,
  url: GatewayUrl,
  offline: boolean,
): Promise<{ asked: GatewayPath; lifetime: string }> {
  const resolved = await resolveName(pinner, url.first, { signal: options.signal, offline })
  const { root, path } = parseAddress(resolved.path)
  return {
    asked: gatewayPathOf(root.toString(), [...path, ...url.names]),
    lifetime: `max-age=${secondsLeft(resolved)}`,
  }
}

/** Unless the gateway fetches, only a record seen before is sent: two servers that name each other would loop. */
export async function sendRecord(
  { pinner, settings }: ServerContext,
  download: Download,
  url: GatewayUrl,
  { onlyIfCached, filename }: FileQuery & { onlyIfCached: boolean },
): Promise<void> {
  const options = { signal: download.options.signal, offline: onlyIfCached || !settings.gatewayFetches }
  const isName = url.namespace === 'ipns' && url.names.length === 0
  const resolved = isName ? await pinner.resolveName(url.first, forCaller(options)) : undefined
  if (!resolved?.record) {
    throw new CarpinError('invalid_argument', 'Only /ipns/KEY, with no path, has an IPNS record')
  }
  const { unmarshalIPNSRecord } = await import('ipns')
  const ttl = Math.floor(Number(unmarshalIPNSRecord(resolved.record).ttl ?? 0) / 1e9)
  const headers = {
    etag: `"${createHash('sha256').update(resolved.record).digest('base64url')}"`,
    vary: 'Accept',
    'cache-control': cacheControl(settings, `max-age=${ttl}`),
    // So a cache keeps it for no longer than this server would.
    age: ttl - secondsLeft(resolved),
    'content-type': formatTypes['ipns-record'],
    'content-disposition': contentDisposition('attachment', filename || `${url.first}.ipns-record`),
  }
  if (!download.sentNotModified(headers)) download.sendBytes(200, headers, resolved.record)
}
