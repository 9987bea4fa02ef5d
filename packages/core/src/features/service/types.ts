import type { Collections } from './collections/types.ts'
import type { Jobs } from './jobs/types.ts'
import type { PinRequests } from './requests/types.ts'
import type { Tokens, Usage } from './tokens/types.ts'
import type { Webhooks } from './webhooks/types.ts'

/** What a shared server needs beyond pins. An `owner` sees only its own things, and gets `not_found` for others'. */
export interface ServiceOperations {
  tokens: Tokens
  /** @internal What the Pinning Service API's routes call. */
  requests: PinRequests
  jobs: Jobs
  collections: Collections
  webhooks: Webhooks
  /** What one owner has pinned, or all owners together. */
  usage(owner?: string): Promise<Usage>
}
