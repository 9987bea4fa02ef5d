import type { Tokens, Usage } from './tokens/types.ts'

/** What a shared server needs beyond pins. */
export interface ServiceOperations {
  tokens: Tokens
  /** What one owner has pinned, or all owners together. */
  usage(owner?: string): Promise<Usage>
}
