import type { CID } from 'multiformats/cid'
import type { ArchiveOptions, ArchiveResult, ValidateArchiveOptions } from './archive/types.ts'

export { decodeText, type ReadTextOptions, readText } from '../text.ts'
export type * from './archive/types.ts'
export { type SetConfig, setFormats } from './settings.ts'
export type {
  MemberStatus,
  ResolvedName,
  ResolveNameOptions,
  SetFormat,
  SetPolicy,
  SetProblem,
  SyncOptions,
  SyncResult,
  SyncStep,
} from './types.ts'

/** Checks the artifact files in a git archive's working tree. What is wrong with them is in `problems`. */
export async function validateArchive(options: ValidateArchiveOptions = {}): Promise<ArchiveResult> {
  return (await import('./archive/validate.ts')).validateArchive(options)
}

/** Every version of every artifact file in a git archive's history. */
export async function readArchiveHistory(options: ArchiveOptions = {}): Promise<ArchiveResult> {
  return (await (await import('./archive/history.ts')).readHistory(options)).result
}

/** Records a path's CID in an `ipfs_objects.yaml`, making the file if need be. Its other lines stay. */
export async function recordObject(file: string, path: string, cid: CID | string): Promise<void> {
  return (await import('./formats/objects.ts')).recordObject(file, path, cid)
}

/** What to read for a path that an `ipfs_objects.yaml` records. A CID is given back as it is. */
export async function findObject(file: string, pathOrCid: string): Promise<string> {
  return (await import('./formats/objects.ts')).findObject(file, pathOrCid)
}

/** The multiaddrs in a YAML map of host name to multiaddr. */
export async function readBootstrapList(file: string): Promise<string[]> {
  return (await import('./formats/bootstrap.ts')).readBootstrapList(file)
}
