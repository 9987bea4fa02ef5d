// The one door to the network.

import type { Readable } from 'node:stream'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import { percentDecoded } from '../util/percent.ts'
import { type AddressGuard, isLoopback } from './addresses.ts'
import { awaitReply, dispatcherFor } from './dispatchers.ts'
import { socketError } from './failures.ts'
import { HttpResponse } from './response.ts'
import { basicAuth, excerpt, secretsIn } from './secrets.ts'
import { Watchdog } from './watchdog.ts'

export type { HttpResponse }

export interface StreamBody {
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>
  /** Without it, the body is sent chunked. */
  size?: number | undefined
  type?: string | undefined
}

export interface RequestOptions {
  method?: string | undefined
  headers?: Record<string, string | undefined> | undefined
  body?: string | Uint8Array | StreamBody | undefined
  /** Sent as the body, in JSON. */
  json?: unknown
  signal?: AbortSignal | undefined
  /** What errors call the other side. The URL's host by default, since a path or query may hold a key. */
  subject?: string | undefined
  /** How long either direction may stand still. A transfer that moves has no time limit. */
  stallMs?: number | undefined
  /** How long the headers may take once the request is sent. By default `stallMs`, plus time to digest an upload. */
  replyMs?: number | undefined
  /** Redirects to follow, for GET and HEAD. None by default. Credentials never follow to another origin. */
  redirects?: number | undefined
  /** Undoes a `Content-Encoding` that was not asked for. The caller must bound what it reads. */
  decompress?: boolean | undefined
  /** Lets credentials go over plain http beyond loopback. */
  allowInsecure?: boolean | undefined
  /** More text to keep out of errors. Credentials in headers and in the URL are found without it. */
  secrets?: readonly string[] | undefined
  /** For URLs from strangers. It applies at connect time, to every redirect too. */
  guard?: AddressGuard | undefined
}

export const defaultStallMs = 60_000
/** A server may hash and pin all that it was sent before it answers. This is the slowest that we expect of it. */
const digestedBytesPerMs = 2000
/** Sent in pieces of this size, so that progress shows even on a slow link. */
const pieceSize = 256 * 1024
/** A busy reader then gets few large chunks, and the socket is not paused and resumed for each small one. */
const readAheadSize = 2 ** 20
const harmlessHeaders = ['accept', 'cache-control', 'if-range', 'range', 'user-agent']

/** Sends one request and resolves with the response, whatever its status. It never retries. */
export async function request(address: string | URL, options: RequestOptions = {}): Promise<HttpResponse> {
  let url = parseHttpUrl(address)
  let headers: Record<string, string> = { 'user-agent': 'carpin' }
  const [username, password] = [percentDecoded(url.username), percentDecoded(url.password)]
  if (username || password) headers.authorization = basicAuth(username, password)
  for (const [name, value] of Object.entries(options.headers ?? {})) {
    if (value !== undefined) headers[name.toLowerCase()] = value
  }
  const subject = options.subject ?? url.host
  const credentials = secretsIn(Object.entries(headers))
  if (credentials.length > 0 && url.protocol === 'http:' && !isLoopback(url) && !options.allowInsecure) {
    throw new CarpinError('invalid_config', `Credentials for ${subject} would cross the network in clear text`, {
      hint: 'Use an https URL. For a provider on a network that you trust, set allowInsecure: true.',
    })
  }
  const secrets = [...credentials, ...secretsIn(url.searchParams), ...(options.secrets ?? [])]
  const mayFollow = options.redirects && ['GET', 'HEAD'].includes(options.method ?? 'GET')

  for (let hops = 0; ; hops++) {
    const response = await exchange(url, headers, { ...options, subject, secrets })
    const location = response.header('location')
    if (!mayFollow || !location || ![301, 302, 303, 307, 308].includes(response.status)) return response
    response.discard()
    if (hops === options.redirects) throw new CarpinError('remote_error', `${subject} redirects too many times`)
    const next = URL.canParse(location, url.href) ? new URL(location, url) : undefined
    if (!next || !/^https?:$/.test(next.protocol)) throw response.unexpected('a redirect to no http or https URL')
    if (next.origin !== url.origin) {
      headers = Object.fromEntries(Object.entries(headers).filter(([name]) => harmlessHeaders.includes(name)))
    }
    url = next
  }
}

/** As `request`, but a status outside 2xx is thrown as a classified error. */
export async function requestOk(address: string | URL, options?: RequestOptions): Promise<HttpResponse> {
  const response = await request(address, options)
  if (!response.ok) throw await response.error()
  return response
}

export function parseHttpUrl(address: string | URL): URL {
  const url = URL.canParse(String(address)) ? new URL(address) : undefined
  if (url && /^https?:$/.test(url.protocol)) return url
  const shown = excerpt(String(address).replace(/^.*@|\?.*$/gs, ''))
  throw new CarpinError('invalid_argument', `"${shown}" is not an http or https URL`)
}

function bodyOf({ body, json }: RequestOptions): (StreamBody & { bytes?: Uint8Array }) | undefined {
  const content = json === undefined ? body : JSON.stringify(json)
  if (typeof content !== 'string' && !(content instanceof Uint8Array)) return content
  const bytes = typeof content === 'string' ? Buffer.from(content) : content
  return { bytes, chunks: [bytes], size: bytes.length, type: json === undefined ? undefined : 'application/json' }
}

async function* decompressed(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string,
  subject: string,
): AsyncGenerator<Uint8Array> {
  const [zlib, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')])
  const name = encoding.trim().toLowerCase()
  if (name === 'identity') return yield* chunks
  const decoder = /^((x-)?gzip|deflate)$/.test(name)
    ? zlib.createUnzip()
    : name === 'br' && zlib.createBrotliDecompress()
  if (!decoder) throw new CarpinError('unsupported', `${subject} compresses its answers with neither gzip nor Brotli`)
  try {
    yield* pipeline(chunks, decoder, () => {})
  } catch (error) {
    if (!(error instanceof Error && 'errno' in error)) throw error
    throw new CarpinError('remote_error', `${subject} sent broken ${name} data`, { retryable: true, cause: error })
  }
}

async function exchange(
  url: URL,
  headers: Record<string, string>,
  options: RequestOptions & { subject: string; secrets: string[] },
): Promise<HttpResponse> {
  const { subject, secrets, stallMs = defaultStallMs } = options
  const dispatcher = await dispatcherFor(url, options.guard)
  const body = bodyOf(options)
  const watchdog = new Watchdog(subject, options.signal)
  const failure = (error: unknown): unknown =>
    watchdog.signal.aborted ? watchdog.signal.reason : socketError(subject, error, (text) => excerpt(text, secrets))
  // One piece goes out with the headers, which costs far less than a stream.
  const whole = body?.bytes && body.bytes.length <= pieceSize ? body.bytes : undefined
  let sent = whole?.length ?? 0
  const patience = (): number => stallMs + sent / digestedBytesPerMs
  const expectReply = (): void => watchdog.expect(options.replyMs ?? patience(), 'did not answer')

  async function* upload({ chunks }: StreamBody): AsyncGenerator<Uint8Array> {
    try {
      watchdog.rest()
      for await (const chunk of chunks) {
        for (let start = 0; start < chunk.length; start += pieceSize) {
          watchdog.expect(stallMs, 'took no data')
          yield chunk.subarray(start, start + pieceSize)
        }
        sent += chunk.length
        watchdog.rest()
      }
    } catch (error) {
      // The fault is the source's, and must not pass for one of the network.
      watchdog.fail(toCarpinError(error))
      throw error
    }
    expectReply()
  }

  async function* download(stream: Readable): AsyncGenerator<Uint8Array> {
    try {
      watchdog.expect(patience(), 'sent no data')
      for await (const chunk of stream) {
        watchdog.rest()
        yield chunk
        watchdog.expect(patience(), 'sent no data')
      }
    } catch (error) {
      throw failure(error)
    } finally {
      watchdog.close()
    }
  }

  try {
    watchdog.signal.throwIfAborted()
    expectReply()
    // undici notices an abort only once it has connected.
    const aborted = new Promise<never>((_, reject) => watchdog.signal.addEventListener('abort', reject))
    const replied = dispatcher.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method: options.method ?? (body ? 'POST' : 'GET'),
      headers: { 'content-type': body?.type, 'content-length': body?.size?.toString(), ...headers },
      // undici takes an async iterable, though its types do not say so.
      body: body && body.size !== 0 ? (whole ?? (upload(body) as unknown as Readable)) : null,
      signal: watchdog.signal,
      highWaterMark: readAheadSize,
    })
    const reply = await awaitReply(url, Promise.race([replied, aborted]))
    watchdog.rest()
    reply.body.on('error', () => {})
    const discard = (): void => {
      watchdog.close()
      reply.body.destroy()
    }
    const { statusCode: status, trailers } = reply
    const parts = { subject, host: url.host, status, headers: reply.headers, trailers, secrets, discard }
    const encoding = options.decompress && reply.headers['content-encoding']
    const chunks = download(reply.body)
    return new HttpResponse({ ...parts, body: encoding ? decompressed(chunks, String(encoding), subject) : chunks })
  } catch (error) {
    watchdog.close()
    throw failure(error)
  }
}
