import type { IncomingHttpHeaders } from 'node:http'
import { type ByteRange, parseCid, type ResolvedEntry } from '@carpin/core'
import type { JsonSchema } from '@carpin/core/internal'
import { parse as parseRange } from 'range-parser'
import { HttpError } from '../http/errors.ts'
import type { Download, ReplyHeaders } from './download.ts'
import { sniffLength, typeByContent, typeByName } from './media-type.ts'

export interface FileQuery {
  filename?: string
  download?: boolean
}

export const fileQuery: Record<keyof FileQuery, JsonSchema> = {
  filename: { type: 'string', maxLength: 255, description: 'The name to save it by, which also decides its type.' },
  download: { type: 'boolean', description: 'Makes a browser save it and not show it.' },
}

/** Content that a CID names never changes. It may still be private, so shared caches decide by their own rules. */
export const immutable = 'max-age=29030400, immutable'

const codecTypes: Record<number, string> = {
  81: 'application/cbor',
  113: 'application/vnd.ipld.dag-cbor',
  297: 'application/vnd.ipld.dag-json',
  512: 'application/json',
}

export function contentDisposition(kind: 'inline' | 'attachment', name: string): string {
  const ascii = name.replace(/[^ -~]|["\\%]/g, '_')
  if (ascii === name) return `${kind}; filename="${name}"`
  const escaped = Buffer.from(name).toString('hex').replace(/../g, '%$&')
  return `${kind}; filename="${ascii}"; filename*=UTF-8''${escaped}`
}

/** The one range that is asked for. Several, or one that does not parse, get the whole file. */
export function requestedRange(
  { range, 'if-range': ifRange }: IncomingHttpHeaders,
  { size, etag }: { size: number; etag: string },
): (ByteRange & { end: number }) | 'unsatisfiable' | undefined {
  if (range === undefined || (ifRange !== undefined && ifRange !== etag)) return undefined
  const { code, type, ranges } = parseRange(size, range)
  const [first, second] = ranges
  if (type !== 'bytes' || code % 2 === 1 || second) return undefined
  if (first) return { start: first.start, end: first.end + 1 }
  return code === 0 ? undefined : 'unsatisfiable'
}

/** Looks at a stream's first chunk without losing it. */
async function peek(body: AsyncIterable<Uint8Array>): Promise<[Uint8Array, AsyncIterable<Uint8Array>]> {
  const chunks = body[Symbol.asyncIterator]()
  let first: IteratorResult<Uint8Array> | undefined = await chunks.next()
  const head = first.done ? new Uint8Array() : first.value
  const whole: AsyncIterator<Uint8Array> = {
    async next() {
      const next = first ?? chunks.next()
      first = undefined
      return next
    },
    return: async () => (await chunks.return?.()) ?? { done: true, value: undefined },
  }
  return [head, { [Symbol.asyncIterator]: () => whole }]
}

async function sniff(file: ResolvedEntry): Promise<string> {
  for await (const chunk of file.read({ start: 0, end: sniffLength })) return typeByContent(chunk)
  return typeByContent(new Uint8Array())
}

function declaredType({ type, cid }: ResolvedEntry, name: string): string | undefined {
  if (type === 'symlink') return 'inode/symlink'
  return type === 'data' ? (codecTypes[parseCid(cid).code] ?? 'application/octet-stream') : typeByName(name)
}

/** Answers with a file's bytes, as HEAD, Range and the conditional headers ask. An error's page goes whole. */
export async function sendFile(
  download: Download,
  file: ResolvedEntry,
  common: ReplyHeaders,
  wholeStatus = 200,
): Promise<void> {
  const { request, reply } = download
  const { filename, download: save } = request.query as FileQuery
  const { size } = file
  const etag = String(common.etag ?? `"${file.cid}"`)
  const headers: ReplyHeaders = { 'cache-control': immutable, 'accept-ranges': 'bytes', ...common, etag }
  const found = wholeStatus === 200
  if (found && download.sentNotModified(headers)) return

  const range = found ? requestedRange(request.headers, { size, etag }) : undefined
  if (range === 'unsatisfiable') {
    reply.header('content-range', `bytes */${size}`)
    throw new HttpError(416, 'invalid_argument', `The range lies outside the file's ${size} bytes`)
  }
  const name = filename || file.name
  if (filename || save) {
    headers['content-disposition'] = contentDisposition(save ? 'attachment' : 'inline', name || file.cid)
  }
  headers['content-length'] = range ? range.end - range.start : size
  if (range) headers['content-range'] = `bytes ${range.start}-${range.end - 1}/${size}`

  const status = range ? 206 : wholeStatus
  const type = declaredType(file, name) ?? (range || request.method === 'HEAD' ? await sniff(file) : undefined)
  if (type) {
    headers['content-type'] = type
    if (request.method === 'HEAD') return download.sendBytes(status, headers)
    return download.sendStream(status, headers, file.read(range))
  }
  const [head, body] = await peek(file.read())
  return download.sendStream(status, { ...headers, 'content-type': typeByContent(head) }, body)
}
