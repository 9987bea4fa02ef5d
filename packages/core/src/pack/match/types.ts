import type { CID } from 'multiformats/cid'
import type { BlockSource } from '../../format/car/types.ts'
import type { PackSettings } from '../../format/unixfs/types.ts'
import type { PackOptions } from '../types.ts'

export interface MatchOptions
  extends Pick<PackOptions, 'ignore' | 'include' | 'exclude' | 'threads' | 'signal' | 'onProgress'> {
  /** Asked for the DAG's blocks only when no known settings match, to infer the settings and list differences. */
  source?: BlockSource | undefined
}

export interface Difference {
  /** A folder stands for all that is in it. Empty for the input itself. */
  path: string
  /** `missing`: only the DAG has it. `extra`: only the input has it. */
  kind: 'missing' | 'extra' | 'different'
}

export type MatchResult =
  | {
      matched: true
      /** Give these to `computeCid`, `pack` or `pin`. */
      settings: PackSettings
      /** What they give: the CID asked for, or its CIDv0 if that was only written as a CIDv1. */
      cid: CID
      tried: PackSettings[]
    }
  | {
      matched: false
      /** Settings that cannot differ on this input are tried once. */
      tried: PackSettings[]
      /** The settings that the DAG's blocks show, if they could be read. */
      inferred?: PackSettings
      differences?: Difference[]
      /** What else is known: why the DAG could not be read, or why no settings can give it. */
      notes: string[]
    }
