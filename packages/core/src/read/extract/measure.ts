import { rawSize } from '../../format/unixfs/read/entry.ts'
import { entryRuns } from '../../format/unixfs/read/folder.ts'
import { type Limits, tooDeep, tooLarge, tooMany } from '../../format/unixfs/read/limits.ts'
import { type FolderNode, type Loaded, loadNode } from '../../format/unixfs/read/node.ts'
import { type Blocks, nodeKey, placeOf, type Wanted, wholeDag } from '../../format/unixfs/read/wanted.ts'
import { CarpinError } from '../../util/errors.ts'
import { nameFlaw } from './names.ts'

export interface Totals {
  bytes: number
  entries: number
  /** Folders within folders. */
  depth: number
}

export function refusedName(entry: Wanted, flaw: string): CarpinError {
  const name = JSON.stringify(entry.names?.[0]?.slice(0, 300))
  const folder = entry.parent ? placeOf(entry.parent) : ''
  return new CarpinError('invalid_input', `Cannot write the entry ${name} of ${folder}: ${flaw}`, {
    hint: `Nothing was written. Read that entry by its CID, ${entry.cid}, or take the whole as a CAR.`,
  })
}

/**
 * What the entry expands to, found before anything is written. A folder that is linked many times is read once, so a
 * small DAG that describes billions of files is refused at once. So is a name that is not safe to write.
 */
export async function measure(blocks: Blocks, top: Loaded, limits: Limits): Promise<Totals> {
  const place = placeOf(top.wanted)
  const known = new Map<string, Totals>()
  const checked = (totals: Totals, above: number): Totals => {
    if (totals.bytes > limits.maxSize) throw tooLarge(place, limits)
    if (totals.entries > limits.maxEntries) throw tooMany(place, limits)
    if (above + totals.depth > limits.maxDepth) throw tooDeep(place, limits)
    return totals
  }

  async function ofFolder(folder: Loaded<FolderNode>, above: number): Promise<Totals> {
    const totals = checked({ bytes: 0, entries: 1, depth: 1 }, above)
    for await (const run of entryRuns(blocks, folder, wholeDag)) {
      for (const child of run) {
        const flaw = nameFlaw(child.names?.[0] ?? '')
        if (flaw) throw refusedName(child, flaw)
        const size = rawSize(child)
        const part =
          size === undefined
            ? (known.get(nodeKey(child.cid)) ?? (await ofEntry(await loadNode(blocks, child), above + 1)))
            : { bytes: size, entries: 1, depth: 0 }
        totals.bytes += part.bytes
        totals.entries += part.entries
        totals.depth = Math.max(totals.depth, part.depth + 1)
        checked(totals, above)
      }
    }
    known.set(nodeKey(folder.wanted.cid), totals)
    return totals
  }
  const ofEntry = async ({ wanted, node }: Loaded, above: number): Promise<Totals> =>
    node.type === 'folder' ? ofFolder({ wanted, node }, above) : checked({ bytes: node.size, entries: 1, depth: 0 }, 0)

  return ofEntry(top, 0)
}
