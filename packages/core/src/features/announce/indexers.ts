// Telling indexers of a chain's head, and asking how far they have read.
import { isIP } from 'node:net'
import { bareHost, isPrivateHost, publicGuard } from '../../net/addresses.ts'
import { type HttpResponse, parseHttpUrl, type RequestOptions, request } from '../../net/http.ts'
import { retry } from '../../net/retry.ts'
import { secretsInUrl } from '../../net/secrets.ts'
import { impatientPolicy } from '../../providers/policy.ts'
import { defaultIndexers } from '../../read/public-services.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import type { Head } from './chain.ts'
import type { AnnounceSettings } from './settings.ts'
import { announceMessage } from './wire.ts'

const stallMs = 10_000
const privateName = /^[^.]*$|\.(localhost|local|localdomain|internal|lan|home|corp|home\.arpa|test|example|invalid)$/

/** Whether its spelling alone shows that the public cannot reach it. */
export function looksPrivate(url: URL): boolean {
  const host = bareHost(url).replace(/\.$/, '')
  return isIP(host) ? !publicGuard(host) : privateName.test(host)
}

export async function indexersFor({ indexers }: AnnounceSettings, url: URL): Promise<readonly string[]> {
  return indexers ?? (looksPrivate(url) || (await isPrivateHost(url)) ? [] : defaultIndexers)
}

/** A path or a query may hold a key, so neither is ever shown. */
export const labelOf = (indexer: string): string => parseHttpUrl(indexer).origin

function send(indexer: string, path: string, options: RequestOptions): Promise<HttpResponse> {
  const url = parseHttpUrl(indexer)
  url.pathname = `${url.pathname.replace(/(\/ingest\/announce)?\/*$/, '')}/${path}`
  const subject = `the indexer ${url.origin}`
  return request(url, { ...options, subject, stallMs, secrets: secretsInUrl(indexer) })
}

/** Tells every one, and then throws for those that did not accept it. */
export async function tellIndexers(
  indexers: readonly string[],
  head: Head,
  url: URL,
  signal: AbortSignal,
): Promise<void> {
  const json = announceMessage(head.cid, url, head.peer)
  async function tell(indexer: string): Promise<void> {
    const response = await send(indexer, 'ingest/announce', { method: 'PUT', json, signal })
    if (response.ok) return response.discard()
    const error = await response.error()
    if (response.status !== 403) throw error
    throw new CarpinError('forbidden', error.message, { hint: `Ask its operator to allow the peer ${head.peer}.` })
  }
  const options = { policy: impatientPolicy, signal, isFinal: (error: CarpinError) => Boolean(error.retryAfterMs) }
  const outcomes = await Promise.allSettled(indexers.map((indexer) => retry(() => tell(indexer), options)))
  const errors = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? toCarpinError(outcome.reason) : []))
  const [first] = errors
  if (!first) return
  const { hint, retryAfterMs } = first
  throw new CarpinError(first.code, errors.map(({ message }) => message).join('; '), { hint, retryAfterMs })
}

/** It asks about the advertisement and never the content, since an indexer's cache keeps a miss for 20 minutes. */
export async function askIndexer(
  indexer: string,
  advertisement: string,
  signal: AbortSignal,
): Promise<'indexed' | 'pending' | 'unknown'> {
  const headers = { accept: 'application/json' }
  const response = await send(indexer, `sync/status/ad/${advertisement}`, { headers, signal })
  // One from before this route takes the path for another, or for none.
  if ([400, 404, 405, 501].includes(response.status)) {
    response.discard()
    return 'unknown'
  }
  if (!response.ok) throw await response.error()
  const { Indexed } = await response.json<{ Indexed?: unknown }>(4096)
  if (typeof Indexed !== 'boolean') return 'unknown'
  return Indexed ? 'indexed' : 'pending'
}
