import { randomUUID } from 'node:crypto'
import type { Client } from '@storacha/client'
import { type HttpResponse, request } from '../../net/http.ts'
import { excerpt } from '../../net/secrets.ts'
import { CarpinError, type ErrorCode, hasCode, toCarpinError } from '../../util/errors.ts'
import type { ProviderCall } from '../provider.ts'
import { joinUrl, stallMsOf } from './api.ts'
import type { StorachaConfig } from './config.ts'
import type { Credentials, Library } from './storacha-credentials.ts'

export interface Account {
  name: string
  config: StorachaConfig
  library: Library
  credentials: Credentials
}

export interface Session {
  client: Client
  /** For every call into the client: its traffic goes through ours, and it retries nothing by itself. */
  options: { fetch: typeof fetch; retries: 0; signal: AbortSignal; nonce: string }
}

const defaultUrl = 'https://up.storacha.network'
const defaultDid = 'did:web:up.storacha.network'

const refusals: Record<string, readonly [ErrorCode, string?]> = {
  UploadNotFound: ['not_found'],
  Unauthorized: ['unauthorized', 'Check that the delegation is for this space, and has not been revoked.'],
  InvalidAudience: ['invalid_config', 'Set serviceDid to the DID of the service at this URL.'],
  InsufficientStorage: ['quota_exceeded', 'Add a plan to the space or raise it, then run the command again.'],
}

/** The client wraps the service's refusal as the `cause` of its own error. */
function classify(name: string, error: unknown): CarpinError {
  if (!(error instanceof Error) || error instanceof CarpinError) return toCarpinError(error)
  const refusal: { name?: unknown; message?: unknown } = Object(error.cause)
  const kind = String(refusal.name)
  const [code, hint] = (Object.hasOwn(refusals, kind) && refusals[kind]) || ['remote_error']
  const reason = excerpt([error.message, refusal.message].filter(Boolean).join(': '))
  const retryable = ['HandlerExecutionError', 'ReceiptMissing', 'AllocatedMemoryHadNotBeenWrittenTo'].includes(kind)
  return new CarpinError(code, `${name}: ${reason}`, { hint, retryable })
}

/** Runs `work` with a client of its own, which keeps nothing on disk and knows no host but the configured one. */
export async function withSession<T>(
  { name, config, library, credentials }: Account,
  call: ProviderCall,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const url = config.url ?? defaultUrl
  const stallMs = stallMsOf(config)
  const transport = { subject: name, signal: call.signal, allowInsecure: config.allowInsecure, stallMs }
  let failure: unknown

  async function send(address: string, init: RequestInit): Promise<{ response: HttpResponse; body: Uint8Array }> {
    // The client may have a second request under way when the first fails.
    if (failure) throw failure
    await call.pace()
    const headers = Object.fromEntries(new Headers(init.headers))
    const body = init.body instanceof Uint8Array ? init.body : undefined
    const response = await request(address, { ...transport, method: init.method, headers, body })
    // The service reports a missing upload in a receipt. A 404 for an invocation is not its answer.
    if (init.method && [404, 410].includes(response.status)) {
      response.discard()
      throw response.unexpected(String(response.status))
    }
    if (!response.ok) throw await response.error()
    return { response, body: await response.bytes() }
  }

  /** A receipt is missing until its task has run. */
  const awaitReceipt = (address: string): ReturnType<typeof send> =>
    call.retry(() =>
      send(address, {}).catch((error: unknown) => {
        if (!hasCode(error, 'not_found')) throw error
        throw new CarpinError('timeout', `${name} has not yet confirmed a part of the upload`, { retryable: true })
      }),
    )

  // The client prints a warning and tries again after any error but a TypeError.
  function stop(error: unknown): never {
    failure ??= error
    throw new TypeError('The request failed')
  }

  const fetchThroughOurs: typeof fetch = async (address, init = {}) => {
    const { body } = await (init.method ? send(String(address), init) : awaitReceipt(String(address))).catch(stop)
    return new Response(Buffer.from(body))
  }

  const did = (config.serviceDid ?? defaultDid) as `did:${string}:${string}`
  const connection = Object.assign(library.connect({ id: { did: () => did }, url: new URL(url) }), {
    channel: {
      url: new URL(url),
      async request(message: { headers: Record<string, string>; body: Uint8Array<ArrayBuffer> }) {
        const { response, body } = await send(url, { method: 'POST', ...message }).catch(stop)
        return { headers: { 'content-type': response.header('content-type') ?? '' }, body }
      },
    },
  })

  try {
    const client = await library.create({
      principal: credentials.agent,
      store: new library.StoreMemory(),
      serviceConf: { access: connection, upload: connection, filecoin: connection, gateway: connection },
      receiptsEndpoint: new URL(joinUrl(url, '/receipt/')),
    })
    await client.addSpace(credentials.delegation)
    // The service answers an invocation that it has seen with its old receipt, so each must differ.
    const nonce = randomUUID()
    return await work({ client, options: { fetch: fetchThroughOurs, retries: 0, signal: call.signal, nonce } })
  } catch (error) {
    if (call.signal.aborted) throw toCarpinError(call.signal.reason)
    failure ??= classify(name, error)
    throw failure
  }
}
