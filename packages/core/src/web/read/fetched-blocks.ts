// How a page gets the blocks of one file. It asks a source for a block and all that it wants after it, and stays with
// that answer. When a block is late, it asks the next source too. When a source fails, the next is asked from that very
// block. These are the rules of read/network/, which also needs a store, a ledger and sockets.

import { inlineBlock } from '../../format/car/hash.ts'
import { type Blocks, describeBlock, type Wanted } from '../../format/unixfs/read/wanted.ts'
import { nextTry, type RetryPolicy } from '../../net/retry.ts'
import { EarlyBlocks } from '../../read/early-blocks.ts'
import { parseGateway } from '../../read/network/gateway-url.ts'
import type { NetworkSettings } from '../../read/network/types.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { type Answer, GatewaySource, readOn } from './gateway.ts'
import { RouterSource } from './router.ts'

type Source = GatewaySource | RouterSource

/** One source at work. */
interface Turn {
  source: Source
  stop: AbortController
}

/** A source's failures over one block. */
interface Failed {
  error: CarpinError
  count: number
  /** Infinity for never. */
  retryAt: number
}

const policy: RetryPolicy = { attempts: 3, minDelayMs: 250, maxDelayMs: 5000 }
const mostSources = 64

export class FetchedBlocks implements Blocks {
  readonly #settings: NetworkSettings
  readonly #signal: AbortSignal
  /** Blocks that came before their turn, or that a file may hold again. */
  readonly #early = new EarlyBlocks()
  readonly #turns = new Set<Turn>()
  /** Those that sent forged bytes are not asked again. */
  readonly #liars = new Map<Source, Failed>()
  /** Best first. */
  #sources: Source[]
  #flow: { turn: Turn; rest: Answer['rest'] } | undefined
  #hedgeMs: number
  #wake = (): void => {}

  constructor(settings: NetworkSettings, signal: AbortSignal) {
    const gateways = settings.gateways.map((text) => new GatewaySource(parseGateway(text), settings.stallMs))
    const routers = settings.routers.map((text) => new RouterSource(text, settings.stallMs))
    // The routers follow the first gateway, so that a row of dead ones does not delay the search.
    this.#sources = [...gateways.slice(0, 1), ...routers, ...gateways.slice(1)]
    this.#settings = settings
    this.#hedgeMs = settings.hedgeMs
    this.#signal = signal
    signal.addEventListener('abort', () => {
      for (const turn of this.#turns) this.#end(turn)
      this.#wake()
    })
  }

  async load(wanted: Wanted): Promise<Uint8Array> {
    this.#signal.throwIfAborted()
    const inline = inlineBlock(wanted.cid)
    if (inline) return inline
    const early = await this.#early.getBlock(wanted.cid)
    return early ?? this.#race(wanted)
  }

  async #race(wanted: Wanted): Promise<Uint8Array> {
    const failed = new Map(this.#liars)
    const giveUpAt = Date.now() + this.#settings.maxWaitMs
    const flow = this.#flow
    let won: Uint8Array | undefined
    let lateAt = 0

    const run = (turn: Turn, work: Promise<Answer | undefined>): void => {
      this.#turns.add(turn)
      lateAt = Date.now() + this.#hedgeMs
      const settle = (answer: Answer | undefined, error?: CarpinError): void => {
        if (!this.#turns.has(turn)) return
        if (answer) {
          won = answer.bytes
          this.#stayWith(turn, answer)
        } else {
          this.#end(turn)
          if (error) this.#note(failed, turn.source, error, giveUpAt)
          lateAt = 0
        }
        this.#wake()
      }
      work.then(settle, (error) => settle(undefined, toCarpinError(error)))
    }
    const found = (origin: string): void => {
      if (!this.#admit(origin)) return
      // Nothing is gained by waiting on a router.
      if ([...this.#turns].every(({ source }) => source instanceof RouterSource)) lateAt = 0
      this.#wake()
    }

    this.#signal.throwIfAborted()
    if (flow) run(flow.turn, readOn(flow.rest, wanted, this.#early))
    while (!won) {
      this.#signal.throwIfAborted()
      const busy = new Set([...this.#turns].map(({ source }) => source))
      const idle = this.#sources.filter((source) => !busy.has(source))
      const dueAt = (source: Source): number => Math.max(lateAt, failed.get(source)?.retryAt ?? 0)
      const source = idle.find((other) => dueAt(other) <= Date.now())
      if (source) {
        // On a slow link every block is late, and racing each would only make it slower.
        if (flow && busy.size === 1 && busy.has(flow.turn.source)) this.#hedgeMs *= 2
        const stop = new AbortController()
        const { signal } = stop
        const work =
          source instanceof RouterSource ? source.ask(wanted, found, signal) : source.ask(wanted, this.#early, signal)
        run({ source, stop }, work)
        continue
      }
      const nextAt = Math.min(...idle.map(dueAt))
      if (nextAt === Infinity && busy.size === 0) throw unretrievable(wanted, failed)
      await this.#until(nextAt)
    }
    return won
  }

  /** Or until something happens. */
  #until(time: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(time - Date.now(), 2 ** 31 - 1))
      this.#wake = () => {
        clearTimeout(timer)
        resolve()
      }
    })
  }

  #stayWith(turn: Turn, { rest }: Answer): void {
    for (const other of this.#turns) if (other !== turn) this.#end(other)
    this.#flow = { turn, rest }
    this.#sources = [turn.source, ...this.#sources.filter((source) => source !== turn.source)]
  }

  #end(turn: Turn): void {
    turn.stop.abort()
    this.#turns.delete(turn)
  }

  #note(failed: Map<Source, Failed>, source: Source, error: CarpinError, giveUpAt: number): void {
    const count = (failed.get(source)?.count ?? 0) + 1
    const asksToWait = error.retryAfterMs !== undefined
    const next = nextTry(asksToWait ? { ...policy, attempts: Infinity } : policy, count, error) ?? Infinity
    // After a stall, each further try would take as long again.
    const isOver = error.code === 'timeout' || (asksToWait && next > giveUpAt)
    const failure = { error, count, retryAt: isOver ? Infinity : next }
    failed.set(source, failure)
    if (error.code === 'invalid_block') this.#liars.set(source, failure)
    this.#sources = [...this.#sources.filter((other) => other !== source), source]
  }

  /** Puts a stranger next in line, unless it is known. */
  #admit(origin: string): boolean {
    const gateway = parseGateway(origin)
    const isKnown = this.#sources.some((source) => source instanceof GatewaySource && source.gateway.id === gateway.id)
    if (isKnown || this.#sources.length >= mostSources) return false
    this.#sources.unshift(new GatewaySource(gateway, this.#settings.stallMs, true))
    return true
  }
}

function unretrievable(wanted: Wanted, failed: Map<Source, Failed>): CarpinError {
  const tried = [...failed].map(([{ label }, { error }]) => `  ${label}: ${error.message}`)
  if (tried.length === 0) tried.push('There is no gateway or router to ask.')
  return new CarpinError('unretrievable', `Cannot get ${[describeBlock(wanted), ...tried].join('\n')}`, {
    hint: 'Check the CID, or name a gateway that has it and allows this origin.',
    retryable: [...failed.values()].some(({ error }) => error.retryable),
  })
}
