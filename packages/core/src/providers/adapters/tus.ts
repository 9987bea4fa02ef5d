// Resumable uploads by the TUS protocol, version 1.0.0. By hand, so that each request keeps to the rate limit.
import type { Car } from '../../format/car/types.ts'
import type { HttpResponse } from '../../net/http.ts'
import { CarpinError } from '../../util/errors.ts'
import type { PutCall } from '../provider.ts'
import type { Api } from './api.ts'

export interface TusOptions {
  name: string
  /** Bound to the endpoint's origin. The token goes there alone, whatever host `Location` names. */
  api: Api
  endpoint: URL
  partSize: number
  metadata: Record<string, string | undefined>
}

interface Place {
  path: string
  offset: number
}

const version = { 'tus-resumable': '1.0.0' }

function offsetIn(response: HttpResponse): number {
  return /^\d+$/.test(response.header('upload-offset') ?? '') ? Number(response.header('upload-offset')) : Number.NaN
}

/** Where the server says that the checkpoint's upload stands, if it can go on. */
async function resume(car: Car, call: PutCall, api: Api): Promise<Place | undefined> {
  const [, path] = /^\d+ (\/\S*)$/.exec(call.checkpoint ?? '') ?? []
  if (!path) return undefined
  const response = await api(call, 'HEAD', path, { headers: version, accept: [400, 403, 404, 410] })
  response.discard()
  const isOurs = response.ok && Number(response.header('upload-length') ?? car.size) === car.size
  // An upload that had finished shows in the status, so a caller who sends again wants a new one.
  return isOurs && offsetIn(response) < car.size ? { path, offset: offsetIn(response) } : undefined
}

async function begin(car: Car, call: PutCall, { api, endpoint, metadata }: TusOptions): Promise<Place> {
  const pairs = Object.entries(metadata).flatMap(([key, value]) =>
    value ? `${key} ${Buffer.from(value).toString('base64')}` : [],
  )
  const headers = { ...version, 'upload-length': String(car.size), 'upload-metadata': pairs.join(',') }
  const response = await api(call, 'POST', endpoint.pathname, { headers })
  response.discard()
  const location = response.header('location')
  if (!location || !URL.canParse(location, endpoint.href)) throw response.unexpected('no address for the upload')
  const { pathname, search } = new URL(location, endpoint)
  return { path: pathname + search, offset: 0 }
}

/** Gives the response to the last part. */
export async function uploadResumably(car: Car, call: PutCall, options: TusOptions): Promise<HttpResponse> {
  const { name, api, partSize } = options
  let { path, offset } = (await resume(car, call, api)) ?? (await begin(car, call, options))
  for (;;) {
    await call.saveCheckpoint(`${offset} ${path}`)
    const end = Math.min(car.size, offset + partSize)
    const response = await api(call, 'PATCH', path, {
      headers: { ...version, 'upload-offset': String(offset) },
      body: { chunks: car.read({ start: offset, end }), size: end - offset, type: 'application/offset+octet-stream' },
      accept: [404, 409, 410, 423],
    })
    response.discard()
    const reached = Number.isNaN(offsetIn(response)) ? end : offsetIn(response)
    if (!response.ok || reached <= offset || reached > end) {
      const message = `${name} lost its place in the upload of ${car.root} (it answered ${response.status})`
      throw new CarpinError('remote_error', message, { retryable: true })
    }
    if (reached === car.size) return response
    offset = reached
  }
}
