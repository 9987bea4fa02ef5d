import { setTimeout as sleep } from 'node:timers/promises'
import { toCarpinError } from '../errors.ts'
import type { Notice } from '../progress.ts'
import type { Chore, Chores } from './chore.ts'

export const lookIntervalMs = 1000

/** The chores of one pinner, and a way to sleep until one may have work. */
export class ChoreBoard implements Chores {
  readonly all: Chore[] = []
  readonly #woken = new Set<string>()
  readonly #sleepers = new Map<string, () => void>()

  add(chore: Chore): void {
    this.all.push(chore)
  }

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

/** Runs every chore in this process until the signal aborts, and then until what was running has stopped. */
export async function runChores(
  board: ChoreBoard,
  signal: AbortSignal,
  notify: (notice: Notice) => void,
): Promise<void> {
  await Promise.all(board.all.map((chore) => runChore(board, chore, signal, notify)))
}

async function runChore(
  board: ChoreBoard,
  chore: Chore,
  signal: AbortSignal,
  notify: (notice: Notice) => void,
): Promise<void> {
  const running = new Map<string, Promise<void>>()
  /** Keys that just ran. One that is still due, as when another process has it, waits for a later look. */
  const resting = new Map<string, number>()
  const report = (error: unknown): void => {
    if (!signal.aborted) notify({ level: 'error', message: `Background work failed: ${toCarpinError(error).message}` })
  }
  const run = async (key: string): Promise<void> => {
    await chore.run(key, signal).catch(report)
    running.delete(key)
    resting.set(key, Date.now() + lookIntervalMs / 2)
    board.wake(chore.kind)
  }

  while (!signal.aborted) {
    for (const [key, until] of resting) if (until <= Date.now()) resting.delete(key)
    if (running.size < chore.concurrency) {
      const limit = chore.concurrency + Math.min(resting.size, chore.concurrency)
      for (const key of (await chore.due(limit).catch(report)) ?? []) {
        if (running.size < chore.concurrency && !running.has(key) && !resting.has(key)) running.set(key, run(key))
      }
    }
    await board.idle(chore.kind, signal)
  }
  await Promise.all(running.values())
}
