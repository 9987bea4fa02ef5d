// Calls a contract, and follows it off the chain (EIP-3668). viem only encodes: its own requests would pass no guard.
import type { Hex } from 'viem'
import { type AddressGuard, createAddressGuard, publicGuard } from '../../net/addresses.ts'
import { request, requestOk } from '../../net/http.ts'
import { retry } from '../../net/retry.ts'
import { secretsInUrl } from '../../net/secrets.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'

export type Viem = typeof import('viem')

/** `reason` is the node's own words. A node may leave out what the contract reverted with. */
export type Reply = { result: Hex } | { reverted: Hex; reason: string }

interface Query {
  sender: Hex
  urls: readonly string[]
  data: Hex
}

interface Lookup {
  viem: Viem
  /** What errors say cannot be looked up. */
  name: string
  rpc: string
  allowAddresses: string[] | undefined
  signal: AbortSignal
}

const maxQueries = 16
const maxUrls = 4
const maxGatewayBytes = 128 * 1024
const maxNodeBytes = 1_000_000
/** Leaves time for the next URL within the usual limit of a lookup. */
const gatewayStallMs = 8000
/** Among a query's URLs, this lets the client unpack the batch itself (ENSIP-21), so no go-between sees the name. */
const localBatch = 'x-batch-gateway:true'

const signatures = [
  'error OffchainLookup(address sender, string[] urls, bytes data, bytes4 callback, bytes extra)',
  'function query((address sender, string[] urls, bytes data)[]) view returns (bool[] failures, bytes[] responses)',
] as const

const guards = new WeakMap<string[], AddressGuard>()

function guardFor(allowed: string[] | undefined): AddressGuard {
  if (!allowed) return publicGuard
  const guard = guards.get(allowed) ?? createAddressGuard(allowed)
  guards.set(allowed, guard)
  return guard
}

const isBytes = (value: unknown): value is Hex =>
  typeof value === 'string' && value.length % 2 === 0 && /^0x[0-9a-f]*$/i.test(value)

/** Undefined for bytes that are not what the ABI says. */
export function tryDecode<T>(decode: () => T): T | undefined {
  try {
    return decode()
  } catch {
    return undefined
  }
}

/** The calls of one lookup, which share its limits. */
export class Contracts {
  readonly #lookup: Lookup
  #queries = 0

  constructor(lookup: Lookup) {
    this.#lookup = lookup
  }

  failure(reason: string, hint?: string): CarpinError {
    return new CarpinError('remote_error', `Cannot look up ${this.#lookup.name}: ${reason}`, { hint })
  }

  async call(to: string, data: Hex): Promise<Reply> {
    const { viem } = this.#lookup
    const reply = await this.#askNode(to, data)
    if ('result' in reply) return reply
    const error = tryDecode(() => viem.decodeErrorResult({ abi: viem.parseAbi(signatures), data: reply.reverted }))
    if (error?.errorName !== 'OffchainLookup') return reply
    const [sender, urls, asked, callback, extra] = error.args
    if (sender.toLowerCase() !== to.toLowerCase()) throw this.failure(`${to} passed on another contract's lookup`)
    const answer = await this.#answer({ sender, urls, data: asked })
    const args = viem.encodeAbiParameters([{ type: 'bytes' }, { type: 'bytes' }], [answer, extra])
    return this.call(to, viem.concat([callback, args]))
  }

  async #askNode(to: string, data: Hex): Promise<Reply> {
    const { rpc, signal } = this.#lookup
    const json = { jsonrpc: '2.0', id: 1, method: 'eth_call', params: [{ to, data }, 'latest'] }
    const response = await retry(() => requestOk(rpc, { method: 'POST', json, secrets: secretsInUrl(rpc), signal }), {
      policy: { attempts: 3, minDelayMs: 250, maxDelayMs: 2000 },
      signal,
    })
    const { result, error } = await response.json<{ result?: unknown; error?: { message?: unknown; data?: unknown } }>(
      maxNodeBytes,
    )
    if (!error) {
      if (isBytes(result)) return { result }
      throw response.unexpected('it is no result of eth_call')
    }
    const reason = response.excerpt(String(error.message))
    // Nodes give the bytes alone, after the word "Reverted", or within an object.
    const given = typeof error.data === 'object' ? (error.data as { data?: unknown } | null)?.data : error.data
    const reverted = String(given).replace(/^Reverted /, '')
    if (isBytes(reverted)) return { reverted, reason }
    if (/revert/i.test(reason)) return { reverted: '0x', reason }
    throw this.failure(reason)
  }

  /** We ask for one record, so a batch in which any query fails has failed. */
  async #answer(query: Query): Promise<Hex> {
    const { viem, name } = this.#lookup
    if (++this.#queries > maxQueries) {
      throw new CarpinError('limit_exceeded', `${name} needs more than ${maxQueries} lookups off the chain`)
    }
    if (!query.urls.includes(localBatch)) return this.#askGateways(query)
    const abi = viem.parseAbi(signatures)
    const batch = tryDecode(() => viem.decodeFunctionData({ abi, data: query.data }).args[0])
    if (!batch) throw this.failure('its resolver sent a malformed batch of lookups')
    const responses: Hex[] = []
    for (const each of batch) responses.push(await this.#answer(each))
    return viem.encodeFunctionResult({ abi, functionName: 'query', result: [responses.map(() => false), responses] })
  }

  /** Whoever owns a name chooses these URLs. The contract, and not we, judges whether the answer is true. */
  async #askGateways({ sender, urls, data }: Query): Promise<Hex> {
    const { allowAddresses, signal } = this.#lookup
    const options = { guard: guardFor(allowAddresses), redirects: 3, stallMs: gatewayStallMs, signal }
    const failures: CarpinError[] = []
    for (const template of urls.slice(0, maxUrls)) {
      const url = template.replaceAll('{sender}', sender.toLowerCase()).replaceAll('{data}', data)
      const json = template.includes('{data}') ? undefined : { data, sender: sender.toLowerCase() }
      try {
        const response = await request(url, { ...options, json })
        if (response.ok) {
          const answer = await response.json<{ data?: unknown }>(maxGatewayBytes)
          if (isBytes(answer.data)) return answer.data
          throw response.unexpected('it holds no data')
        }
        failures.push(await response.error())
        // The gateway has judged the query, and the others would do the same.
        if (response.status >= 400 && response.status < 500) break
      } catch (error) {
        signal.throwIfAborted()
        failures.push(toCarpinError(error))
      }
    }
    const reasons = failures.map(({ message }) => message).join('; ') || 'it names none'
    const isRefused = failures.some(({ message }) => message.endsWith('is not a public address'))
    throw this.failure(
      `its records are off the chain, and no gateway of its resolver gave them (${reasons})`,
      isRefused ? 'To reach a private address, add its range to names.allowAddresses.' : undefined,
    )
  }
}
