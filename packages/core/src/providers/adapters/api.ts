import { defaultStallMs, type HttpResponse, type RequestOptions, request } from '../../net/http.ts'
import { secretsInUrl } from '../../net/secrets.ts'
import { CarpinError, hasCode } from '../../util/errors.ts'
import { percentEncoded } from '../../util/percent.ts'
import { parseDuration } from '../../util/units.ts'
import type { ProviderCall, RemotePin } from '../provider.ts'
import type { CommonProviderConfig } from './config.ts'

export interface ApiRequest extends RequestOptions {
  query?: Record<string, string | number | boolean | string[] | undefined>
  /** Statuses outside 2xx that the caller handles. Any other is thrown as a classified error. */
  accept?: number[]
}

/** Sends one request to a provider, in its turn under the rate limit. `path` is appended to the base URL. */
export type Api = (call: ProviderCall, method: string, path: string, options?: ApiRequest) => Promise<HttpResponse>

export interface ApiOptions {
  /** The provider's name, for errors. */
  name: string
  config: CommonProviderConfig
  base: string
  authorization?: string | undefined
  /** How long to wait after a 429 that does not say. The retry policy's first waits by default. */
  rateLimitWaitMs?: number | undefined
}

export function createApi({ name, config, base, authorization, rateLimitWaitMs }: ApiOptions): Api {
  const stallMs = stallMsOf(config)
  const secrets = secretsInUrl(base)
  return async (call, method, path, { query = {}, accept = [], headers, ...options } = {}) => {
    const search = Object.entries(query)
      .flatMap(([key, value]) => [value ?? []].flat().map((one) => `${key}=${percentEncoded(String(one))}`))
      .join('&')
    await call.pace()
    const response = await request(`${joinUrl(base, path)}${search && `?${search}`}`, {
      method,
      subject: name,
      signal: call.signal,
      stallMs,
      secrets,
      allowInsecure: config.allowInsecure,
      ...options,
      headers: { authorization, ...headers },
    })
    if (response.ok || accept.includes(response.status)) return response
    const error = await response.error()
    if (error.code !== 'rate_limited' || error.retryAfterMs !== undefined) throw error
    const retryAfterMs = untilReset(response) ?? rateLimitWaitMs
    throw new CarpinError(error.code, error.message, { hint: error.hint, retryable: true, retryAfterMs })
  }
}

/** Services give `X-RateLimit-Reset` as seconds from now, or as a time in seconds or milliseconds by their own clock. */
function untilReset(response: HttpResponse): number | undefined {
  const reset = Number(response.header('x-ratelimit-reset'))
  const now = Date.parse(response.header('date') ?? '') || Date.now()
  const waitMs = reset < 1e9 ? reset * 1000 : (reset < 1e12 ? reset * 1000 : reset) - now
  // A longer wait is more likely another unit than a longer window.
  return waitMs > 0 && waitMs <= 3_600_000 ? Math.ceil(waitMs) : undefined
}

/** Whether a route that the adapter can do without is barred or absent, as against down for the moment. */
const isNotOffered = (error: unknown): boolean =>
  hasCode(error, 'forbidden', 'not_found', 'remote_error') && !error.retryable

export async function ifOffered<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work
  } catch (error) {
    if (isNotOffered(error)) return undefined
    throw error
  }
}

/** A list that fails once it has begun is short, and still throws. */
export async function* listIfOffered<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
  let hasBegun = false
  try {
    for await (const item of items) {
      hasBegun = true
      yield item
    }
  } catch (error) {
    if (hasBegun || !isNotOffered(error)) throw error
  }
}

export const joinUrl = (base: string, path: string): string => base.replace(/\/+$/, '') + path

/** A token is often copied from an example of the header, scheme and all. */
export const bearer = (token: string): string => `Bearer ${token.trim().replace(/^Bearer\s+/i, '')}`

export const stallMsOf = (config: CommonProviderConfig): number => parseDuration(config.stallTimeout || defaultStallMs)

const rank: Record<RemotePin['state'], number> = { pinned: 0, accepted: 1, failed: 2 }

/** Of several pins of one root, the one that is furthest along. */
export const bestPin = (pins: RemotePin[]): RemotePin | undefined =>
  pins.toSorted((a, b) => rank[a.state] - rank[b.state])[0]

export const optionalText = (value: unknown): string | undefined =>
  typeof value === 'string' && value ? value : undefined

/** The longest name that Kubo and the Pinning Service API take, cut between characters. */
export function shortName(name: string | undefined): string | undefined {
  return name ? new TextDecoder().decode(Buffer.from(name).subarray(0, 255), { stream: true }) : undefined
}
