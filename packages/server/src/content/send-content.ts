import { createHash } from 'node:crypto'
import { CarpinError, type Pinner, type ResolvedEntry } from '@carpin/core'
import type { LocalFirstOptions } from '@carpin/core/internal'
import type { Download, ReplyHeaders } from './download.ts'
import { type GatewayPath, type GatewayUrl, gatewayPathOf } from './gateway-url.ts'
import { listFolder, listingPage, type PageQuery } from './listing.ts'
import { carSelection, carType, type Format, type FormatQuery, rawType } from './negotiate.ts'
import { contentDisposition, type FileQuery, sendFile } from './send-file.ts'

/** A site that has nothing at the path that was asked for. All names here lead from the site's root. */
export interface MissingPath {
  url: GatewayUrl
  find(names: string[]): Promise<ResolvedEntry | undefined>
  /** Answers with a file, or a folder's index.html, in place of what is missing. */
  send(status: number, entry: ResolvedEntry): Promise<void>
  redirect(status: number, location: string): void
}

/** Says whether it has answered. If not, the reply is the usual 404. */
export type WhenMissing = (missing: MissingPath) => Promise<boolean>

/** One gateway request, once its name is resolved and its format chosen. */
export interface GatewayRead {
  pinner: Pinner
  download: Download
  url: GatewayUrl
  asked: GatewayPath
  query: FormatQuery & FileQuery & PageQuery
  options: LocalFirstOptions
  headers: ReplyHeaders
  ownOrigin: boolean
  whenMissing?: WhenMissing | undefined
}

/** A site's scripts run, but with no origin of their own, so the server's other routes refuse them. */
export const sitePolicy = 'sandbox allow-scripts allow-forms allow-modals allow-popups allow-downloads'
const listingPolicy = `${sitePolicy}; default-src 'none'; style-src 'unsafe-inline'`

/** For replies that one CID does not decide alone. */
function etagOf(cid: string, kind: string, variant: unknown): string {
  return `"${cid}.${kind}.${createHash('sha256').update(JSON.stringify(variant)).digest('base64url').slice(0, 12)}"`
}

async function sendBlock({ pinner, download, asked, query, options, headers }: GatewayRead): Promise<void> {
  const cid = asked.names.length === 0 ? asked.root : (await pinner.stat(asked.address, options)).cid
  const block = await pinner.getBlock(cid, options)
  const all = {
    ...headers,
    etag: `"${cid}.raw"`,
    'content-type': rawType,
    'content-disposition': contentDisposition('attachment', query.filename || `${cid}.bin`),
  }
  if (!download.sentNotModified(all)) download.sendBytes(200, all, block)
}

async function sendCar({ pinner, download, asked, query, options, headers }: GatewayRead): Promise<void> {
  const selection = carSelection(query)
  const all = {
    ...headers,
    etag: `W/${etagOf(asked.root, `car.${selection.scope}`, [asked.names, selection])}`,
    'accept-ranges': 'none',
    'content-type': `${carType}; version=1; order=dfs; dups=n`,
    'content-disposition': contentDisposition('attachment', query.filename || `${asked.root}.car`),
  }
  if (download.sentNotModified(all)) return
  await download.sendStream(200, all, pinner.getCar(asked.address, { ...options, ...selection }))
}

async function sendFolder(read: GatewayRead, folder: ResolvedEntry, asJson: boolean): Promise<void> {
  const { download, url, query, headers } = read
  if (!asJson && !url.pathname.endsWith('/')) {
    // Relative links need the slash. A relative location also holds behind a proxy's prefix.
    const location = `./${url.pathname.slice(url.pathname.lastIndexOf('/') + 1)}/${url.search}`
    return download.sendBytes(301, { ...headers, location })
  }
  const index = asJson ? undefined : await folder.child('index.html')
  if (index?.type === 'file') return sendFile(download, index, headers)

  const all = {
    ...headers,
    etag: etagOf(folder.cid, asJson ? 'json' : 'html', [query.offset, query.limit]),
    'cache-control': 'no-cache',
    'content-type': `${asJson ? 'application/json' : 'text/html'}; charset=utf-8`,
    'content-security-policy': listingPolicy,
  }
  if (download.sentNotModified(all)) return
  const listing = await listFolder(folder, decodeURIComponent(url.pathname), query)
  download.sendBytes(200, all, asJson ? JSON.stringify(listing) : listingPage(listing, url.names.length > 0))
}

const isNotFound = (error: unknown): boolean => error instanceof CarpinError && error.code === 'not_found'

function missingPath({ pinner, download, url, asked, options, headers }: GatewayRead): MissingPath {
  // A name may lead to a folder below its CID.
  const site = asked.names.slice(0, asked.names.length - url.names.length)
  return {
    url,
    find: (names) =>
      pinner
        .resolve(gatewayPathOf(asked.root, [...site, ...names]).address, options)
        .catch((error) => (isNotFound(error) ? undefined : Promise.reject(error))),
    async send(status, entry) {
      const file = entry.type === 'folder' ? await entry.child('index.html') : entry
      if (!file || file.type === 'folder') throw new CarpinError('not_found', `${entry.cid} has no index.html`)
      await sendFile(download, file, { ...headers, 'x-ipfs-roots': entry.roots.join(',') }, status)
    },
    redirect: (status, location) => download.sendBytes(status, { ...headers, location }),
  }
}

export async function sendContent(read: GatewayRead, format: Format): Promise<void> {
  if (format === 'raw') return sendBlock(read)
  if (format === 'car') return sendCar(read)
  const { pinner, download, asked, options } = read
  let entry: ResolvedEntry
  try {
    entry = await pinner.resolve(asked.address, options)
  } catch (error) {
    if (format === 'plain' && isNotFound(error) && (await read.whenMissing?.(missingPath(read)))) return
    throw error
  }
  const headers: ReplyHeaders = { ...read.headers, 'x-ipfs-roots': entry.roots.join(',') }
  if (entry.type === 'folder') return sendFolder({ ...read, headers }, entry, format === 'json')
  // Values inside one block share its CID.
  if (entry.type === 'data' && asked.names.length > 0) headers.etag = etagOf(entry.cid, 'value', asked.names)
  return sendFile(download, entry, headers)
}
