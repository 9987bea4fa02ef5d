import { CarpinError, type ErrorCode, systemCode } from '../util/errors.ts'

/** A monthly quota has begun anew by then. */
const longestRetryAfterMs = 31 * 86_400_000

/** Reads seconds or an HTTP date. */
export function parseRetryAfter(value: string | undefined, now = Date.now()): number | undefined {
  if (!value) return undefined
  if (/^\s*\d+(\.\d+)?\s*$/.test(value)) return Math.min(longestRetryAfterMs, Math.round(Number(value) * 1000))
  const date = /[a-z]{3}/i.test(value) ? Date.parse(value) : Number.NaN
  return Number.isNaN(date) ? undefined : Math.min(longestRetryAfterMs, Math.max(0, date - now))
}

/** The words in an error body: a field of the usual JSON shapes, the message of an XML or HTML page, or plain text. */
export function reasonIn(body: string): string {
  const words = (value: unknown, depth: number): string[] => {
    if (typeof value === 'string') return [value]
    if (typeof value !== 'object' || value === null || depth > 2) return []
    const fields = value as Record<string, unknown>
    return ['error', 'reason', 'message', 'Message', 'details'].flatMap((key) => words(fields[key], depth + 1))
  }
  try {
    return [...new Set(words(JSON.parse(body), 0))].filter(Boolean).join(': ') || body
  } catch {
    return body.trimStart().startsWith('<') ? (/<(?:title|Message)>([^<]*)</.exec(body)?.[1] ?? '') : body
  }
}

export const quotaHint = 'Free some space there or raise the plan, then run the command again.'
const byStatus: Record<number, readonly [ErrorCode, string?]> = {
  401: ['unauthorized', 'Check the credentials in the configuration.'],
  402: ['quota_exceeded', quotaHint],
  403: ['forbidden', 'Check that the credentials and the plan allow this.'],
  404: ['not_found'],
  407: ['unauthorized', 'Check the credentials in HTTPS_PROXY.'],
  408: ['timeout'],
  410: ['not_found'],
  413: ['limit_exceeded'],
  429: ['rate_limited'],
  504: ['timeout'],
  507: ['quota_exceeded', quotaHint],
}

/** Services report a full account under many statuses, and only the words tell it from a passing fault. */
export const isFullAccount = (reason: string): boolean =>
  /quota|insufficient.funds|(storage|plan|pin|usage|free).limit|over.free|no space left|payment.required/i.test(reason)

export function statusError(subject: string, status: number, reason: string, retryAfter?: string): CarpinError {
  const isFull = ![401, 404, 429].includes(status) && isFullAccount(reason)
  const [code, hint] = byStatus[isFull ? 402 : status] ?? ['remote_error']
  const retryable = code !== 'quota_exceeded' && ([408, 425, 429].includes(status) || (status >= 500 && status !== 501))
  return new CarpinError(code, `${subject} answered ${status}${reason ? `: ${reason}` : ''}`, {
    hint: hint ?? (status >= 300 && status < 400 ? 'Use the address that it redirects to.' : undefined),
    retryable,
    retryAfterMs: retryable ? parseRetryAfter(retryAfter) : undefined,
  })
}

const socketReasons: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the connection was dropped',
  EPIPE: 'the connection was dropped',
  UND_ERR_SOCKET: 'the connection was dropped',
  UND_ERR_RES_CONTENT_LENGTH_MISMATCH: 'the connection was dropped',
  ENOTFOUND: 'the host name is unknown',
  EAI_AGAIN: 'the host name could not be looked up',
  EHOSTUNREACH: 'there is no route to the host',
  ENETUNREACH: 'the network is unreachable',
  ETIMEDOUT: 'the connection timed out',
  UND_ERR_CONNECT_TIMEOUT: 'the connection timed out',
}

/** The original error is left out as the cause: undici's carry request data, which may hold secrets. */
export function socketError(subject: string, error: unknown, scrub: (text: string) => string): CarpinError {
  if (error instanceof CarpinError) return error
  const code = systemCode(error) ?? ''
  const reason = socketReasons[code] ?? scrub(error instanceof Error ? error.message : String(error))
  if (/^UND_ERR_(INVALID_ARG|REQ_CONTENT_LENGTH)/.test(code)) {
    return new CarpinError('invalid_argument', `Cannot send a request to ${subject}: ${reason}`, {
      hint: /header/.test(reason) ? 'Check the credentials for line breaks and other stray characters.' : undefined,
    })
  }
  const isTls = /CERT|ERR_TLS|WRONG_VERSION|UNABLE_TO_VERIFY/.test(code)
  return new CarpinError('unreachable', `Cannot reach ${subject}: ${reason}`, {
    retryable: !isTls,
    hint: isTls
      ? 'Check the URL. For a private certificate authority, set NODE_EXTRA_CA_CERTS.'
      : 'Check the URL, that the service is up, and your network or proxy.',
  })
}
