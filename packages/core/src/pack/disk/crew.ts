import { availableParallelism } from 'node:os'
import type { LeafCrew, ReadLeaves } from '../../format/unixfs/write/build.ts'
import type { LeafForm } from '../../format/unixfs/write/encode.ts'
import type { Leaf } from '../../format/unixfs/write/nodes.ts'
import { inRange } from '../../format/unixfs/write/profiles.ts'
import { inOrder } from '../../util/in-order.ts'
import { errorOf } from './failure.ts'
import { readTaskFor } from './read-task.ts'
import { type ResultOf, runTask, type Task } from './tasks.ts'

// Below these, the work is over sooner than a thread can start.
const manyEntries = 2000
const manyBytes = 32 * 1024 * 1024
const defaultMostThreads = 8
const tasksAheadPerThread = 4

/** Runs one call's tasks: on the caller's thread while the input is small, and on worker threads after that. */
export class Crew implements LeafCrew {
  readonly #threads: number | undefined
  readonly #takenCores: number
  #hired = 0
  #pool: Promise<typeof import('./pool.ts')> | undefined

  /** A caller that has much to do with the results keeps a core for itself. */
  constructor(threads: number | undefined, { isCallerBusy = false } = {}) {
    this.#takenCores = isCallerBusy ? 1 : 0
    this.#threads = threads === undefined ? undefined : inRange('number of threads', threads, 0, 64)
  }

  get hasThreads(): boolean {
    return this.#hired > 0
  }

  get ahead(): number {
    return this.#hired * tasksAheadPerThread
  }

  /** Says how much has been found so far, so that threads start as early as they can. */
  expect(entries: number, bytes: number): void {
    if (this.#pool || this.#threads === 0) return
    if (this.#threads === undefined && entries < manyEntries && bytes < manyBytes) return
    const wanted = this.#threads ?? Math.max(1, Math.min(availableParallelism() - this.#takenCores, defaultMostThreads))
    this.#hired = Math.min(wanted, defaultMostThreads)
    this.#pool = import('./pool.ts').then((pool) => {
      this.#hired = Math.min(wanted, pool.mostThreads)
      return pool
    })
    // A failure to start shows again in `run`.
    this.#pool.then((pool) => pool.startThreads(this.#hired)).catch(() => {})
  }

  async run<T extends Task>(task: T): Promise<ResultOf<T>> {
    const outcome = this.#pool ? await (await this.#pool).runOnThread(task, this.#hired) : runTask(task)
    if ('failure' in outcome) throw errorOf(outcome.failure)
    return outcome as ResultOf<T>
  }

  readLeaves(leaves: Leaf[], form: LeafForm, keep?: { buffer: ArrayBuffer | undefined }): Promise<ReadLeaves> {
    return this.run(readTaskFor(leaves, [form], keep))
  }

  /** Maps items in order, a bounded number ahead: enough to keep every thread busy. */
  inOrder<T, R>(items: Iterable<T> | AsyncIterable<T>, map: (item: T) => Promise<R>): AsyncGenerator<R, void> {
    return inOrder(items, map, () => this.ahead)
  }
}
