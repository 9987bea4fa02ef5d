import type { SyncOptions, SyncResult } from '../sets/types.ts'

export interface ArchiveOptions {
  /** The git repository. The working folder by default. */
  repo?: string | undefined
  /** The folder of artifact files in it. `artifacts` by default. */
  path?: string | undefined
  signal?: AbortSignal | undefined
}

export interface ValidateArchiveOptions extends ArchiveOptions {
  /** A JSON Schema file, in JSON or YAML, to use in place of Ace Archive's rules. */
  schema?: string | undefined
}

/** One version of one artifact file. */
export interface Artifact {
  path: string
  slug: string
  /** Null for the working tree. `date` is the committer's, RFC 3339 in UTC. */
  commit: { rev: string; date: string } | null
  /** The front matter. A list that it lacks is `[]`, and any other field `null`. */
  entry: Record<string, unknown>
}

export interface ArtifactProblem {
  file: string
  line: number
  /** Such as `files[0].cid`. Empty when the fault is the whole file's. */
  field: string
  message: string
}

/** Plain data, safe for JSON. */
export interface ArchiveResult {
  /** The folder of the latest files. Null unless it was pinned. */
  root: string | null
  /** From history, newest first. */
  artifacts: Artifact[]
  /** One for each multihash. */
  cids: string[]
  /** What validation found. */
  problems: ArtifactProblem[]
  warnings: string[]
  /** What pinning did. */
  sync?: SyncResult | undefined
}

export type PinArchiveKeys = 'to' | 'copies' | 'dryRun' | 'onPlan' | 'onStep' | 'onProgress'

export interface ArchiveOperations {
  /** Pins every CID that a git archive ever named, and a folder of its latest files. */
  pinArchive(options?: ArchiveOptions & Pick<SyncOptions, PinArchiveKeys>): Promise<ArchiveResult>
}
