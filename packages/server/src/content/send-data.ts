// Blocks that are not UnixFS, such as dag-cbor, and values inside them.
import { parseCid, type ResolvedEntry } from '@carpin/core'
import { collect, formatSize } from '@carpin/core/internal'
import { wantsPage } from '../http/accept.ts'
import { escapeHtml, link, page } from '../http/page.ts'
import { etagOf, type GatewayRead, sendPage } from './gateway-read.ts'
import { codecFormatOf, type Format, formatTypes } from './negotiate.ts'
import { contentDisposition, sendFile } from './send-file.ts'

const maxPreviewSize = 256 * 1024

async function asDagJson(entry: ResolvedEntry, codec: Format): Promise<string | undefined> {
  const bytes = Buffer.concat(await collect(entry.read()))
  if (codec === 'dag-json') return bytes.toString()
  const [cbor, json] = await Promise.all([import('@ipld/dag-cbor'), import('@ipld/dag-json')])
  try {
    return json.stringify(cbor.decode(bytes))
  } catch {
    return undefined
  }
}

async function previewPage({ url }: GatewayRead, entry: ResolvedEntry, codec: Format): Promise<string> {
  const text = entry.size <= maxPreviewSize ? await asDagJson(entry, codec) : undefined
  const links = link('?download=true', `Download (${codec}, ${formatSize(entry.size)})`) + link('?format=car', 'CAR')
  const preview = text === undefined ? '<p>It cannot be shown here.</p>' : `<pre>${escapeHtml(text)}</pre>`
  return page(decodeURIComponent(url.pathname), `<nav>${links}</nav>\n${preview}`)
}

export async function sendData(read: GatewayRead, entry: ResolvedEntry, format: Format): Promise<void> {
  const { download, asked, query } = read
  const codec = codecFormatOf(parseCid(entry.cid))
  const isShown = format === 'plain' && !query.download && !query.filename && wantsPage(download.request.headers.accept)
  if (isShown && codec?.startsWith('dag-')) {
    return sendPage(read, 'DagIndex', entry.cid, asked.names, () => previewPage(read, entry, codec))
  }
  const headers = { ...read.headers }
  // Values inside one block share its CID.
  if (asked.names.length > 0) headers.etag = etagOf(entry.cid, 'value', [asked.names, format])
  if (!codec) return sendFile(download, entry, headers, { query })

  const served = format !== 'plain' && codec.endsWith(format) ? format : codec
  if (format !== 'plain') headers.etag ??= `"${entry.cid}.${served}"`
  const extension = codec.replace('dag-', '')
  const kind = query.download || extension === 'cbor' ? 'attachment' : 'inline'
  headers['content-disposition'] = contentDisposition(kind, query.filename || entry.name || `${entry.cid}.${extension}`)
  return sendFile(download, entry, { ...headers, 'content-type': formatTypes[served] }, { query })
}
