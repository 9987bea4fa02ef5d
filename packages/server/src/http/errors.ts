import { STATUS_CODES } from 'node:http'
import { CarpinError, type CarpinErrorOptions, type ErrorCode } from '@carpin/core'
import { type JsonSchema, toCarpinError } from '@carpin/core/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { wantsPage } from './accept.ts'
import { discardBody } from './body.ts'
import { escapeHtml, link, page, pagePolicy, pageType } from './page.ts'

/** An error whose status does not follow from its code. */
export class HttpError extends CarpinError {
  readonly status: number

  constructor(status: number, code: ErrorCode, message: string, options?: CarpinErrorOptions) {
    super(code, message, options)
    this.status = status
  }
}

/** One part of an upload: the pins that it made, or why it failed. */
export type PartOutcome = { name: string } & ({ pins: { cid: string; id: string }[] } | { failure: CarpinError })

/** An upload of several parts failed, and the reply must say which of them are pinned all the same. */
export class PartsError extends CarpinError {
  readonly parts: PartOutcome[]

  constructor(first: CarpinError, parts: PartOutcome[]) {
    super(first.code, first.message, { ...first, cause: first })
    this.parts = parts
  }
}

/** Callers of ipfs-pinner know a timeout by these words. */
export const timeoutMessage = 'context deadline exceeded'

export const errorSchema: JsonSchema = {
  type: 'object',
  required: ['error', 'code'],
  properties: {
    error: { type: 'string', description: 'What went wrong, for people.' },
    code: { type: 'string', description: 'What went wrong, for programs.' },
    hint: { type: 'string', description: 'The next step.' },
    parts: {
      type: 'array',
      items: { type: 'object' },
      description: 'For an upload of several files: the `name` of each, with its `pins` or its `error` and `code`.',
    },
  },
}

const statuses: Record<ErrorCode, number> = {
  invalid_argument: 400,
  invalid_input: 400,
  invalid_car: 400,
  invalid_block: 400,
  invalid_signature: 400,
  incomplete_dag: 400,
  decryption_failed: 400,
  unsupported: 400,
  unauthorized: 401,
  forbidden: 403,
  quota_exceeded: 403,
  not_found: 404,
  already_exists: 409,
  limit_exceeded: 413,
  rate_limited: 429,
  internal: 500,
  invalid_config: 500,
  input_changed: 500,
  io_error: 500,
  newer_format: 500,
  unreachable: 502,
  remote_error: 502,
  root_mismatch: 502,
  unretrievable: 502,
  aborted: 503,
  busy: 503,
  timeout: 504,
  no_space: 507,
}

export function shuttingDown(): CarpinError {
  return new CarpinError('busy', 'The server is shutting down', { retryAfterMs: 5000 })
}

/** Fastify's own errors, such as a parameter that breaks its schema, carry a status. */
function fromAnyError(error: unknown): CarpinError {
  const status = error instanceof Error && 'statusCode' in error ? Number(error.statusCode) : 500
  if (error instanceof CarpinError || !(error instanceof Error) || !(status < 500)) return toCarpinError(error)
  const [problem] = (error as { validation?: { params: { allowedValues?: unknown[] } }[] }).validation ?? []
  const allowed = problem?.params.allowedValues?.join(', ')
  const message = error.message.replace(/^querystring\//, 'The parameter ')
  return new HttpError(status, 'invalid_argument', allowed ? `${message}: ${allowed}` : message)
}

function publicMessage({ code, message }: CarpinError): string {
  if (code === 'internal') return "Something went wrong inside the server: see the server's log"
  return code === 'timeout' ? timeoutMessage : message
}

/** JSON with ipfs-pinner's spacing, for callers that cut its replies apart as text. */
export function spacedJson(fields: Record<string, unknown>): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined)
  return `{${given.map(([key, value]) => `"${key}": ${JSON.stringify(value)}`).join(', ')}}`
}

function describePart(part: PartOutcome): Record<string, unknown> {
  return 'pins' in part ? part : { name: part.name, error: publicMessage(part.failure), code: part.failure.code }
}

/** Relative, so that it holds below a proxy's prefix. */
function dashboardLink({ url }: FastifyRequest): string {
  const depth = (url.split('?', 1)[0] ?? '').split('/').length - 2
  return link(depth > 0 ? '../'.repeat(depth) : './', 'Open the dashboard')
}

function errorPage(status: number, message: string, hint: string | undefined, wayOut: string | undefined): string {
  const paragraphs = [message, hint].flatMap((text) => (text ? `<p>${escapeHtml(text)}</p>` : []))
  if (wayOut) paragraphs.push(`<p>${wayOut}</p>`)
  return page(`${status} ${STATUS_CODES[status]}`, paragraphs.join('\n'))
}

export function sendError(cause: unknown, request: FastifyRequest, reply: FastifyReply, isSite: boolean): void {
  const error = fromAnyError(cause instanceof PartsError ? cause.cause : cause)
  const parts = cause instanceof PartsError ? cause.parts.map(describePart) : undefined
  const status = error instanceof HttpError ? error.status : statuses[error.code]
  const message = publicMessage(error)
  request.failure = error
  discardBody(request.raw)

  if (status === 401) reply.header('www-authenticate', 'Bearer realm="carpin"')
  if (error.retryAfterMs !== undefined) reply.header('retry-after', Math.max(1, Math.ceil(error.retryAfterMs / 1000)))
  reply.header('cache-control', 'no-store').type('application/json; charset=utf-8')

  const { group } = request.routeOptions.config ?? {}
  // By the URL, since a malformed one or another method matches no route.
  const isGateway = isSite || /^(https?:\/\/[^/]*)?\/ip[fn]s\//.test(request.url)
  // A program that asks the API for HTML gets JSON. Only a browser that goes to a page sends this header.
  const isVisit = !isSite && request.headers['upgrade-insecure-requests'] !== undefined
  if ((isGateway || isVisit) && wantsPage(request.headers.accept)) {
    reply.code(status).type(pageType).header('content-security-policy', pagePolicy)
    reply.send(
      errorPage(
        status,
        message,
        error.hint,
        isVisit && (status === 401 || !isGateway) ? dashboardLink(request) : undefined,
      ),
    )
    return
  }
  const format = group?.errors?.format
  const own = format?.(error.code === 'internal' ? new CarpinError('internal', message) : error, status)
  if (own) reply.code(own.status).send(JSON.stringify(own.body))
  else reply.code(status).send(spacedJson({ error: message, code: error.code, hint: error.hint, parts }))
}
