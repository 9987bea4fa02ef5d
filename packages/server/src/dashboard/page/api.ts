import { explain } from './format.ts'
import { endSession, session } from './session.ts'

export class ApiError extends Error {
  /** 0 where there was no answer. */
  readonly status: number
  readonly retryAfterMs: number

  constructor(message: string, response?: Response) {
    super(message)
    this.status = response?.status ?? 0
    this.retryAfterMs = Number(response?.headers.get('retry-after')) * 1000 || 0
  }
}

export type Query = Record<string, string | number | boolean | undefined>

export interface RequestOptions {
  json?: unknown
  signal?: AbortSignal
  timeoutSeconds?: number
}

/** Relative, so that the page also works under a proxy's prefix. */
export function urlOf(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '')
  const search = String(new URLSearchParams(given.map(([name, value]) => [name, String(value)])))
  return search ? `${path}?${search}` : path
}

/** The Pinning Service API has errors of its own shape, and a proxy's may not be JSON. */
function messageOf(body: string): string | undefined {
  try {
    const { error, hint } = JSON.parse(body) as { error?: string | { details?: string }; hint?: string }
    return typeof error === 'string' ? explain(error, hint) : error?.details && explain(error.details)
  } catch {
    return undefined
  }
}

async function exchange(url: string, init: RequestInit, options: RequestOptions): Promise<[Response, string]> {
  const { signal, timeoutSeconds = 60 } = options
  const late = new AbortController()
  const timer = setTimeout(() => late.abort(), timeoutSeconds * 1000)
  try {
    const response = await fetch(url, { ...init, signal: AbortSignal.any([late.signal, ...(signal ? [signal] : [])]) })
    return [response, await response.text()]
  } catch {
    throw new ApiError(
      late.signal.aborted ? `The server gave no answer in ${timeoutSeconds} seconds.` : 'The server cannot be reached.',
    )
  } finally {
    clearTimeout(timer)
  }
}

/** Outside the session: a 401 is an error like any other. */
export async function api<T>(method: string, url: string, options: RequestOptions = {}): Promise<T> {
  const { secret } = session.value
  const body = JSON.stringify(options.json)
  const headers = {
    ...(secret && { authorization: `Bearer ${secret}` }),
    ...(body && { 'content-type': 'application/json' }),
  }
  const [response, text] = await exchange(url, { method, headers, body }, options)
  if (response.ok) return JSON.parse(text) as T
  throw new ApiError(messageOf(text) ?? `The server answered ${response.status}.`, response)
}

/** As `api`, within the session: a token that is refused ends it. */
export async function request<T>(method: string, url: string, options?: RequestOptions): Promise<T> {
  const { secret } = session.value
  try {
    return await api<T>(method, url, options)
  } catch (error) {
    if (!(error instanceof ApiError) || error.status !== 401 || (await endSession(secret, error.message))) throw error
    return request(method, url, options)
  }
}
