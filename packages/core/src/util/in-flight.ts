import { setTimeout as sleep } from 'node:timers/promises'
import { toCarpinError } from './errors.ts'

/** How long `close` waits for calls that do not heed its signal. What they leave is recovered as after a crash. */
const graceMs = 10_000

/** Knows which calls on a pinner are still running, so that closing lets them clean up first. */
export class InFlight {
  readonly #closing: AbortSignal
  readonly #running = new Set<Promise<unknown>>()

  constructor(closing: AbortSignal) {
    this.#closing = closing
  }

  /** Wraps each method, in groups too. Whatever a call or its stream throws gets the one error shape here. */
  track<T extends object>(operations: T): T {
    const wrap = (member: unknown): unknown => {
      if (typeof member !== 'function') return member instanceof Object ? this.track(member) : member
      return (...args: unknown[]): unknown => {
        const result: unknown = member(...args)
        if (result instanceof Promise) return this.#watch(result)
        return result instanceof Object && Symbol.asyncIterator in result
          ? this.#relay(result as AsyncIterable<unknown>)
          : result
      }
    }
    return Object.fromEntries(Object.entries(operations).map(([name, member]) => [name, wrap(member)])) as T
  }

  async ended(): Promise<void> {
    const done = new AbortController()
    await Promise.race([Promise.allSettled(this.#running), sleep(graceMs, undefined, { signal: done.signal })])
    done.abort()
  }

  async #watch(call: Promise<unknown>): Promise<unknown> {
    this.#running.add(call)
    try {
      return await call
    } catch (error) {
      throw this.#shaped(error)
    } finally {
      this.#running.delete(call)
    }
  }

  /** Closing does not wait for a stream, whose reader may have left it. */
  async *#relay<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
    try {
      yield* items
    } catch (error) {
      throw this.#shaped(error)
    }
  }

  #shaped(error: unknown): unknown {
    return this.#closing.aborted ? this.#closing.reason : toCarpinError(error)
  }
}
