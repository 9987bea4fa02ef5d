import { createHash } from 'node:crypto'
import type { Pinner } from '@carpin/core'
import type { LocalFirstOptions } from '@carpin/core/internal'
import { pagePolicy, pageType } from '../http/page.ts'
import type { Download, ReplyHeaders } from './download.ts'
import type { GatewayPath, GatewayUrl } from './gateway-url.ts'
import type { GatewayQuery } from './query.ts'
import { immutable } from './send-file.ts'

/** One gateway request, once its name is resolved. */
export interface GatewayRead {
  pinner: Pinner
  download: Download
  url: GatewayUrl
  asked: GatewayPath
  query: GatewayQuery
  options: LocalFirstOptions
  headers: ReplyHeaders
  ownOrigin: boolean
}

const digestOf = (variant: unknown): string =>
  createHash('sha256').update(JSON.stringify(variant)).digest('base64url').slice(0, 12)

/** For replies that one CID does not decide alone. */
export function etagOf(cid: string, kind: string, variant: unknown): string {
  return `"${cid}.${kind}.${digestOf(variant)}"`
}

/** Raise it when a page's look changes, so that caches let go of the old one. */
const pageVersion = 1

/** Only a public gateway lets a page be kept unchecked, for as long as the conformance suite says. */
function pageCaching(ofContent: string): string {
  if (ofContent === 'no-store') return ofContent
  if (!ofContent.startsWith('public')) return 'no-cache'
  return ofContent.replace(immutable, 'max-age=604800, stale-while-revalidate=2678400')
}

/** A page about content, which another release may draw in another way. Its ETag has the specification's form. */
export async function sendPage(
  { download, headers }: GatewayRead,
  kind: 'DirIndex' | 'DagIndex',
  cid: string,
  variant: unknown,
  draw: () => Promise<string>,
): Promise<void> {
  const all = {
    ...headers,
    'content-type': pageType,
    'content-security-policy': [headers['content-security-policy'], pagePolicy].filter(Boolean).join('; '),
    etag: `"${kind}-${digestOf([pageVersion, variant])}_CID-${cid}"`,
    'cache-control': pageCaching(String(headers['cache-control'])),
  }
  if (!download.sentNotModified(all)) download.sendBytes(200, all, await draw())
}
