import { availableParallelism } from 'node:os'
import { inRange } from '../../format/unixfs/write/profiles.ts'
import { errorOf } from './failure.ts'
import { type ResultOf, runTask, type Task } from './tasks.ts'

// Below these, the work is over sooner than a thread can start.
const manyEntries = 2000
const manyBytes = 32 * 1024 * 1024
const defaultMostThreads = 8
const tasksAheadPerThread = 4

/** Runs one call's tasks: on the caller's thread while the input is small, and on worker threads after that. */
export class Crew {
  readonly #threads: number | undefined
  #hired = 0
  #pool: Promise<typeof import('./pool.ts')> | undefined

  constructor(threads: number | undefined) {
    this.#threads = threads === undefined ? undefined : inRange('number of threads', threads, 0, 64)
  }

  get hasThreads(): boolean {
    return this.#hired > 0
  }

  /** Says how much has been found so far, so that threads start as early as they can. */
  expect(entries: number, bytes: number): void {
    if (this.#pool || this.#threads === 0) return
    if (this.#threads === undefined && entries < manyEntries && bytes < manyBytes) return
    this.#hired = this.#threads ?? Math.min(availableParallelism(), defaultMostThreads)
    this.#pool = import('./pool.ts')
    // A failure to start shows again in `run`.
    this.#pool.then((pool) => pool.startThreads(this.#hired)).catch(() => {})
  }

  async run<T extends Task>(task: T): Promise<ResultOf<T>> {
    const outcome = this.#pool ? await (await this.#pool).runOnThread(task, this.#hired) : runTask(task)
    if ('failure' in outcome) throw errorOf(outcome.failure)
    return outcome as ResultOf<T>
  }

  /** Maps items in order, a bounded number ahead: enough to keep every thread busy. */
  async *inOrder<T, R>(items: Iterable<T> | AsyncIterable<T>, map: (item: T) => Promise<R>): AsyncGenerator<R, void> {
    const ahead: Promise<R>[] = []
    try {
      for await (const item of items) {
        const result = map(item)
        // It is awaited in its turn, and must not count as unhandled until then.
        result.catch(() => {})
        ahead.push(result)
        if (ahead.length >= this.#hired * tasksAheadPerThread) yield await (ahead.shift() as Promise<R>)
      }
      for (let next = ahead.shift(); next; next = ahead.shift()) yield await next
    } finally {
      await Promise.allSettled(ahead)
    }
  }
}
