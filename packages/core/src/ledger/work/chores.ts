import { setTimeout as sleep } from 'node:timers/promises'
import type { Chores } from '../context.ts'

export const lookIntervalMs = 1000

/** Lets each chore sleep until it may have work. */
export class ChoreBoard implements Chores {
  readonly #woken = new Set<string>()
  readonly #sleepers = new Map<string, () => void>()

  wake(kind: string): void {
    this.#woken.add(kind)
    this.#sleepers.get(kind)?.()
  }

  /** Returns at the next wake, abort or regular look. */
  async idle(kind: string, signal: AbortSignal): Promise<void> {
    if (!this.#woken.has(kind) && !signal.aborted) {
      await new Promise<void>((resolve) => {
        const stop = (): void => {
          clearTimeout(timer)
          signal.removeEventListener('abort', stop)
          this.#sleepers.delete(kind)
          resolve()
        }
        const timer = setTimeout(stop, lookIntervalMs)
        signal.addEventListener('abort', stop)
        this.#sleepers.set(kind, stop)
      })
    }
    // A burst of wakes makes one look.
    await sleep(5)
    this.#woken.delete(kind)
  }
}
