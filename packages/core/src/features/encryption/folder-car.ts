// A folder as a CAR that never touches the disk. Blocks come as they are made, so each parent follows its children.

import { CID } from 'multiformats/cid'
import { PackedSet, withRoom } from '../../format/car/packed-set.ts'
import { explain } from '../../format/unixfs/input/content.ts'
import { hashingIntake } from '../../format/unixfs/input/intake.ts'
import type { BlockSink } from '../../format/unixfs/write/assembler.ts'
import { buildDag } from '../../format/unixfs/write/build.ts'
import { Pace } from '../../format/unixfs/write/pace.ts'
import { planDag } from '../../format/unixfs/write/plan.ts'
import { resolveLayout } from '../../format/unixfs/write/profiles.ts'
import { sectionLength, writeSection } from '../../format/unixfs/write/sections.ts'
import { Crew } from '../../pack/disk/crew.ts'
import { gather } from '../../pack/gather.ts'
import type { PackInput, PackOptions } from '../../pack/types.ts'

/** The layout must be a CIDv1 one. */
async function buildInto(sink: BlockSink, input: PackInput, options: PackOptions): Promise<CID> {
  const layout = resolveLayout(options)
  const pace = new Pace(options.signal)
  const crew = new Crew(options.threads)
  const intake = hashingIntake(layout, pace, sink)
  const tree = await gather(input, { ...options, crew, pace, intake, skipSymlinks: layout.filesOnly })
  const plan = await planDag(tree, layout, pace)
  // A stream's progress was reported as it passed.
  const onProgress = plan.contentSize > 0 ? options.onProgress : undefined
  const root = await buildDag(plan, { layout, pace, crew, sink, onProgress })
  await sink.drain()
  return CID.decode(root)
}

/** Gives `write` all of a CAR but its header, and returns the root. The bytes are good until `write` resolves. */
export function writeSections(
  input: PackInput,
  options: PackOptions,
  write: (sections: Uint8Array) => Promise<void>,
): Promise<CID> {
  const seen = new PackedSet()
  let waiting = new Uint8Array(0)
  let filled = 0
  function append(cid: Uint8Array, block: Uint8Array): void {
    if (!seen.add(cid)) return
    const start = filled
    filled += sectionLength(cid.length, block.length)
    waiting = withRoom(waiting, filled)
    writeSection(waiting, start, cid, block)
  }
  async function drain(): Promise<void> {
    if (filled > 0) await write(waiting.subarray(0, filled))
    filled = 0
  }
  return buildInto({ append, reserve: () => 0, fill: (_, cid, block) => append(cid, block), drain }, input, options)
}

/** The root, and how many bytes `writeSections` would give. */
export async function measureSections(path: string, options: PackOptions): Promise<{ root: CID; size: number }> {
  const seen = new PackedSet()
  let size = 0
  function count(cid: Uint8Array, blockLength: number): void {
    if (seen.add(cid)) size += sectionLength(cid.length, blockLength)
  }
  const sink: BlockSink = {
    append: (cid, block) => count(cid, block.length),
    reserve: () => 0,
    fill: (_, cid, block) => count(cid, block.length),
    list: (cid, leaf) => count(cid, leaf.dagSize),
    drain: async () => {},
  }
  const root = await buildInto(sink, path, options).catch((error: unknown) => {
    throw explain(error, options, `Cannot read ${path}`)
  })
  return { root, size }
}
