import { createHash } from 'node:crypto'
import { isIP } from 'node:net'
import aws4 from 'aws4'
import { CarpinError } from '../../util/errors.ts'
import { percentEncoded } from '../../util/percent.ts'
import { bareHost } from '../addresses.ts'
import { type HttpResponse, parseHttpUrl, request } from '../http.ts'
import { errorCodeIn, s3Error } from './failures.ts'
import { parseXml, type XmlElement } from './xml.ts'

/** Credentials come from here alone: never from the environment, a file or an instance's metadata. */
export interface S3Options {
  /** The endpoint, without the bucket. That of AWS in `region` by default. */
  url?: string | undefined
  bucket: string
  region?: string | undefined
  accessKeyId: string
  secretAccessKey: string
  sessionToken?: string | undefined
  /** Whether the bucket goes in the path or in the host name. The default is the host at AWS, and the path elsewhere. */
  pathStyle?: boolean | undefined
  /** What errors call the service. */
  subject?: string | undefined
  stallMs?: number | undefined
  allowInsecure?: boolean | undefined
}

/** A `ProviderCall` is one. */
export interface S3Call {
  signal?: AbortSignal | undefined
  /** Awaited before each request. */
  pace?: (() => Promise<void>) | undefined
  /** Runs each page of a listing. Nothing else is retried here. */
  retry?: (<T>(step: () => Promise<T>) => Promise<T>) | undefined
}

export interface S3Request {
  method: string
  /** Absent for a request about the bucket. */
  key?: string | undefined
  query?: Record<string, string | undefined>
  headers?: Record<string, string>
  body?: Uint8Array
  replyMs?: number
  /** Statuses outside 2xx that the caller handles. */
  accept?: (status: number) => boolean
}

const defaultRegion = 'us-east-1'
const maxKeyBytes = 1024

const encode = (text: string): string =>
  percentEncoded(text).replace(/[!'()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`.toUpperCase())

/** The bucket's URL, with no closing slash. */
export function bucketUrl({ url, bucket, region = defaultRegion, pathStyle }: S3Options): string {
  if (!/^[a-z\d][\w.-]{1,254}$/i.test(bucket)) {
    throw new CarpinError('invalid_config', `${JSON.stringify(bucket)} is not the name of a bucket`, {
      hint: 'Give the name alone, with no s3:// and no folder.',
    })
  }
  if (!/^[\w-]+$/.test(region)) throw new CarpinError('invalid_config', `${JSON.stringify(region)} is not a region`)
  const endpoint = parseHttpUrl(url ?? `https://s3.${region}.amazonaws.com`)
  const base = endpoint.pathname.replace(/\/+$/, '')
  // A name with a dot would not match the wildcard in the certificate.
  const fitsHost = endpoint.hostname.endsWith('.amazonaws.com') && /^[a-z\d-]+$/.test(bucket)
  return (pathStyle ?? !fitsHost) || isIP(bareHost(endpoint))
    ? `${endpoint.origin}${base}/${bucket}`
    : `${endpoint.protocol}//${bucket}.${endpoint.host}${base}`
}

function keyPath(key: string): string {
  const segments = key.split('/')
  // A URL resolves dot segments, and so would name another object.
  if (!key || Buffer.byteLength(key) > maxKeyBytes || segments.some((part) => part === '.' || part === '..')) {
    throw new CarpinError('invalid_argument', `${JSON.stringify(key.slice(0, 200))} cannot be the key of an object`, {
      hint: `A key has 1 to ${maxKeyBytes} bytes, and no "." or ".." between slashes.`,
    })
  }
  return `/${segments.map(encode).join('/')}`
}

/** Signs and sends the requests for one bucket. */
export class S3Connection {
  readonly #options: S3Options
  readonly #base: string

  constructor(options: S3Options) {
    this.#options = options
    this.#base = bucketUrl(options)
  }

  async send({ method, key, query = {}, body, ...rest }: S3Request, call: S3Call): Promise<HttpResponse> {
    const { accessKeyId, secretAccessKey, sessionToken, region = defaultRegion, bucket, ...transport } = this.#options
    const url = new URL(this.#base + (key === undefined ? '' : keyPath(key)))
    url.search = Object.entries(query)
      .flatMap(([name, value]) => (value === undefined ? [] : `${name}=${encode(value)}`))
      .join('&')
    // The service checks the body against both. Not every one checks the first, and object locks demand the second.
    const headers = {
      ...rest.headers,
      'x-amz-content-sha256': createHash('sha256')
        .update(body ?? '')
        .digest('hex'),
      ...(body && { 'content-md5': createHash('md5').update(body).digest('base64') }),
    }
    // A signature ages, so it is made after the wait.
    await call.pace?.()
    const signed = aws4.sign(
      { service: 's3', region, method, host: url.host, path: url.pathname + url.search, headers },
      { accessKeyId: accessKeyId.trim(), secretAccessKey: secretAccessKey.trim(), sessionToken: sessionToken?.trim() },
    )
    const response = await request(url, {
      method,
      headers: signed.headers as Record<string, string>,
      body,
      signal: call.signal,
      replyMs: rest.replyMs,
      subject: transport.subject,
      stallMs: transport.stallMs,
      allowInsecure: transport.allowInsecure,
      secrets: [secretAccessKey],
    })
    if (response.ok || rest.accept?.(response.status)) return response
    throw s3Error(response, await response.text().catch(() => ''), bucket)
  }

  /** Sends a request whose answer is a document with this root, or with no `rootName`, one whose headers say all. */
  async exchange(
    s3Request: S3Request,
    call: S3Call,
    rootName?: string,
  ): Promise<{ response: HttpResponse; root: XmlElement }> {
    const response = await this.send(s3Request, call)
    const text = await response.text()
    const root = rootName ? parseXml(text, rootName) : undefined
    if (root) return { response, root }
    if (text && errorCodeIn(text)) throw s3Error(response, text, this.#options.bucket)
    if (rootName) throw response.unexpected(`it is not the ${rootName} of S3`)
    return { response, root: {} }
  }

  /** One page of a listing, under the caller's retry policy. */
  page(s3Request: S3Request, call: S3Call, rootName: string): ReturnType<S3Connection['exchange']> {
    const step = (): ReturnType<S3Connection['exchange']> => this.exchange(s3Request, call, rootName)
    return call.retry ? call.retry(step) : step()
  }
}
