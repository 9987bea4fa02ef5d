// A caller's URL may hold a secret anywhere past its host, so nothing here repeats more than that.
import { isIP } from 'node:net'
import { type AddressGuard, bareHost, isLoopback, refusedAddress } from '../../net/addresses.ts'
import { parseRetryAfter } from '../../net/failures.ts'
import type { HttpResponse } from '../../net/http.ts'
import { CarpinError } from '../../util/errors.ts'

const maxUrlLength = 8192

/** Refuses at once what can be seen to be wrong. Names are checked when they are dialled. */
export function checkUrl(text: string, guard: AddressGuard, what = 'The URL'): URL {
  const refuse = (problem: string): never => {
    throw new CarpinError('invalid_argument', `${what} ${problem}`)
  }
  if (text.length > maxUrlLength) refuse(`is longer than ${maxUrlLength} characters`)
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) refuse('is not an http or https URL')
  const url = new URL(text)
  if (isIP(bareHost(url)) && !guard(bareHost(url))) throw refusedAddress(url.hostname)
  if ((url.username || url.password) && url.protocol === 'http:' && !isLoopback(url)) {
    refuse('has a password, so it must be https')
  }
  return url
}

/** Leaves the body out, since an error page may repeat the URL. */
export function refusal(response: HttpResponse, url: URL): CarpinError {
  const { status } = response
  response.discard()
  const retryable = status >= 500 || [408, 425, 429].includes(status)
  return new CarpinError('remote_error', `${url.host} answered with status ${status}`, {
    retryable,
    retryAfterMs: retryable ? parseRetryAfter(response.header('retry-after')) : undefined,
  })
}
