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
}
