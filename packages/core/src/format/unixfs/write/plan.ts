import { compare, utf8Length } from '#platform'
import { CarpinError } from '../../../util/errors.ts'
import { toUtf8 } from '../../bytes.ts'
import { murmur64 } from '../murmur.ts'
import { folderData, nestedLength, shardData, shardFanout, symlinkData } from './encode.ts'
import { type Branch, cidLengthOf, type DagNode, linkLengthOf, planBranch, planFile } from './nodes.ts'
import type { Pace } from './pace.ts'
import { isSharded, type Layout, shardBytes } from './profiles.ts'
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

const hashLength = 8
const labels = Array.from({ length: shardFanout }, (_, slot) => slot.toString(16).toUpperCase().padStart(2, '0'))

/** Builds a sharded folder from the top down, a byte of each name's hash for each level. It renames the children. */
async function planShards(folder: TreeFolder, children: DagNode[], layout: Layout, pace: Pace): Promise<Branch> {
  const hashes = new DataView(new ArrayBuffer(children.length * hashLength))
  for (let index = 0; index < children.length; index++) {
    hashes.setBigUint64(index * hashLength, murmur64((children[index] as DagNode).name))
    if (pace.tick()) await pace.breathe()
  }

  /** The members that fall in each slot that is in use, in the order of the slots. */
  function slotsOf(members: Iterable<number>, depth: number): [number, number[]][] {
    const slots = new Map<number, number[]>()
    for (const index of members) {
      const slot = hashes.getUint8(index * hashLength + depth)
      const sharing = slots.get(slot)
      if (sharing) sharing.push(index)
      else slots.set(slot, [index])
    }
    return [...slots].sort((a, b) => a[0] - b[0])
  }

  function planSlot([slot, members]: [number, number[]], depth: number): DagNode {
    const label = labels[slot] as string
    const first = children[members[0] as number] as DagNode
    if (members.length === 1) {
      first.name = label + first.name
      return first
    }
    if (depth === hashLength) {
      const names = members.map((index) => JSON.stringify(children[index]?.name)).join(' and ')
      throw new CarpinError('unsupported', `${names} have the same hash, so one sharded folder cannot hold them`, {
        hint: 'Rename one of them.',
      })
    }
    const slots = slotsOf(members, depth)
    const nodes = slots.map((inner) => planSlot(inner, depth + 1))
    return planBranch(label, shardData(bitfieldOf(slots)), nodes, layout)
  }

  const slots = slotsOf(children.keys(), 0)
  const nodes: DagNode[] = []
  for (const slot of slots) {
    nodes.push(planSlot(slot, 1))
    await pace.breathe()
  }
  return planBranch(folder.name, shardData(bitfieldOf(slots), folder.metadata), nodes, layout)
}

/** Big-endian, with no leading zero byte. */
function bitfieldOf(slots: [number, unknown][]): Uint8Array {
  const bytes = new Uint8Array(((slots.at(-1)?.[0] ?? 0) >> 3) + 1)
  for (const [slot] of slots) {
    const at = bytes.length - 1 - (slot >> 3)
    bytes[at] = (bytes[at] as number) | (1 << (slot & 7))
  }
  return bytes
}
