import type { PackOptions } from '../../pack/types.ts'
import type { CopyState } from '../../pins/pin.ts'
import type { ErrorCode } from '../../util/errors.ts'
import type { Size } from '../../util/units.ts'
import type { LinkSummary } from '../links/types.ts'

/** A path, or a stream of the list's text. */
export type ListInput = string | AsyncIterable<Uint8Array>

export interface MigrateOptions {
  /** A provider: everything in its account, or with `list`, where to read the listed CIDs. It is never changed. */
  from?: string | undefined
  /** A list of CIDs: one on each line, CSV or JSON. */
  list?: ListInput | undefined
  /** A folder whose children each become a pin. */
  folder?: string | undefined
  /** With `folder`: a list of names and CIDs. A child that cannot be given its CID is not uploaded. */
  expect?: ListInput | undefined
  /** How the children of `folder` are packed. With `expect`, only `ignore`, `include`, `exclude` and `threads` apply. */
  packing?: Omit<PackOptions, 'signal' | 'onProgress'> | undefined
  /** Every provider but `from` by default. */
  to?: string[] | undefined
  /** Only names that contain this, or with `*` or `?` in it, that match it whole. Case is ignored. */
  name?: string | undefined
  /** Only pins that were made at or after this time. */
  after?: Date | undefined
  /** Only pins that were made before this time. */
  before?: Date | undefined
  /** Also moves the roots that the content's JSON, and the pages that it names, link to. */
  followLinks?: boolean | undefined
  /** The longest chain of links to follow. 3 by default. */
  linkDepth?: number | undefined
  /** The most that those roots may add up to, not counting any that the source lists. 10 GB by default. */
  linkBudget?: Size | undefined
  /** Gives the plan, and stores and sends no content. */
  dryRun?: boolean | undefined
  /** The most content to have on disk at once. Half of the free space by default. */
  maxDisk?: Size | undefined
  /** Pins that are fetched at once, and pins that are sent at once. 8 by default. */
  concurrency?: number | undefined
  /** Bytes a second, in each direction. */
  bwlimit?: Size | undefined
  /** A file to write every item to: JSON if its name ends in `.json`, and otherwise CSV. */
  report?: string | undefined
  signal?: AbortSignal | undefined
  /** Called a few times a second. */
  onStatus?: ((migration: Migration) => void) | undefined
  /** Called once for each pin, when it has arrived or failed for good, or when a dry run has looked at it. */
  onItem?: ((item: MigrationItem) => void) | undefined
  /** Called for each line of a list that cannot be read. */
  onProblem?: ((problem: MigrationProblem) => void) | undefined
}

export interface MigrationProblem {
  line: number
  message: string
}

export interface MigrationCopy {
  provider: string
  /** `missing`: the target lacks it, and it was not sent. `unknown`: the run did not get this far. */
  state: CopyState | 'missing' | 'unknown'
  error?: string | undefined
  errorCode?: ErrorCode | undefined
}

/** One pin of the source. */
export interface MigrationItem {
  /** Empty for a folder that was not packed. */
  cid: string
  name: string
  /** The CAR's length in bytes, or the source's word for it until it has been seen. */
  size?: number | undefined
  /** `arrived`: every target has confirmed it. */
  state: 'waiting' | 'arrived' | 'failed'
  copies: MigrationCopy[]
  error?: string | undefined
  /** What the source keeps with it, such as key-values and a group. */
  meta?: Record<string, string> | undefined
}

/** Something that the source has, or that its content needs, and that a migration knowingly does not move. */
export interface LeftBehind {
  /** `unfinished`: an upload or a request that never became a pin. `unlisted`: what the source's listing may lack. */
  kind: 'private' | 'unfinished' | 'unlisted' | 'link'
  /** Empty where it has none, as is `name`. */
  cid: string
  name: string
  reason: string
}

/** Where a migration stands. Plain data, safe for JSON. */
export interface Migration {
  id: string
  /** `name` is the provider's name, or the path. */
  source: { kind: 'provider' | 'list' | 'folder'; name: string }
  targets: string[]
  /** `incomplete`: it ran to its end, and not all arrived. `stopped`: it was interrupted, or `error` ended it. */
  state: 'listing' | 'checking' | 'moving' | 'complete' | 'incomplete' | 'stopped'
  running: boolean
  /** `skipped` are those among `arrived` that every target had already. */
  pins: { total: number; arrived: number; skipped: number; failed: number }
  /** `total` counts a pin of unknown size as an average one. `fetched` and `sent` are this run's own traffic. */
  bytes: { total: number; arrived: number; fetched: number; sent: number }
  bytesPerSecond?: number | undefined
  secondsLeft?: number | undefined
  /** RFC 3339, for the latest run. */
  started: string
  updated: string
  error?: string | undefined
}

export interface MigrationPlan {
  /** What some target lacks, and has to be fetched or packed. `bytes` leaves out the `unsized` pins, and counts each reading of a streamed one. */
  download: { pins: number; bytes: number; unsized: number }
  /** Pins that would not arrive are counted in `overLimit`, or for other causes in `blocked`. */
  targets: { provider: string; has: number; send: number; bytes: number; overLimit: number; blocked: number }[]
}

export interface MigrationResult extends Migration {
  /** Whether all arrived, and no line of a list was bad. For a dry run, whether nothing stands in the way. */
  ok: boolean
  /** The first 1,000 that failed, or would. The report has them all. */
  failures: MigrationItem[]
  problems: MigrationProblem[]
  /** It would go with the source. By itself it does not change `ok`. */
  leftBehind: LeftBehind[]
  /** With `followLinks`. Each link that is not `ok` is in `leftBehind`, and the migration is not `ok` either. */
  links?: LinkSummary | undefined
  /** For a dry run. */
  plan?: MigrationPlan | undefined
}

export interface MigrateOperations {
  /**
   * Copies an account, a list of CIDs or a folder of folders to other providers, with every CID intact. Run it again
   * to resume. It resolves even when some pins failed, and rejects if the checks or the listing do.
   */
  migrate(options: MigrateOptions): Promise<MigrationResult>
  /** The latest run of each migration, newest first. */
  migrations(): Promise<Migration[]>
  /** Every pin of a migration's latest run. */
  migrationItems(id: string): AsyncIterable<MigrationItem>
}
