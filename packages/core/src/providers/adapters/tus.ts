// Resumable uploads by the TUS protocol, version 1.0.0. By hand, so that each request keeps to the rate limit.
import { setTimeout as sleep } from 'node:timers/promises'
import type { Car } from '../../format/car/types.ts'
import type { HttpResponse } from '../../net/http.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatDuration, formatSize } from '../../util/units.ts'
import type { PutCall } from '../provider.ts'
import { type Api, type ApiRequest, ifOffered } from './api.ts'

/** A CAR, or a file from one. */
export type Upload = Pick<Car, 'root' | 'size' | 'read'>

export interface TusOptions {
  name: string
  /** Bound to the endpoint's origin. The token goes there alone, whatever host `Location` names. */
  api: Api
  endpoint: URL
  query?: ApiRequest['query']
  partSize: number
  metadata: Record<string, string | undefined>
}

interface Session {
  path: string
  offset: number
  /** The server's latest word on it. */
  response: HttpResponse
  /** When it was first seen to be whole. */
  wholeAt?: number | undefined
}

const version = { 'tus-resumable': '1.0.0' }
const [firstPollMs, longestPollMs] = [1000, 15_000]
/** To the last part, these refuse the content itself. */
const refusals = [400, 402, 403, 413, 422]

/** How long Pinata's own client waits for a whole upload to be processed. */
export const processingMs = (size: number): number => (10 + (5 * size) / 2 ** 30) * 60_000

function offsetIn(response: HttpResponse): number {
  return /^\d+$/.test(response.header('upload-offset') ?? '') ? Number(response.header('upload-offset')) : Number.NaN
}

/** A server that does not say has nothing left to do. */
const statusIn = (response: HttpResponse): string => response.header('upload-status') ?? 'ready'

async function look(path: string, call: PutCall, api: Api): Promise<HttpResponse> {
  const response = await api(call, 'HEAD', path, { headers: version, accept: [400, 403, 404, 410] })
  response.discard()
  return response
}

/** Where the checkpoint's upload stands, unless it is gone or has failed. */
async function resume({ size }: Upload, call: PutCall, api: Api): Promise<Session | undefined> {
  const [, saved, path, time] = /^(\d+) (\/\S*)(?: (\d+))?$/.exec(call.checkpoint ?? '') ?? []
  if (!path) return undefined
  const response = await look(path, call, api)
  const wholeAt = time && Number(saved) === size ? Number(time) : undefined
  // A server may forget an upload once it has processed it.
  if (!response.ok) return wholeAt ? { path, offset: size, response, wholeAt } : undefined
  const isOurs = Number(response.header('upload-length') ?? size) === size && offsetIn(response) <= size
  return isOurs && statusIn(response) !== 'failed' ? { path, offset: offsetIn(response), response, wholeAt } : undefined
}

async function assertFits({ root, size }: Upload, call: PutCall, { name, api, endpoint }: TusOptions): Promise<void> {
  const response = await ifOffered(api(call, 'OPTIONS', endpoint.pathname, { accept: [401] }))
  response?.discard()
  const limit = Number(response?.header('tus-max-size')) || size
  if (size <= limit) return
  const message = `${root} is ${formatSize(size)}, over the limit of ${formatSize(limit)} (${limit} bytes) at ${name}`
  throw new CarpinError('limit_exceeded', message, { hint: 'Use another provider for it' })
}

async function begin(upload: Upload, call: PutCall, options: TusOptions): Promise<Session> {
  const { api, endpoint, query, metadata } = options
  await assertFits(upload, call, options)
  const pairs = Object.entries(metadata).flatMap(([key, value]) =>
    value ? `${key} ${Buffer.from(value).toString('base64')}` : [],
  )
  const headers = {
    ...version,
    'upload-length': String(upload.size),
    'upload-metadata': pairs.join(','),
    prefer: 'respond-async',
  }
  const response = await api(call, 'POST', endpoint.pathname, { headers, query })
  response.discard()
  const location = response.header('location')
  if (!location || !URL.canParse(location, endpoint.href)) throw response.unexpected('no address for the upload')
  const { pathname, search } = new URL(location, endpoint)
  return { path: pathname + search, offset: 0, response }
}

async function sendPart(upload: Upload, session: Session, call: PutCall, options: TusOptions): Promise<Session> {
  const { path, offset } = session
  await call.saveCheckpoint(`${offset} ${path}`)
  const end = Math.min(upload.size, offset + options.partSize)
  const response = await options.api(call, 'PATCH', path, {
    headers: { ...version, 'upload-offset': String(offset) },
    body: { chunks: upload.read({ start: offset, end }), size: end - offset, type: 'application/offset+octet-stream' },
    accept: [404, 409, 410, 423, ...(end === upload.size ? refusals : [])],
  })
  if (refusals.includes(response.status)) {
    const error = await response.error()
    // It has every byte, and would pass for a finished upload.
    await call.saveCheckpoint('')
    throw error
  }
  response.discard()
  const reached = Number.isNaN(offsetIn(response)) ? end : offsetIn(response)
  if (response.ok && reached > offset && reached <= end) return { path, offset: reached, response }
  const message = `${options.name} lost its place in the upload of ${upload.root} (it answered ${response.status})`
  throw new CarpinError('remote_error', message, { retryable: true })
}

/** No list shows an upload that is being processed, so only its checkpoint keeps it from being sent again. */
async function untilProcessed(
  { root, size }: Upload,
  session: Session,
  call: PutCall,
  { name, api }: TusOptions,
): Promise<HttpResponse> {
  let { path, response, wholeAt = Date.now() } = session
  await call.saveCheckpoint(`${size} ${path} ${wholeAt}`)
  for (let pollMs = firstPollMs; statusIn(response) !== 'ready'; pollMs = Math.min(longestPollMs, pollMs * 2)) {
    if (statusIn(response) === 'failed') {
      const reason = response.excerpt(response.header('upload-error') ?? 'no reason given')
      throw new CarpinError('remote_error', `${name} failed to process ${root}: ${reason}`)
    }
    const waited = Date.now() - wholeAt
    if (waited > processingMs(size)) {
      throw new CarpinError('timeout', `${name} is still processing ${root} after ${formatDuration(waited)}`, {
        hint: 'Run the same command again later: it will not be sent twice',
        retryable: true,
      })
    }
    await sleep(pollMs, undefined, { signal: call.signal })
    response = await call.retry(() => look(path, call, api))
  }
  return response
}

/** Gives the server's last response, once it has processed the upload. */
export async function uploadResumably(upload: Upload, call: PutCall, options: TusOptions): Promise<HttpResponse> {
  let session = (await resume(upload, call, options.api)) ?? (await begin(upload, call, options))
  while (session.offset < upload.size) session = await sendPart(upload, session, call, options)
  return untilProcessed(upload, session, call, options)
}
