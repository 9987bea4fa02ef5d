import type { PinState, Publication } from '../../pins/pin.ts'
import type { CallOptions } from '../../util/progress.ts'

export type SetFormat = 'pins' | 'list' | 'objects' | 'name' | 'consortium' | 'chain'

/** How a set is kept. The same keys serve `sync` and the configuration. */
export interface SetPolicy {
  /** Told from the source by default. */
  format?: SetFormat | undefined
  /** Provider names, for every pin. By default those that a pins.yaml names, or else all. */
  to?: string[] | undefined
  copies?: number | undefined
  /** Unpins what this set once pinned and no longer names. */
  prune?: boolean | undefined
  /** If more than this would be unpinned, nothing is. */
  maxDelete?: number | undefined
  /** How many versions of each name pruning leaves, the current one included. 1 by default. */
  keep?: number | undefined
  /** The CID of a signed chain's first receipt. The source then says where its newest one is. */
  anchor?: string | undefined
}

export interface SyncOptions extends SetPolicy, CallOptions {
  /** The pins' owner is `set:NAME`. By default the source's absolute path or its address. */
  name?: string | undefined
  /** Prunes an old version although the new one is empty, is not where the old one was, or cannot be read back. */
  force?: boolean | undefined
  /** Reads every file of a path, as `pin` does with this option. */
  rehash?: boolean | undefined
  /** Stops at the plan. */
  dryRun?: boolean | undefined
  /** Changes nothing, and counts it as a problem if a pins.yaml differs from its lock file, or another set from its pins. */
  check?: boolean | undefined
  /** What a relative path starts from. The working folder by default. */
  cwd?: string | undefined
  /** Awaited before anything is changed. */
  onPlan?: ((plan: SyncResult) => void | Promise<void>) | undefined
  /** Called as each step ends. */
  onStep?: ((step: SyncStep) => void) | undefined
}

export interface SyncStep {
  /**
   * `update`: its providers or copies change. `retry`: it is not pinned yet. `hold`: the set no longer names it,
   * but it stays, for `reason`. It also has an `error` if it was to go, and removing it proved unsafe.
   */
  action: 'add' | 'update' | 'retry' | 'remove' | 'hold'
  name: string
  cid: string
  reason?: string | undefined
  /** Once the step has run. */
  state?: PinState | 'removed' | 'removing' | undefined
  error?: string | undefined
}

export interface SetProblem {
  message: string
  hint?: string | undefined
  /** In the set's file. */
  line?: number | undefined
}

/** Plain data, safe for JSON. */
export interface SyncResult {
  set: string
  format: SetFormat | 'archive'
  /** Every name and CID that the set asks for. */
  pins: { name: string; cid: string }[]
  steps: SyncStep[]
  /** How many pins needed no step. */
  unchanged: number
  problems: SetProblem[]
  /** For a consortium. */
  members?: MemberStatus[] | undefined
  /** How the names fared, once a pins.yaml with `publish` has been applied. */
  publications?: Publication[] | undefined
  applied: boolean
  /** No problem, and no step or publisher that failed. */
  ok: boolean
}

export interface MemberStatus {
  name: string
  /** Bytes of verified content. */
  used: number
  quota: number
  /** What its newest signed receipt says of the consortium's content. Absent if it publishes none. */
  proof?: { receipt?: string; date?: string; held: number; of: number; error?: string } | undefined
}

export interface SetsOperations {
  /**
   * Makes the providers match a set: a name from the configuration, a file, a CID, a URL, or an `ipns://`,
   * `dnslink://` or `ens://` name. It rejects when the source cannot be read; other faults end up in the result.
   */
  sync(set: string, options?: SyncOptions): Promise<SyncResult>
  /** Replaces a Kubo provider's bootstrap peers. */
  setBootstrap(provider: string, multiaddrs: string[], options?: CallOptions): Promise<void>
}
