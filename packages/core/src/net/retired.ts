import { CarpinError } from '../util/errors.ts'
import type { HttpResponse } from './http.ts'

/** A gateway or a router that serves programs no more. No wait and no other way of asking will help. */
export class Retired extends CarpinError {
  constructor(message: string) {
    super('remote_error', message, { hint: 'Take it out of the configuration.' })
  }
}

/** Throws `Retired` if that is what this answer to a request for verifiable bytes means. */
export function refuseRetired(subject: string, asked: URL, response: HttpResponse): void {
  const reason = sunsetOf(response) ?? browserPageOf(asked, response)
  if (!reason) return
  response.discard()
  throw new Retired(`${subject} ${reason}`)
}

/** RFC 8594. A service that outlives its date still gives what it has, and 404 for the rest. */
function sunsetOf(response: HttpResponse): string | undefined {
  const sunset = Date.parse(response.header('sunset') ?? '')
  const isRetired = !response.ok && response.status !== 404 && sunset <= Date.now()
  return isRetired ? `was shut down on ${new Date(sunset).toISOString().slice(0, 10)}` : undefined
}

/** A gateway's own subdomain, or another gateway, may rightly send a file that is HTML. */
function browserPageOf(asked: URL, response: HttpResponse): string | undefined {
  const isElsewhere = !`.${response.host}`.endsWith(`.${asked.host}`) && !response.header('x-ipfs-path')
  const isPage = [200, 403].includes(response.status) && response.header('content-type')?.startsWith('text/html')
  return isElsewhere && isPage ? 'redirects to a page for browsers, and no longer serves content' : undefined
}
