import { CarpinError } from '../../../util/errors.ts'
import { murmur64 } from '../murmur.ts'
import { shardData, shardFanout } from './encode.ts'
import { type Branch, type DagNode, planBranch } from './nodes.ts'
import type { Pace } from './pace.ts'
import type { Layout } from './profiles.ts'
import type { TreeFolder } from './tree.ts'

const hashLength = 8
const labels = Array.from({ length: shardFanout }, (_, slot) => slot.toString(16).toUpperCase().padStart(2, '0'))

/** Builds a sharded folder from the top down, a byte of each name's hash for each level. It renames the children. */
export async function planShards(folder: TreeFolder, children: DagNode[], layout: Layout, pace: Pace): Promise<Branch> {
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
