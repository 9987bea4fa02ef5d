import type { ProfileName } from '../../../format/unixfs/types.ts'
import type { PinState } from '../../../pins/pin.ts'
import type { ErrorCode } from '../../../util/errors.ts'

/** An http(s) URL or an IPFS address to fetch, or the id of a pin that the owner has just made of a file. */
export type JobInput = { source: string; name?: string | undefined } | { pin: string }

export interface JobOptions {
  to?: string[] | undefined
  copies?: number | undefined
  meta?: Record<string, string> | undefined
  /** How a URL's bytes are packed. */
  profile?: ProfileName | undefined
  /** The id of a collection that each pin joins. */
  collection?: string | undefined
}

export interface JobItem {
  kind: 'file' | 'url' | 'ipfs'
  /** An IPFS address, or a URL's origin alone. Empty for a file. */
  source: string
  name: string
  /** `fetching` while a process downloads it. Once it has a pin, that pin's state. */
  state: PinState | 'fetching' | 'removed'
  cid?: string | undefined
  /** The pin's id. */
  pin?: string | undefined
  /** Why it failed, or why its last try did. */
  error?: string | undefined
  errorCode?: ErrorCode | undefined
}

export interface JobSummary {
  id: string
  /** `running` until every item has ended, and then `failed` if any did. */
  state: 'running' | 'done' | 'failed'
  created: string
  total: number
  pinned: number
  failed: number
}

export interface Job extends JobSummary {
  items: JobItem[]
}

/** Batches of things to archive, which `work` fetches and pins. */
export interface Jobs {
  /** @internal Throws what `create` would for these options, so that they can be refused before a file is taken. */
  check(owner: string, options: JobOptions): Promise<void>
  create(owner: string, inputs: JobInput[], options?: JobOptions): Promise<Job>
  get(owner: string, id: string): Promise<Job>
  /** Newest first. */
  list(owner: string, page?: { before?: Date | undefined; limit?: number | undefined }): Promise<JobSummary[]>
  /** Gives the job now and after each change, and ends when the job does. */
  watch(owner: string, id: string, options?: { signal?: AbortSignal | undefined }): AsyncIterable<Job>
  /** Cancels what has no pin yet, and forgets the job. Its pins stay. */
  remove(owner: string, id: string): Promise<void>
}
