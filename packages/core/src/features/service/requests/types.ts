import type { Pin } from '../../../pins/pin.ts'

/** The Pinning Service API's pin object. */
export interface PinRequest {
  cid: string
  name?: string | undefined
  /** Multiaddrs. One whose address the guard refuses is kept as `/p2p/PEER` alone. */
  origins?: string[] | undefined
  meta?: Record<string, string> | undefined
}

/** Pins as a pinning service's callers ask for them: each request is a pin of its own, and `work` sees it through. */
export interface PinRequests {
  add(owner: string, request: PinRequest): Promise<Pin>
  /** The old pin leaves the owner's list at once, and keeps its content until the new one is pinned or removed. */
  replace(owner: string, id: string, request: PinRequest): Promise<Pin>
  /** The multiaddrs that a caller should connect to. There is always at least one. */
  delegates(): Promise<string[]>
}
