import { setTimeout as sleep } from 'node:timers/promises'
import { toCarpinError } from '../errors.ts'

/** How long `close` waits for calls that do not heed its signal. What they leave is recovered as after a crash. */
const graceMs = 10_000

/** Knows which calls on a pinner are still running, so that closing lets them clean up first. */
export class InFlight {
  readonly #closing: AbortSignal
  readonly #running = new Set<Promise<unknown>>()

  constructor(closing: AbortSignal) {
    this.#closing = closing
  }

  /** Wraps each method. Whatever a call rejects with gets the one error shape here. */
  track<T extends object>(operations: T): T {
    const wrap = (method: unknown): unknown => {
      if (typeof method !== 'function') return method
      return (...args: unknown[]): unknown => {
        const result: unknown = method(...args)
        return result instanceof Promise ? this.#watch(result) : result
      }
    }
    return Object.fromEntries(Object.entries(operations).map(([name, method]) => [name, wrap(method)])) as T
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
      throw this.#closing.aborted ? this.#closing.reason : toCarpinError(error)
    } finally {
      this.#running.delete(call)
    }
  }
}
