export interface Progress {
  phase: 'pack' | 'verify' | 'fetch' | 'extract' | 'send' | 'retry' | 'confirm' | 'audit'
  /** Bytes done so far in this phase, for this root and provider. */
  bytes: number
  total?: number | undefined
  cid?: string | undefined
  provider?: string | undefined
  /** For `retry`: why, and for how long it waits. */
  message?: string | undefined
}

/** What every long call takes. */
export interface CallOptions {
  signal?: AbortSignal | undefined
  onProgress?: ((progress: Progress) => void) | undefined
}

/** Something that happened with no caller to tell. */
export interface Notice {
  level: 'info' | 'warn' | 'error'
  message: string
  /** The call that is under way has left part of its work undone, though it does not throw. */
  isFailure?: boolean | undefined
}

const repeatWaitMs = 30_000

/** Says what is being waited for: once in a while for each subject, however many calls wait on it. */
export class WaitNotices {
  readonly #notify: (notice: Notice) => void
  readonly #toldAt = new Map<string, number>()

  constructor(notify: (notice: Notice) => void) {
    this.#notify = notify
  }

  tell(subject: string, message: () => string): void {
    const now = performance.now()
    for (const [known, at] of this.#toldAt) if (now - at > repeatWaitMs) this.#toldAt.delete(known)
    if (this.#toldAt.has(subject)) return
    this.#toldAt.set(subject, now)
    this.#notify({ level: 'info', message: message() })
  }
}
