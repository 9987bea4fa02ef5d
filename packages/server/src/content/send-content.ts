import { CarpinError, parseCid, type ResolvedEntry } from '@carpin/core'
import { type GatewayCarOptions, getTar } from '@carpin/core/internal'
import { HttpError } from '../http/errors.ts'
import type { ReplyHeaders } from './download.ts'
import { etagOf, type GatewayRead, sendPage } from './gateway-read.ts'
import { type GatewayUrl, gatewayPathOf } from './gateway-url.ts'
import { listFolder, listingPage } from './listing.ts'
import { type Choice, carSelection, codecFormatOf, type Format, formatTypes } from './negotiate.ts'
import { sendData } from './send-data.ts'
import { contentDisposition, type Sendable, sendFile } from './send-file.ts'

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

/** A longer list would pass the 16 KiB of headers that clients such as Node's read, and they would refuse the reply. */
const mostRootsListed = 200

const rootsHeader = (roots: string[]): ReplyHeaders =>
  roots.length > mostRootsListed ? {} : { 'x-ipfs-roots': roots.join(',') }

/** The headers of a reply that is to be saved. Where Accept chose its format, they name the URL that always gives it. */
function attachment(
  { url, query, headers }: GatewayRead,
  format: 'raw' | 'car' | 'tar',
  name: string,
  more = '',
): ReplyHeaders {
  return {
    ...headers,
    'content-type': formatTypes[format],
    'content-disposition': contentDisposition('attachment', query.filename || name),
    ...(!query.format && { 'content-location': `${url.search ? `${url.search}&` : '?'}format=${format}${more}` }),
  }
}

async function sendBlock(read: GatewayRead): Promise<void> {
  const { pinner, download, asked, query, options } = read
  const { cid, roots } =
    asked.names.length === 0 ? { cid: asked.root, roots: [asked.root] } : await pinner.resolve(asked.address, options)
  const bytes = await pinner.getBlock(cid, options)
  const headers = {
    ...attachment(read, 'raw', `${cid}.bin`),
    etag: `"${cid}.raw"`,
    ...rootsHeader(roots),
    'accept-ranges': 'bytes',
  }
  if (download.request.headers.range === undefined) {
    if (!download.sentNotModified(headers)) download.sendBytes(200, headers, bytes)
    return
  }
  const block: Sendable = {
    cid,
    name: '',
    type: 'file',
    size: bytes.length,
    async *read(range) {
      yield bytes.subarray(range?.start, range?.end)
    },
  }
  return sendFile(download, block, headers, { query })
}

async function sendCar(read: GatewayRead, dups: boolean): Promise<void> {
  const { pinner, download, asked, query } = read
  const selection = { ...carSelection(query), ...(dups && { dups }) }
  const headers = {
    ...attachment(read, 'car', `${asked.root}.car`, dups && !query['car-dups'] ? '&car-dups=y' : ''),
    etag: `W/${etagOf(asked.root, `car.${selection.scope}`, [asked.names, selection])}`,
    'accept-ranges': 'none',
    'content-type': `${formatTypes.car}; version=1; order=dfs; dups=${dups ? 'y' : 'n'}`,
  }
  if (download.sentNotModified(headers)) return
  const options: GatewayCarOptions = { ...read.options, ...selection }
  await download.sendStream(200, headers, pinner.getCar(asked.address, options))
}

async function sendTar(read: GatewayRead, cid: string): Promise<void> {
  const { pinner, download, asked, options } = read
  const headers = { ...attachment(read, 'tar', `${cid}.tar`), etag: `W/"${cid}.x-tar"`, 'accept-ranges': 'none' }
  if (!download.sentNotModified(headers))
    await download.sendStream(200, headers, getTar(pinner, asked.address, options))
}

/** A path gateway may sit below a proxy's prefix, where only a relative location holds. */
function withSlash({ url, ownOrigin }: GatewayRead): string {
  if (ownOrigin) return `/${url.names.map(encodeURIComponent).join('/')}${url.names.length > 0 ? '/' : ''}${url.search}`
  return `./${url.pathname.slice(url.pathname.lastIndexOf('/') + 1)}/${url.search}`
}

async function sendFolder(read: GatewayRead, folder: ResolvedEntry, format: Format): Promise<void> {
  const { download, url, query, headers, ownOrigin } = read
  if (format === 'json' && !ownOrigin) return sendJsonListing(read, folder)
  const index = await folder.child('index.html')
  if (format === 'json' && index?.type !== 'file') return sendJsonListing(read, folder)
  // Relative links need the slash.
  if (!url.pathname.endsWith('/')) return download.sendBytes(301, { ...headers, location: withSlash(read) })
  if (index?.type === 'file') {
    // A site's page may have a `filename` or a `download` of its own.
    return sendFile(download, index, { ...headers, etag: `"${folder.cid}"` }, { query: ownOrigin ? {} : query })
  }
  return sendPage(read, 'DirIndex', folder.cid, [query.offset, query.limit], async () =>
    listingPage(
      await listFolder(folder, decodeURIComponent(url.pathname), query, download.memory),
      url.names.length > 0,
    ),
  )
}

async function sendJsonListing({ download, url, query, headers }: GatewayRead, folder: ResolvedEntry): Promise<void> {
  const all = {
    ...headers,
    etag: etagOf(folder.cid, 'json', [query.offset, query.limit]),
    'cache-control': 'no-cache',
    'content-type': 'application/json; charset=utf-8',
  }
  if (download.sentNotModified(all)) return
  download.sendBytes(
    200,
    all,
    JSON.stringify(await listFolder(folder, decodeURIComponent(url.pathname), query, download.memory)),
  )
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
      await sendFile(download, file, { ...headers, ...rootsHeader(entry.roots) }, { query: {}, status })
    },
    redirect: (status, location) => download.sendBytes(status, { ...headers, location }),
  }
}

/** Nothing is converted. `json` is never refused, since many clients put it in Accept whatever they fetch. */
function canBe({ type, cid }: ResolvedEntry, format: Format): boolean {
  if (format === 'tar') return type !== 'data'
  // A file may hold CBOR.
  if (format === 'cbor' && type === 'file') return true
  if (format !== 'cbor' && format !== 'dag-cbor' && format !== 'dag-json') return format !== 'ipns-record'
  return codecFormatOf(parseCid(cid))?.endsWith(format) ?? false
}

function sendEntry(read: GatewayRead, entry: ResolvedEntry, { formats, dups }: Choice): Promise<void> {
  const format = formats.find((one) => canBe(entry, one))
  if (!format) {
    throw new HttpError(406, 'unsupported', `${entry.cid} cannot be given as ${formats[0]}, and is not converted`, {
      hint: 'Ask with no format, or with ?format=raw for its block.',
    })
  }
  if (format === 'raw') return sendBlock(read)
  if (format === 'car') return sendCar(read, dups)
  if (format === 'tar') return sendTar(read, entry.cid)
  if (entry.type === 'folder') return sendFolder(read, entry, format)
  if (entry.type === 'data') return sendData(read, entry, format)
  return sendFile(read.download, entry, read.headers, { query: read.query })
}

export async function sendContent(read: GatewayRead, choice: Choice, whenMissing?: WhenMissing): Promise<void> {
  const [format] = choice.formats
  if (format === 'raw') return sendBlock(read)
  if (format === 'car') return sendCar(read, choice.dups)
  let entry: ResolvedEntry
  try {
    entry = await read.pinner.resolve(read.asked.address, read.options)
  } catch (error) {
    const isWebRequest = format === 'plain' || format === 'json'
    if (isWebRequest && isNotFound(error) && (await whenMissing?.(missingPath(read)))) return
    throw error
  }
  return sendEntry({ ...read, headers: { ...read.headers, ...rootsHeader(entry.roots) } }, entry, choice)
}
