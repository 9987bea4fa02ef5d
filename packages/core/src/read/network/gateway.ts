import type { IpfsAddress } from '../../format/address.ts'
import { blockMatches, sameHash } from '../../format/car/hash.ts'
import { maxBlockSize } from '../../format/car/parser.ts'
import { readCar } from '../../format/car/read.ts'
import type { Block } from '../../format/car/types.ts'
import { addressOf, entityOf } from '../../format/unixfs/read/wanted.ts'
import { parseRetryAfter } from '../../net/failures.ts'
import { type HttpResponse, request } from '../../net/http.ts'
import { Retired, refuseRetired } from '../../net/retired.ts'
import { secretsInUrl } from '../../net/secrets.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { formatDuration } from '../../util/units.ts'
import type { Flow, Source } from './flow.ts'
import {
  type CarRequest,
  carQuery,
  fitsInUrl,
  type Gateway,
  gatewayUrl,
  requestByCid,
  requestByPath,
} from './gateway-url.ts'
import { lacksBlock } from './lane.ts'
import { PlainFiles } from './plain.ts'
import { attemptSeparator } from './session.ts'

type Format = 'car' | 'raw' | 'plain'
const formats: Format[] = ['car', 'raw', 'plain']
const carType = 'application/vnd.ipld.car'
const defaultPauseMs = 1000
/** What a CDN answers when the server behind it is down. */
const originDownStatuses = [521, 522, 523, 524, 525, 526, 530]

/**
 * Asks one gateway for a CAR, else for the block, else for the plain file: by CID, else by `root/path`. A stranger is
 * dialled through its guard, is asked for no plain file, may not redirect, and has none of its words repeated.
 */
export class GatewaySource implements Source {
  readonly id: string
  readonly label: string
  readonly role: 'stranger' | undefined
  /** Once it has, plain bytes from it could only say the same again. */
  hasSentCar = false
  readonly #gateway: Gateway
  readonly #ownDiskOnly: boolean
  readonly #plain = new PlainFiles()
  #firstFormat: Format = 'car'
  #hasGiven = false
  #retired: Retired | undefined
  /** Whether it answers for a CID below the root. Undefined until that has been seen. */
  #takesChildren: boolean | undefined

  /** With `ownDiskOnly` it is asked for single blocks, since a gateway checks only the first block of a CAR. */
  constructor(gateway: Gateway, ownDiskOnly = false) {
    this.#gateway = gateway
    this.#ownDiskOnly = ownDiskOnly
    if (ownDiskOnly) this.#firstFormat = 'raw'
    this.id = gateway.id
    this.role = gateway.guard && 'stranger'
    this.label = gateway.provider ? `${gateway.provider}'s gateway` : gateway.label
  }

  async *ask(flow: Flow): AsyncGenerator<Block> {
    const errors: CarpinError[] = []
    const blocksOnly = this.#ownDiskOnly || this.role === 'stranger'
    for (const format of formats.slice(formats.indexOf(this.#firstFormat))) {
      if (format === 'plain' && (this.hasSentCar || blocksOnly || errors.at(-1)?.code === 'not_found')) break
      for (const byPath of this.#takesChildren === false ? [true, false] : [false, true]) {
        const blocks = this.#attempt(flow, format, byPath)
        if (!blocks) continue
        try {
          for await (const block of blocks) {
            if (!flow.delivered) this.#learn(flow, format, byPath, errors)
            yield block
          }
          if (flow.delivered || flow.session.sink.has(flow.wanted.cid)) return
          errors.push(lacksBlock())
          break
        } catch (thrown) {
          const error = toCarpinError(thrown)
          if (flow.delivered || flow.signal.aborted || isOutage(error, flow)) throw error
          // That it refuses a child's CID is known, and would hide what it said by path.
          if (byPath || this.#takesChildren !== false || errors.length === 0) errors.push(error)
          if (!this.#mayRefuseChildren(error)) break
        }
      }
    }
    const last = errors.at(-1) ?? lacksBlock()
    const { code } = errors.find((error) => error.code === 'invalid_block') ?? last
    const reasons = new Set(errors.map((error) => error.message))
    throw new CarpinError(code, [...reasons].join(attemptSeparator) || last.message, { retryable: last.retryable })
  }

  /** A 200 answer, or else the failure that its status means. */
  async open(flow: Flow, address: IpfsAddress, accept: string, query?: Record<string, string>): Promise<HttpResponse> {
    if (this.#retired) throw this.#retired
    const { stallMs, hedgeMs } = flow.session.context.settings
    const isStranger = this.role === 'stranger'
    const url = gatewayUrl(this.#gateway, address, query)
    const began = Date.now()
    const response = await request(url, {
      headers: {
        ...this.#gateway.headers,
        accept,
        'cache-control': this.#ownDiskOnly ? 'only-if-cached' : undefined,
        // The stranger may be this very server, which must then not ask the routers again.
        'x-carpin-routed': isStranger ? '1' : undefined,
      },
      signal: flow.signal,
      subject: 'it',
      allowInsecure: this.#gateway.allowInsecure,
      secrets: secretsInUrl(this.#gateway.template),
      stallMs: 2 * stallMs,
      // It says that it holds the content, and so has no search to make.
      replyMs: isStranger && !this.#hasGiven ? stallMs / 2 : undefined,
      redirects: isStranger ? 0 : 5,
      decompress: true,
      guard: this.#gateway.guard,
    })
    // A plain file may well be a page.
    if (query) this.#refuseRetired(url, response)
    if (response.status === 200) return response
    const waitedMs = Date.now() - began
    if (originDownStatuses.includes(response.status) && waitedMs > hedgeMs) {
      response.discard()
      // As with a stall, each further try would take as long again.
      const message = `it answered ${response.status} after ${formatDuration(waitedMs)}: its server is down`
      throw new CarpinError('timeout', message, { retryable: true })
    }
    if (response.status === 412 && this.#ownDiskOnly) {
      response.discard()
      throw new CarpinError('not_found', 'it answered 412: not on its own disk')
    }
    const asksToWait = response.status === 202 || response.status === 429
    if (!asksToWait && !isStranger) throw await response.error()
    response.discard()
    if (!asksToWait) throw response.errorFrom('')
    const retryAfterMs = parseRetryAfter(response.header('retry-after')) ?? defaultPauseMs
    throw response.status === 202
      ? new CarpinError('busy', 'it answered 202: still fetching', { retryAfterMs })
      : new CarpinError('rate_limited', 'it answered 429: too many requests', { retryAfterMs })
  }

  #refuseRetired(url: URL, response: HttpResponse): void {
    try {
      // One that has just given blocks is alive, whatever its headers say.
      if (!this.#hasGiven) refuseRetired('it', url, response)
    } catch (error) {
      if (error instanceof Retired) this.#retired = error
      throw error
    }
  }

  /** Undefined where this way of asking cannot name the block, or is the same as the other. */
  #attempt(flow: Flow, format: Format, byPath: boolean): AsyncIterable<Block> | undefined {
    const { wanted } = flow
    if (format === 'car') {
      const byCid = requestByCid(wanted)
      const car = byPath ? requestByPath(wanted) : byCid
      if (byPath && !byCid.top.parent) return undefined
      return fitsInUrl(car.address.path) ? this.#car(flow, car) : undefined
    }
    const target = format === 'raw' ? wanted : entityOf(wanted)
    const address = byPath ? addressOf(target) : { root: target.cid, path: [] }
    if (byPath && !(target.parent && target.names && fitsInUrl(address.path))) return undefined
    if (format === 'raw') return this.#raw(flow, address)
    // Only a file can be packed again from its bytes.
    if (wanted.goal.path.length > 0 || (target !== wanted && !wanted.span)) return undefined
    return this.#plain.prove(flow, target, byPath, () => this.open(flow, address, '*/*'))
  }

  async *#car(flow: Flow, car: CarRequest): AsyncGenerator<Block> {
    const repeats = flow.session.options.keep === 'repeats' && car.scope === 'entity'
    const accept = `${carType}; version=1; order=dfs; dups=${repeats ? 'y' : 'n'}`
    flow.announce(undefined)
    const response = await this.open(flow, car.address, accept, carQuery(car, repeats))
    const type = response.header('content-type') ?? ''
    flow.announce(car.top, /\bdups=y/.test(type) && /\border=dfs/.test(type))
    let isCar = false
    const onRoots = (): boolean => (isCar = true)
    let heldBack: Block | undefined
    try {
      // Not every gateway labels a CAR as one, so the bytes decide.
      for await (const block of readCar(flow.watch(response.body), { onRoots, onLength: flow.expect })) {
        this.hasSentCar ||= type.startsWith(carType)
        if (car.wide && sameHash(block.cid, flow.wanted.cid)) {
          heldBack = block
          await flow.session.keep(block)
        } else yield block
      }
    } catch (thrown) {
      const error = toCarpinError(thrown)
      const quotesStranger = this.role === 'stranger' && ['invalid_block', 'unsupported'].includes(error.code)
      if (quotesStranger) throw new CarpinError(error.code, 'it sent a block that does not match its hash')
      if (error.code !== 'invalid_car') throw error
      if (isCar) throw new CarpinError('remote_error', 'it broke off in mid-stream', { retryable: true })
      const sent = (this.role !== 'stranger' && response.excerpt(type.split(';')[0] ?? '')) || 'bytes'
      throw new CarpinError('unsupported', `it sent ${sent}, not a CAR`)
    } finally {
      response.discard()
    }
    if (heldBack) yield heldBack
  }

  async *#raw(flow: Flow, address: IpfsAddress): AsyncGenerator<Block> {
    const { cid } = flow.wanted
    flow.announce(undefined)
    const response = await this.open(flow, address, 'application/vnd.ipld.raw', { format: 'raw' })
    const chunks: Uint8Array[] = []
    let size = 0
    for await (const chunk of flow.watch(response.body)) {
      size += chunk.length
      if (size > maxBlockSize) break
      flow.expect(size)
      chunks.push(chunk)
    }
    const bytes = Buffer.concat(chunks)
    if (size <= maxBlockSize && blockMatches(cid, bytes)) return yield { cid, bytes }
    const claimsBlock = response.header('content-type')?.startsWith('application/vnd.ipld.raw')
    throw new CarpinError(claimsBlock ? 'invalid_block' : 'unsupported', 'it sent other bytes than the block')
  }

  #learn(flow: Flow, format: Format, byPath: boolean, errors: CarpinError[]): void {
    this.#hasGiven = true
    if (byPath || requestByCid(flow.wanted).top.parent) this.#takesChildren = !byPath
    // Many strangers have only blocks, and refuse a CAR with any status at all.
    const lacksFormats =
      this.role === 'stranger' || errors.every((error) => !error.retryable && error.code !== 'not_found')
    if (format === 'raw' && !this.hasSentCar && lacksFormats) this.#firstFormat = 'raw'
  }

  #mayRefuseChildren({ code, retryable }: CarpinError): boolean {
    if (code === 'unauthorized' || code === 'forbidden') return true
    return this.#takesChildren !== true && !retryable && (code === 'not_found' || code === 'remote_error')
  }
}

/** Asking in another way would not help, or not before the same way has had a second try. */
function isOutage(error: CarpinError, flow: Flow): boolean {
  if (error instanceof Retired) return true
  if (error.retryAfterMs !== undefined || error.code === 'timeout' || error.code === 'invalid_config') return true
  return error.retryable && !flow.thorough
}
