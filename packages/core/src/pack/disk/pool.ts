// The process's worker threads. All calls share them, so many packs at once start no more threads than one does.
import { Worker } from 'node:worker_threads'
import { roomFor } from '../../util/heap.ts'
import { type Outcome, type Task, transfersOf } from './tasks.ts'
import source from './worker.ts?worker'

/** Each has a heap, a stack and buffers of its own. */
export const mostThreads = Math.max(2, roomFor(64 * 2 ** 20))

const idleMs = 2000
const threads: Thread[] = []

class Thread {
  readonly waiting: { resolve(outcome: Outcome): void; reject(error: unknown): void }[] = []
  // The host's flags, such as a loader or --input-type, do not suit this script.
  readonly #worker = new Worker(source, { eval: true, execArgv: [], env: {} })
  readonly #idleTimer = setTimeout(() => this.waiting.length === 0 && this.#retire(), idleMs).unref()

  constructor() {
    this.#worker.on('message', (outcome: Outcome) => {
      this.waiting.shift()?.resolve(outcome)
      if (this.waiting.length > 0) return
      this.#worker.unref()
      this.#idleTimer.refresh()
    })
    this.#worker.on('error', (error) => this.#retire(error))
    this.#worker.on('exit', () => this.#retire(new Error('A worker thread stopped')))
    this.#worker.unref()
  }

  run(task: Task): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      this.#worker.postMessage(task, transfersOf(task))
      this.#worker.ref()
      this.waiting.push({ resolve, reject })
    })
  }

  #retire(error?: unknown): void {
    if (threads.includes(this)) threads.splice(threads.indexOf(this), 1)
    for (const { reject } of this.waiting.splice(0)) reject(error)
    void this.#worker.terminate()
  }
}

export function startThreads(count: number): void {
  while (threads.length < count) threads.push(new Thread())
}

/** Gives a task to the least busy of the first `count` threads. */
export function runOnThread(task: Task, count: number): Promise<Outcome> {
  startThreads(count)
  return threads
    .slice(0, count)
    .reduce((best, thread) => (thread.waiting.length < best.waiting.length ? thread : best))
    .run(task)
}
