import type { CID } from 'multiformats/cid'
import type { CallOptions } from '../../util/progress.ts'
import type { LinkCheck, LinkSummary } from '../links/types.ts'

/**
 * - `held`: it gave every block that was asked for, from its own storage.
 * - `retrievable`: its gateway gave them, and may have fetched them from elsewhere.
 * - `claimed`: it says that it has the pin, and nothing could test that.
 * - `lost`: it has no such pin, or lacks a block, or gave wrong bytes.
 * - `unreachable`: it was down, busy or refused us. That says nothing about the content.
 */
export type Verdict = 'held' | 'retrievable' | 'claimed' | 'lost' | 'unreachable'

/** One audit of one root in one place. Plain data, safe for JSON. */
export interface CopyAudit {
  /** The root, as CIDv1. */
  root: string
  /** Absent for the store. */
  provider?: string | undefined
  verdict: Verdict
  /** RFC 3339. */
  time: string
  /** Blocks in the DAG. 0 where that is unknown. */
  blocks: number
  /** Blocks that were asked for and answered. */
  sampled: number
  /** How many of those were gone or wrong. */
  missing: number
  /** Why it is `claimed`, `lost` or `unreachable`. */
  reason?: string | undefined
}

/** What an audit found of one root, after any repair. */
export interface RootAudit {
  /** As its newest pin spells it. */
  cid: string
  /** Of its pins. */
  names: string[]
  copies: CopyAudit[]
  /** What was lost and is now whole again, as it was found. */
  repaired: CopyAudit[]
  /** Copies at providers that count, and how many its most demanding pin wants. An unreachable one does not count. */
  goodCopies: number
  wantedCopies: number
  /** Whether any of its pins is short of copies, or its stored CAR is damaged. */
  short: boolean
  /** Why a repair failed. */
  error?: string | undefined
}

export interface AuditOptions extends CallOptions {
  /** Pinned roots, or pins by name. All pins by default. */
  cids?: (CID | string)[] | undefined
  names?: string[] | undefined
  owner?: string | undefined
  /** Challenges only these, and not the store. Other copies count as the ledger has them. */
  providers?: string[] | undefined
  /** Random blocks to ask each copy for, besides the root. 459 by default, which catches a loss of 1% 99 times in 100. */
  sample?: number | undefined
  /** Asks for every block. */
  full?: boolean | undefined
  /** Rebuilds what is lost from whatever still has its blocks, sends it again, and challenges it again. */
  repair?: boolean | undefined
  /** Every root needs at least this many good copies. With `repair`, other providers make up the number. */
  copies?: number | undefined
  /** Then checks that each link in their JSON, and in the pages that it names, leads to a path in something pinned. */
  links?: boolean | undefined
  /** A file to write every result to: JSON if its name ends in `.json`, and otherwise CSV. */
  report?: string | undefined
  /** Called for each link. */
  onLink?: ((check: LinkCheck) => void) | undefined
  /** Called for each root as it is done. */
  onResult?: ((result: RootAudit) => void) | undefined
}

export interface AuditSummary {
  roots: number
  /** Roots that are short of copies. */
  short: number
  /** Copies that were repaired. */
  repaired: number
  /** Copies, the store's included, by their final verdict. */
  verdicts: Record<Verdict, number>
  /** With the option `links`. */
  links?: LinkSummary | undefined
}

export interface AuditOperations {
  /** Challenges the copies of pins. A finding is a result, never an error. */
  audit(options?: AuditOptions): Promise<AuditSummary>
  /** The latest result for each copy that still exists, and for the store, of these roots or of all. Ordered by root. */
  audits(filter?: { cids?: (CID | string)[] | undefined }): AsyncIterable<CopyAudit>
}
