import { CID } from 'multiformats/cid'
import type { Layout } from '../../format/unixfs/write/profiles.ts'
import type { TreeEntry } from '../../format/unixfs/write/tree.ts'
import type { Hasher } from './hasher.ts'
import type { RemoteDag } from './remote.ts'
import type { Difference } from './types.ts'

export function sameBlock(a: CID, b: CID): boolean {
  return a.toV1().equals(b.toV1())
}

/** Lists where a tree and a DAG differ. Only folders whose CIDs differ are opened. */
export async function compare(
  local: { tree: TreeEntry; layout: Layout; hasher: Hasher },
  dag: RemoteDag,
  root: CID,
): Promise<Difference[]> {
  const differences: Difference[] = []
  const pending = [{ path: '', entry: local.tree, cid: root }]
  for (const { path, entry, cid } of pending) {
    if (sameBlock(CID.decode((await local.hasher.linkTo(entry, local.layout)).cid), cid)) continue
    const folder = entry.kind === 'folder' ? await dag.folder(cid) : undefined
    if (entry.kind !== 'folder' || !folder) {
      differences.push({ path, kind: 'different' })
      continue
    }
    const pathOf = (name: string): string => (path ? `${path}/${name}` : name)
    const ours = new Map(entry.entries.map((inner) => [inner.name, inner]))
    for (const theirs of folder.entries) {
      const inner = ours.get(theirs.name)
      if (inner) pending.push({ path: pathOf(theirs.name), entry: inner, cid: theirs.cid })
      else differences.push({ path: pathOf(theirs.name), kind: 'missing' })
      ours.delete(theirs.name)
    }
    for (const name of ours.keys()) differences.push({ path: pathOf(name), kind: 'extra' })
  }
  return differences.sort((a, b) => (a.path < b.path ? -1 : 1))
}
