// The parts of Kubo's RPC protocol that its own adapter and Storj's share.
import type { Car } from '../../format/car/types.ts'
import { isFullAccount, quotaHint } from '../../net/failures.ts'
import type { HttpResponse } from '../../net/http.ts'
import { multipart } from '../../net/multipart.ts'
import { collect } from '../../util/collect.ts'
import { CarpinError } from '../../util/errors.ts'
import type { ProviderCall } from '../provider.ts'
import { type Api, type ApiRequest, optionalText } from './api.ts'

export interface Rpc {
  /** Runs a command whose output is bytes. */
  bytes(call: ProviderCall, command: string, options?: ApiRequest): AsyncGenerator<Uint8Array>
  /** Runs a command whose output is JSON values. */
  values<T>(call: ProviderCall, command: string, options?: ApiRequest): AsyncGenerator<T>
  /** Imports a CAR, and gives the root that was pinned. */
  importCar(call: ProviderCall, car: Car): Promise<string>
  /** Imports a CAR's blocks, and pins nothing. */
  importBlocks(call: ProviderCall, car: Car): Promise<void>
}

interface ImportLine {
  Root?: { Cid?: Record<string, string>; PinErrorMsg?: string }
}

/** Storj lists a whole account on one line. */
const maxLineBytes = 256 * 2 ** 20

/** The roots in `pin/ls` when it answers with one object. Kubo leaves `Keys` out where there are none. */
export function rootsIn(name: string, reply: { Keys?: unknown } | undefined): string[] {
  const keys = reply && Object.keys(reply).length === 0 ? {} : reply?.Keys
  if (typeof keys !== 'object') throw new CarpinError('remote_error', `${name} sent no list of pins`)
  const entries: [string, { Type?: unknown } | null][] = Object.entries(keys ?? {})
  return entries.flatMap(([cid, pin]) => (/^(in)?direct/.test(optionalText(pin?.Type) ?? '') ? [] : cid))
}

const formOf = (car: Car): ApiRequest['body'] =>
  multipart({ file: { filename: `${car.root}.car`, chunks: car.read(), size: car.size } })

export function createRpc(name: string, api: Api): Rpc {
  /** Kubo reports every failure of a command alike, so only the words tell them apart. */
  function commandError(command: string, response: HttpResponse, text: string): CarpinError {
    const message = `${name} failed ${command}: ${response.excerpt(text)}`
    if (/not pinned|not found|could not find/i.test(text)) return new CarpinError('not_found', message)
    if (isFullAccount(text)) return new CarpinError('quota_exceeded', message, { hint: quotaHint })
    const retryable = /context (canceled|deadline)|too many open files|unexpected EOF|closed/i.test(text)
    return new CarpinError('remote_error', message, { retryable })
  }

  async function* run<T>(
    call: ProviderCall,
    command: string,
    options: ApiRequest,
    read: (response: HttpResponse) => AsyncIterable<T>,
  ): AsyncGenerator<T> {
    const response = await api(call, 'POST', `/api/v0/${command}`, { ...options, accept: [404, 500] })
    if (!response.ok) {
      const body = await response.text()
      const message = commandMessage(body)
      if (message) throw commandError(command, response, message)
      // A 404 that is not about a pin must not pass for "it is not there".
      throw response.status === 404 ? response.unexpected(`404 for ${command}`) : response.errorFrom(body)
    }
    yield* read(response)
    const failure = response.trailer('x-stream-error') || response.header('x-stream-error')
    if (failure) throw commandError(command, response, failure)
  }

  return {
    bytes: (call, command, options = {}) => run(call, command, options, (response) => response.body),
    values: <T>(call: ProviderCall, command: string, options: ApiRequest = {}) =>
      run(call, command, options, (response) => response.ndjson<T>(maxLineBytes)),

    async importBlocks(call, car) {
      const options = { query: { 'pin-roots': false }, body: formOf(car) }
      await collect(run(call, 'dag/import', options, (response) => response.ndjson()))
    },

    async importCar(call, car) {
      const body = formOf(car)
      const lines = run(call, 'dag/import', { query: { stats: true }, body }, async function* (response) {
        for await (const line of response.ndjson<ImportLine>()) {
          if (line.Root?.PinErrorMsg) throw commandError('dag/import', response, String(line.Root.PinErrorMsg))
          yield line
        }
      })
      let root: string | undefined
      for await (const line of lines) root ??= optionalText(line.Root?.Cid?.['/'])
      if (root) return root
      throw new CarpinError('remote_error', `${name} took the CAR of ${car.root}, but pinned no root`, {
        retryable: true,
      })
    },
  }
}

/** The message of a command that ran and failed, as against a fault of a proxy or of the server itself. */
function commandMessage(body: string): string | undefined {
  if (body.startsWith('not pinned')) return body
  try {
    const { Message, Type } = JSON.parse(body) as { Message?: unknown; Type?: unknown }
    return Type === 'error' ? String(Message) : undefined
  } catch {
    return undefined
  }
}
