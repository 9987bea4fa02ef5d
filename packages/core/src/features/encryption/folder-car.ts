// A folder as a CAR that never touches the disk. Blocks come as they are made, so each parent follows its children.

import { createHash } from 'node:crypto'
import { CID } from 'multiformats/cid'
import { encodeHeader, encodeSectionHead } from '../../format/car/encode.ts'
import { sha256Cid } from '../../format/car/hash.ts'
import { codecs } from '../../format/car/links.ts'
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

/** The CAR's first block. It names this very encryption, so no file that existed before it can pass for a folder. */
function folderMark(ageHeader: Uint8Array): Buffer {
  const bytes = Buffer.from(`carpin encrypted folder ${createHash('sha256').update(ageHeader).digest('hex')}\n`)
  return Buffer.concat([encodeSectionHead(sha256Cid(codecs.raw, bytes), bytes.length), bytes])
}

export function folderCarStart(root: CID, ageHeader: Uint8Array): Buffer {
  return Buffer.concat([encodeHeader(root), folderMark(ageHeader)])
}

/** `start` is the plaintext's first chunk. Our CAR headers are short enough for their length to be one byte. */
export function isFolderCar(start: Uint8Array, ageHeader: Uint8Array): boolean {
  const mark = folderMark(ageHeader)
  const at = 1 + (start[0] ?? 0)
  return mark.equals(start.subarray(at, at + mark.length))
}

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
