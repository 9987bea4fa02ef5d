import { randomUUID } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'
import { type ByteRange, parseCid, type ResolvedEntry } from '@carpin/core'
import type { JsonSchema } from '@carpin/core/internal'
import { parse as parseRange } from 'range-parser'
import { HttpError } from '../http/errors.ts'
import type { Download, ReplyHeaders } from './download.ts'
import { sniffLength, typeByContent, typeByName } from './media-type.ts'
import { codecFormatOf, formatTypes } from './negotiate.ts'

export interface FileQuery {
  filename?: string
  download?: boolean
}

export const fileQuery: Record<keyof FileQuery, JsonSchema> = {
  filename: { type: 'string', maxLength: 255, description: 'The name to save it by, which also decides its type.' },
  download: { type: 'boolean', description: 'Makes a browser save it and not show it.' },
}

/** Content that a CID names never changes. */
export const immutable = 'max-age=29030400, immutable'

/** Where reads need a token, shared caches decide by their own rules. */
export const cacheControl = ({ publicReads }: { publicReads: boolean }, lifetime: string): string =>
  publicReads ? `public, ${lifetime}` : lifetime

/** More ranges than this cost more than the whole file would. */
const maxRanges = 16

export function contentDisposition(kind: 'inline' | 'attachment', name: string): string {
  const ascii = name.replace(/[^ -~]|["\\%]/g, '_')
  if (ascii === name) return `${kind}; filename="${name}"`
  const escaped = name.replace(/[^\w.~-]+/g, (run) =>
    Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'),
  )
  return `${kind}; filename="${ascii}"; filename*=UTF-8''${escaped}`
}

type Span = ByteRange & { end: number }

/** What `sendFile` needs of a file. */
export type Sendable = Pick<ResolvedEntry, 'cid' | 'name' | 'type' | 'size' | 'read'>

/** A header that does not parse gets the whole file, and so does one that asks for more work than that. */
export function requestedRanges(
  { range, 'if-range': ifRange }: IncomingHttpHeaders,
  { size, etag }: { size: number; etag: string },
): Span[] | 'unsatisfiable' {
  if (range === undefined || (ifRange !== undefined && ifRange !== etag)) return []
  const { code, type, ranges } = parseRange(size, range)
  if (type !== 'bytes' || code % 2 === 1 || ranges.length > maxRanges) return []
  if (ranges.length === 0 && code !== 0) return 'unsatisfiable'
  const spans = ranges.map(({ start, end }) => ({ start, end: end + 1 }))
  return spans.reduce((sum, { start, end }) => sum + end - start, 0) > size ? [] : spans
}

const contentRange = ({ start, end }: Span, size: number): string => `bytes ${start}-${end - 1}/${size}`

function sendRanges(download: Download, file: Sendable, ranges: Span[], headers: ReplyHeaders): Promise<void> {
  const boundary = randomUUID()
  const type = headers['content-type']
  const headOf = (range: Span): Buffer =>
    Buffer.from(`--${boundary}\r\nContent-Type: ${type}\r\nContent-Range: ${contentRange(range, file.size)}\r\n\r\n`)
  async function* body(): AsyncGenerator<Uint8Array> {
    for (const range of ranges) {
      yield headOf(range)
      yield* download.read(file, range)
      yield Buffer.from('\r\n')
    }
    yield Buffer.from(`--${boundary}--\r\n`)
  }
  return download.sendStream(206, { ...headers, 'content-type': `multipart/byteranges; boundary=${boundary}` }, body())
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

async function sniff(file: Sendable): Promise<string> {
  for await (const chunk of file.read({ start: 0, end: sniffLength })) return typeByContent(chunk)
  return typeByContent(new Uint8Array())
}

function declaredType({ type, cid }: Sendable, name: string): string | undefined {
  if (type === 'symlink') return 'inode/symlink'
  if (type !== 'data') return typeByName(name)
  const codec = codecFormatOf(parseCid(cid))
  return codec ? formatTypes[codec] : 'application/octet-stream'
}

interface SendOptions {
  query: FileQuery
  /** With one other than 200 the file is an error's page, and goes whole. */
  status?: number
  /** A request for several ranges gets the whole file. */
  oneRange?: boolean
}

/**
 * Answers with a file's bytes, as HEAD, Range and the conditional headers ask. What is in `given` beats the headers
 * that it would work out.
 */
export async function sendFile(
  download: Download,
  file: Sendable,
  given: ReplyHeaders,
  { query, status: wholeStatus = 200, oneRange = false }: SendOptions,
): Promise<void> {
  const { request, reply } = download
  const { filename, download: save } = query
  const { size } = file
  const etag = String(given.etag ?? `"${file.cid}"`)
  const headers: ReplyHeaders = { 'cache-control': immutable, 'accept-ranges': 'bytes', ...given, etag }
  const found = wholeStatus === 200
  if (found && download.sentNotModified(headers)) return
  // Only a read refuses a block that is not the UnixFS that its codec promises, and HEAD must answer as GET does.
  if (file.type === 'data') await sniff(file)

  const isRanged = found && !(oneRange && request.headers.range?.includes(','))
  const ranges = isRanged ? requestedRanges(request.headers, { size, etag }) : []
  if (ranges === 'unsatisfiable') {
    reply.header('content-range', `bytes */${size}`)
    throw new HttpError(416, 'invalid_argument', `The range lies outside the file's ${size} bytes`)
  }
  const [range] = ranges
  const name = filename || file.name
  if (filename || save) {
    headers['content-disposition'] ??= contentDisposition(save ? 'attachment' : 'inline', name || file.cid)
  }
  const isHead = request.method === 'HEAD'
  const type = given['content-type'] ?? declaredType(file, name) ?? (range || isHead ? await sniff(file) : undefined)
  if (type) headers['content-type'] = type
  if (ranges.length > 1) return sendRanges(download, file, ranges, headers)

  headers['content-length'] = range ? range.end - range.start : size
  if (range) headers['content-range'] = contentRange(range, size)
  const status = range ? 206 : wholeStatus
  if (isHead) return download.sendBytes(status, headers)
  if (type) return download.sendStream(status, headers, download.read(file, range))
  const [head, body] = await peek(download.read(file))
  headers['content-type'] = typeByContent(head)
  return download.sendStream(status, headers, body)
}
