import { concat } from '#platform'
import { iterate } from '../../format/unixfs/input/content.ts'
import { parseRetryAfter, statusError } from '../../net/failures.ts'
import { Watchdog } from '../../net/watchdog.ts'
import { CarpinError } from '../../util/errors.ts'
import { percentDecoded } from '../../util/percent.ts'

export interface Question {
  accept: string
  stallMs: number
  signal: AbortSignal
  mayRedirect: boolean
  /** Told the type of a good answer, before its first bytes. */
  onType?: ((type: string) => void) | undefined
}

const defaultPauseMs = 1000

/** The body of a 200 answer. No error quotes the other side or the URL, which may hold a key. */
export async function* fetchBody(address: URL, question: Question): AsyncGenerator<Uint8Array, void> {
  const { accept, stallMs, signal, mayRedirect, onType } = question
  const url = new URL(address)
  // Any header but `accept` costs a preflight request, and `fetch` refuses a URL with a password.
  const headers: Record<string, string> = { accept }
  if (url.username) headers.authorization = `Basic ${btoa(percentDecoded(`${url.username}:${url.password}`))}`
  url.username = url.password = ''
  const watchdog = new Watchdog('it', signal)
  let failure = 'it cannot be reached, or does not allow this origin'
  try {
    watchdog.expect(stallMs, 'did not answer')
    const response = await fetch(url, { headers, signal: watchdog.signal, redirect: mayRedirect ? 'follow' : 'manual' })
    if (response.status !== 200) throw refusalIn(response)
    onType?.(response.headers.get('content-type') ?? '')
    failure = 'it broke off in mid-stream'
    watchdog.expect(stallMs, 'sent nothing')
    for await (const chunk of response.body ? iterate(response.body) : []) {
      watchdog.rest()
      yield chunk
      watchdog.expect(stallMs, 'sent nothing')
    }
  } catch (error) {
    watchdog.signal.throwIfAborted()
    throw error instanceof CarpinError ? error : new CarpinError('unreachable', failure, { retryable: true })
  } finally {
    // This also drops a body that was not read.
    watchdog.fail(undefined)
  }
}

function refusalIn({ status, type, headers }: Response): CarpinError {
  if (type === 'opaqueredirect') return new CarpinError('remote_error', 'it redirects')
  if (status !== 202 && status !== 429) return statusError('it', status, '')
  const retryAfterMs = parseRetryAfter(headers.get('retry-after') ?? undefined) ?? defaultPauseMs
  return new CarpinError(status === 202 ? 'busy' : 'rate_limited', `it answered ${status}`, { retryAfterMs })
}

export async function* atMost(limit: number, body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array, void> {
  let size = 0
  for await (const chunk of body) {
    size += chunk.length
    if (size > limit) throw new CarpinError('limit_exceeded', `it sent more than ${limit} bytes`)
    yield chunk
  }
}

export async function bytesOf(body: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = []
  for await (const chunk of body) chunks.push(chunk)
  return concat(chunks)
}
