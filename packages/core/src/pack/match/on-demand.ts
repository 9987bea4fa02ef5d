import type { CID } from 'multiformats/cid'
import { rethrow } from '../../util/errors.ts'
import type { MatchOptions, MatchResult } from './types.ts'

/** Finds the settings under which a file or folder gives a known CID. */
export async function match(path: string, cid: CID | string, options: MatchOptions = {}): Promise<MatchResult> {
  return (await import('./match.ts')).match(path, cid, options).catch(rethrow)
}
