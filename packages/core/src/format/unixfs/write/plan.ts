import { compare, utf8Length } from '#platform'
import { toUtf8 } from '../../bytes.ts'
import { folderData, nestedLength, symlinkData } from './encode.ts'
import { planFile } from './file.ts'
import { type Branch, cidLengthOf, type DagNode, linkLengthOf, planBranch } from './nodes.ts'
import type { Pace } from './pace.ts'
import type { Layout } from './profiles.ts'
import { planShards } from './shard.ts'
import { isSharded, shardBytes } from './shard-rules.ts'
import { foldersOf, type TreeEntry, type TreeFolder } from './tree.ts'

export interface Plan {
  root: DagNode
  /** The bytes in all files. */
  contentSize: number
}

/** Plans a tree's DAG from the bottom up, since a link's length depends on the size of what it points to. */
export async function planDag(tree: TreeEntry, layout: Layout, pace: Pace): Promise<Plan> {
  const planned = new Map<TreeFolder, Branch>()
  let contentSize = 0

  function planEntry(entry: TreeEntry): DagNode | undefined {
    if (entry.kind === 'folder') return planned.get(entry)
    if (entry.kind === 'link') return { ...entry }
    if (entry.kind === 'symlink') {
      return layout.filesOnly && entry !== tree
        ? undefined
        : planBranch(entry.name, symlinkData(entry.target, entry.metadata), [], layout)
    }
    contentSize += entry.size
    return planFile(entry, layout)
  }

  for (const folder of foldersOf(tree).reverse()) {
    const children: DagNode[] = []
    for (const entry of folder.entries) {
      const child = planEntry(entry)
      if (child) children.push(child)
      if (pace.tick()) await pace.breathe()
    }
    if (children.length === 0 && layout.filesOnly && folder !== tree) continue
    const data = folderData(folder.metadata)
    const branch = needsShards(children, data, layout)
      ? await planShards(folder, children, layout, pace)
      : planBranch(folder.name, data, sortByName(children), layout)
    planned.set(folder, branch)
  }
  return { root: planEntry(tree) as DagNode, contentSize }
}

function needsShards(children: DagNode[], data: Uint8Array, layout: Layout): boolean {
  const sum = (lengthOf: (child: DagNode) => number): number => {
    let total = 0
    for (let index = 0; index < children.length && total <= shardBytes; index++)
      total += lengthOf(children[index] as DagNode)
    return total
  }
  return isSharded(layout.shard, {
    entries: children.length,
    linkBytes: () => sum((child) => utf8Length(child.name) + cidLengthOf(child, layout)),
    blockBytes: () => nestedLength(data.length) + sum((child) => linkLengthOf(child, layout)),
  })
}

/** dag-pb orders links by UTF-8 bytes, which differs from JavaScript's order only where there are surrogates. */
function sortByName(nodes: DagNode[]): DagNode[] {
  return nodes.some(({ name }) => /[\ud800-\udfff]/.test(name))
    ? nodes.sort((a, b) => compare(toUtf8(a.name), toUtf8(b.name)))
    : nodes.sort((a, b) => (a.name < b.name ? -1 : 1))
}
