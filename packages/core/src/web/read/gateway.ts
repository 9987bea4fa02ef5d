import type { IpfsAddress } from '../../format/address.ts'
import { blockMatches, sameHash } from '../../format/car/hash.ts'
import { maxBlockSize } from '../../format/car/parser.ts'
import { readCar } from '../../format/car/read.ts'
import type { Block } from '../../format/car/types.ts'
import { addressOf, type Wanted } from '../../format/unixfs/read/wanted.ts'
import type { EarlyBlocks } from '../../read/early-blocks.ts'
import {
  type CarRequest,
  carQuery,
  fitsInUrl,
  type Gateway,
  gatewayUrl,
  requestByCid,
  requestByPath,
} from '../../read/network/gateway-url.ts'
import { CarpinError, hasCode, toCarpinError } from '../../util/errors.ts'
import { atMost, bytesOf, fetchBody } from './request.ts'

/** A verified block, and those that follow it in the same answer. */
export interface Answer {
  bytes: Uint8Array
  rest: AsyncGenerator<Block, void>
}

const ways = ['car', 'car by path', 'raw', 'raw by path'] as const
type Way = (typeof ways)[number]

/** What may come before the block that is wanted. Each block counts for a little more than its bytes. */
const mostUnwanted = 16 * 2 ** 20
const blockWeight = 256

/** Reads on to a block. The answer is dropped if it does not give it. */
export async function readOn(rest: Answer['rest'], { cid }: Wanted, early: EarlyBlocks): Promise<Answer | undefined> {
  for (let passed = 0; passed <= mostUnwanted; ) {
    const { done, value } = await rest.next()
    if (done) break
    await early.put(value.cid, value.bytes)
    if (sameHash(value.cid, cid)) return { bytes: value.bytes, rest }
    passed += value.bytes.length + blockWeight
  }
  await rest.return()
  return undefined
}

/** Asks one gateway for a CAR, else for the block: by CID, else by `root/path`. A stranger may not redirect. */
export class GatewaySource {
  readonly label: string
  readonly gateway: Gateway
  readonly #stallMs: number
  readonly #isStranger: boolean
  /** The one that last worked comes first. */
  #ways: readonly Way[] = ways

  constructor(gateway: Gateway, stallMs: number, isStranger = false) {
    this.label = isStranger ? `the provider at ${gateway.label}` : gateway.label
    this.gateway = gateway
    this.#stallMs = stallMs
    this.#isStranger = isStranger
  }

  async ask(wanted: Wanted, early: EarlyBlocks, signal: AbortSignal): Promise<Answer> {
    const errors: CarpinError[] = []
    for (const way of this.#ways) {
      const blocks = this.#open(way, wanted, signal)
      if (!blocks) continue
      try {
        const answer = await readOn(blocks, wanted, early)
        if (!answer) throw new CarpinError('not_found', 'its answer lacks the block')
        this.#ways = [way, ...ways.filter((other) => other !== way)]
        return answer
      } catch (thrown) {
        const error = toCarpinError(thrown)
        const isOutage = error.retryAfterMs !== undefined || hasCode(error, 'timeout', 'invalid_block')
        if (isOutage || signal.aborted) throw error
        errors.push(error)
      }
    }
    const message = [...new Set(errors.map((error) => error.message))].join(', then ')
    throw new CarpinError('unretrievable', message, { retryable: errors.some(({ retryable }) => retryable) })
  }

  /** Undefined where this way cannot name the block, or is the same as another. */
  #open(way: Way, wanted: Wanted, signal: AbortSignal): Answer['rest'] | undefined {
    if (way === 'raw') return this.#raw(wanted, { root: wanted.cid, path: [] }, signal)
    if (way === 'raw by path') {
      const address = addressOf(wanted)
      return wanted.parent && wanted.names && fitsInUrl(address.path) ? this.#raw(wanted, address, signal) : undefined
    }
    const byCid = requestByCid(wanted)
    const car = way === 'car' ? byCid : byCid.top.parent && requestByPath(wanted)
    return car && fitsInUrl(car.address.path) ? this.#car(car, signal) : undefined
  }

  async *#car(car: CarRequest, signal: AbortSignal): Answer['rest'] {
    const accept = 'application/vnd.ipld.car; version=1; order=dfs; dups=y'
    let isCar = false
    try {
      const body = this.#fetch(gatewayUrl(this.gateway, car.address, carQuery(car, true)), accept, signal)
      yield* readCar(body, { onRoots: () => (isCar = true) })
    } catch (error) {
      if (hasCode(error, 'invalid_block')) throw forged()
      if (!hasCode(error, 'invalid_car')) throw error
      if (isCar) throw new CarpinError('remote_error', 'it broke off in mid-stream', { retryable: true })
      throw new CarpinError('unsupported', 'it sent something other than a CAR')
    }
  }

  async *#raw({ cid }: Wanted, address: IpfsAddress, signal: AbortSignal): Answer['rest'] {
    const url = gatewayUrl(this.gateway, address, { format: 'raw' })
    const bytes = await bytesOf(atMost(maxBlockSize, this.#fetch(url, 'application/vnd.ipld.raw', signal)))
    if (!blockMatches(cid, bytes)) throw forged()
    yield { cid, bytes }
  }

  #fetch(url: URL, accept: string, signal: AbortSignal): AsyncIterable<Uint8Array> {
    return fetchBody(url, { accept, signal, stallMs: this.#stallMs, mayRedirect: !this.#isStranger })
  }
}

const forged = (): CarpinError => new CarpinError('invalid_block', 'it sent bytes that do not match their hash')
