// Written by hand: few calls are needed, and each must go through `net/http.ts` for its stall detection and errors.

import type { ByteRange } from '../../format/car/types.ts'
import { CarpinError, unless } from '../../util/errors.ts'
import { optionalDate } from '../../util/text.ts'
import type { HttpResponse } from '../http.ts'
import { type S3Call, S3Connection, type S3Options } from './connection.ts'
import { abortUpload, type MultipartCall, partSizeFor, readInto, type S3Body, uploadInParts } from './multipart.ts'
import { elementsOf, textOf } from './xml.ts'

export type { S3Options }

export interface S3Object {
  key: string
  size: number
  modified: Date | undefined
}

export interface S3Head extends S3Object {
  /** The value of `x-amz-meta-<name>`. */
  metadata(name: string): string | undefined
}

export interface PutOptions extends MultipartCall {
  /** Values must be printable ASCII. */
  metadata?: Record<string, string | undefined> | undefined
  contentType?: string | undefined
  cacheControl?: string | undefined
  /** Anything larger goes in parts. It is raised to 5 MiB, and as far as 10,000 parts need. */
  partSize?: number | undefined
}

function headersOf(options: PutOptions): Record<string, string> {
  const { metadata = {}, contentType = 'application/octet-stream', cacheControl } = options
  const entries = Object.entries(metadata).flatMap(([name, value]) => (value ? [[`x-amz-meta-${name}`, value]] : []))
  if (cacheControl) entries.push(['cache-control', cacheControl])
  return { 'content-type': contentType, ...Object.fromEntries(entries) }
}

/** One bucket. Failures are classified `CarpinError`s, and a missing bucket never passes for a missing object. */
export class S3Client {
  readonly #connection: S3Connection

  constructor(options: S3Options) {
    this.#connection = new S3Connection(options)
  }

  /** Proves that the bucket exists and that the credentials may list it. */
  async check(prefix: string, call: S3Call = {}): Promise<void> {
    const query = { 'list-type': '2', 'max-keys': '1', prefix }
    await this.#connection.exchange({ method: 'GET', query }, call, 'ListBucketResult')
  }

  async head(key: string, call: S3Call = {}): Promise<S3Head | undefined> {
    const accept = (status: number): boolean => status < 500 && status !== 429
    const response = await this.#connection.send({ method: 'HEAD', key, accept }, call)
    await response.bytes()
    if (response.ok) {
      const size = Number(response.header('content-length'))
      if (!Number.isSafeInteger(size)) throw response.unexpected('an object has no size')
      const modified = optionalDate(response.header('last-modified'))
      return { key, size, modified, metadata: (name) => response.header(`x-amz-meta-${name}`) }
    }
    // An answer to HEAD has no body, and only a body says what is wrong.
    const second = await unless('not_found', this.#open(key, { start: 0, end: 1 }, call))
    if (!second) return undefined
    second.discard()
    throw new CarpinError('busy', `The object ${key} changed while it was read`, { retryable: true })
  }

  /** Streams an object, or as much of a range as it has. Throws `not_found` if there is no such object. */
  async *get(key: string, range?: ByteRange, call: S3Call = {}): AsyncGenerator<Uint8Array> {
    if (range?.end !== undefined && range.end <= range.start) return
    const response = await this.#open(key, range, call)
    if (response.status === 416) return response.discard()
    if (range && !response.header('content-range')?.startsWith(`bytes ${range.start}-`)) {
      const size = Number(response.header('content-length'))
      const isAll = response.status === 200 && range.start === 0 && (range.end === undefined || size <= range.end)
      if (!isAll) {
        response.discard()
        throw response.unexpected('it is not the range that was asked for')
      }
    }
    yield* response.body
  }

  /** The object appears whole or not at all. The service checks every request's bytes against their hashes. */
  async put(key: string, content: Uint8Array | S3Body, options: PutOptions = {}): Promise<void> {
    const headers = headersOf(options)
    const source = content instanceof Uint8Array ? bodyOf(content) : content
    const partSize = partSizeFor(source.size, options.partSize)
    if (source.size > partSize) return uploadInParts(this.#connection, { key, source, partSize, headers }, options)
    const body = content instanceof Uint8Array ? content : await readInto(Buffer.allocUnsafe(source.size), source, 0)
    const { response } = await this.#connection.exchange({ method: 'PUT', key, headers, body }, options)
    if (!response.header('etag')) throw response.unexpected('an object has no ETag')
  }

  /** Every object under a prefix, in the order of their keys. Throws rather than end short. */
  async *list(prefix: string, call: S3Call & { pageSize?: number } = {}): AsyncGenerator<S3Object> {
    const tokens = new Set<string>()
    for (let token: string | undefined; ; ) {
      const query = { 'list-type': '2', prefix, 'max-keys': call.pageSize?.toString(), 'continuation-token': token }
      const { root, response } = await this.#connection.page({ method: 'GET', query }, call, 'ListBucketResult')
      for (const entry of elementsOf(root, 'Contents')) {
        const [key, size] = [textOf(entry, 'Key'), Number(textOf(entry, 'Size'))]
        if (!key || !Number.isSafeInteger(size)) throw response.unexpected('a listed object has no key or size')
        yield { key, size, modified: optionalDate(textOf(entry, 'LastModified')) }
      }
      if (textOf(root, 'IsTruncated') === 'false') return
      token = textOf(root, 'NextContinuationToken')
      if (!token || tokens.has(token)) throw response.unexpected('its listing stops short of the end')
      tokens.add(token)
    }
  }

  /** An object that is not there is no error. */
  async delete(key: string, call: S3Call = {}): Promise<void> {
    await unless('not_found', this.#connection.exchange({ method: 'DELETE', key }, call))
  }

  /** Drops the unfinished uploads of a key, or of all that pass a test. Their parts are billed until then. Gives their number. */
  async abortUploads(keys: string | ((key: string) => boolean), call: S3Call = {}): Promise<number> {
    const [prefix, isWanted] = typeof keys === 'string' ? [keys, (key: string) => key === keys] : [undefined, keys]
    const listing = { method: 'GET', query: { uploads: '', prefix } }
    const { root } = await this.#connection.page(listing, call, 'ListMultipartUploadsResult')
    const uploads = elementsOf(root, 'Upload').flatMap((upload) => {
      const [key, uploadId] = [textOf(upload, 'Key'), textOf(upload, 'UploadId')]
      return key && uploadId && isWanted(key) ? { key, uploadId } : []
    })
    for (const upload of uploads) await abortUpload(this.#connection, upload, call)
    return uploads.length
  }

  #open(key: string, range: ByteRange | undefined, call: S3Call): Promise<HttpResponse> {
    const headers = range && { range: `bytes=${range.start}-${range.end === undefined ? '' : range.end - 1}` }
    return this.#connection.send({ method: 'GET', key, headers, accept: (status) => status === 416 }, call)
  }
}

function bodyOf(bytes: Uint8Array): S3Body {
  return {
    size: bytes.length,
    async *read({ start, end }) {
      yield bytes.subarray(start, end)
    },
  }
}
