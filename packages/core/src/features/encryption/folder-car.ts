// A folder as a CAR that never touches the disk. Blocks come as they are made, so each parent follows its children.

import { CID } from 'multiformats/cid'
import { encodeSectionHead } from '../../format/car/encode.ts'
import { PackedSet } from '../../format/car/packed-set.ts'
import { hashingIntake } from '../../format/unixfs/input/intake.ts'
import type { BlockSink } from '../../format/unixfs/write/assembler.ts'
import { buildDag } from '../../format/unixfs/write/build.ts'
import { Pace } from '../../format/unixfs/write/pace.ts'
import { planDag } from '../../format/unixfs/write/plan.ts'
import { resolveLayout } from '../../format/unixfs/write/profiles.ts'
import { Crew } from '../../pack/disk/crew.ts'
import { gather } from '../../pack/gather.ts'
import type { PackInput, PackOptions } from '../../pack/types.ts'

function sectionSink(write: (sections: Buffer) => Promise<void>): BlockSink {
  const seen = new PackedSet()
  let waiting: Uint8Array[] = []
  const append = (cid: Uint8Array, block: Uint8Array): void => {
    if (seen.add(cid)) waiting.push(Buffer.concat([encodeSectionHead(CID.decode(cid), block.length), block]))
  }
  return {
    append,
    reserve: () => 0,
    fill: (_place, cid, block) => append(cid, block),
    async drain() {
      const sections = waiting
      waiting = []
      if (sections.length > 0) await write(Buffer.concat(sections))
    },
  }
}

/** Gives `write` all of a CAR but its header, and returns the root. The layout must be a CIDv1 one. */
export async function writeSections(
  input: PackInput,
  options: PackOptions,
  write: (sections: Buffer) => Promise<void>,
): Promise<CID> {
  const layout = resolveLayout(options)
  const pace = new Pace(options.signal)
  const crew = new Crew(options.threads)
  const sink = sectionSink(write)
  const intake = hashingIntake(layout, pace, sink)
  const tree = await gather(input, { ...options, crew, pace, intake, skipSymlinks: layout.filesOnly })
  const root = await buildDag(await planDag(tree, layout, pace), { layout, pace, crew, sink })
  await sink.drain()
  return CID.decode(root)
}
