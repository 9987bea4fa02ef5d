/** A kind of background work. The ledger says what is due, so a crash loses none of it. */
export interface Chore {
  /** Unique, of letters, digits, `_` and `-`. */
  kind: string
  /** How many one process runs at a time. */
  concurrency: number
  /** Runs once, when background work begins. */
  start?(): Promise<void>
  /** Keys of work that is due, most urgent first. It is asked about once a second, so it must be cheap. */
  due(limit: number): Promise<string[]>
  /** Does the work for one key and records when it is due next. Another process may get the same key: take a lock. */
  run(key: string, signal: AbortSignal): Promise<void>
}
