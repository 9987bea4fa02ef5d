import { inOrder } from '../../../util/in-order.ts'
import type { CallOptions } from '../../../util/progress.ts'
import { Assembler, type BlockSink } from './assembler.ts'
import { batchesOf, type Step } from './batches.ts'
import { encodeLeaf, type LeafForm } from './encode.ts'
import { type Leaf, leafFormOf } from './nodes.ts'
import type { Pace } from './pace.ts'
import type { Plan } from './plan.ts'
import type { Layout } from './profiles.ts'

export interface ReadLeaves {
  /** End to end, like the blocks. */
  digests: Uint8Array
  blocks: ArrayBuffer | undefined
}

/** Reads and hashes the leaves whose bytes are not in the tree: threads that read a disk, or a page that reads Blobs. */
export interface LeafCrew {
  /** How many batches keep it busy. */
  readonly ahead: number
  /** With `keep`, it gives the blocks too, in `keep.buffer` if that is large enough. */
  readLeaves(leaves: Leaf[], form: LeafForm, keep?: { buffer: ArrayBuffer | undefined }): Promise<ReadLeaves>
}

/** Leaves that were hashed before: `digests` holds them end to end, and `indexOf` says which is whose, or -1. */
export interface KnownLeaves {
  digests: Uint8Array
  indexOf(leaf: Leaf): number
}

export interface BuildOptions extends Pick<CallOptions, 'onProgress'> {
  layout: Layout
  pace: Pace
  crew?: LeafCrew | undefined
  sink?: BlockSink | undefined
  /** These are not read, so the sink is not given their bytes. */
  known?: KnownLeaves | undefined
  /** Told of each leaf that was read. Its digest is number `index` in `digests`. */
  onHashed?: ((leaf: Leaf, digests: Uint8Array, index: number) => void) | undefined
}

interface Batch {
  steps: Step[]
  read: ReadLeaves | undefined
}

/** Makes a plan's blocks in order and gives the root's CID. Leaves are read and hashed ahead, by the crew. */
export async function buildDag(plan: Plan, options: BuildOptions): Promise<Uint8Array> {
  const { layout, pace, sink, known, onHashed, onProgress, crew } = options
  const assembler = new Assembler(layout, sink)
  const form = leafFormOf(layout)
  const spareBuffers: ArrayBuffer[] = []
  let bytes = 0

  async function readAhead(steps: Step[]): Promise<Batch> {
    const leaves = steps.filter((step): step is Leaf => isUnread(step) && (known?.indexOf(step) ?? -1) < 0)
    if (leaves.length === 0) return { steps, read: undefined }
    const keep = sink && !sink.list ? { buffer: spareBuffers.pop() } : undefined
    return { steps, read: await (crew as LeafCrew).readLeaves(leaves, form, keep) }
  }

  function assemble({ steps, read }: Batch): void {
    let index = 0
    let offset = 0
    for (const step of steps) {
      if (step === 'leave') assembler.leave()
      else if (step.kind === 'branch') assembler.enter(step)
      else if (step.kind === 'link') assembler.link(step, step.cid)
      else {
        const { source } = step.file
        const knownAt = known?.indexOf(step) ?? -1
        bytes += step.size
        if (known && knownAt >= 0) assembler.addHashedLeaf(step, known.digests, knownAt)
        else if (source instanceof Uint8Array) {
          const chunk = source.subarray(step.offset, step.offset + step.size)
          assembler.addLeaf(step, encodeLeaf(form, chunk, step.metadata))
        } else if (read) {
          const block = read.blocks && new Uint8Array(read.blocks, offset, step.dagSize)
          onHashed?.(step, read.digests, index)
          assembler.addHashedLeaf(step, read.digests, index++, block)
          offset += step.dagSize
        }
      }
    }
    if (read?.blocks) spareBuffers.push(read.blocks)
  }

  for await (const batch of inOrder(batchesOf(plan.root), readAhead, () => crew?.ahead ?? 0)) {
    assemble(batch)
    onProgress?.({ phase: 'pack', bytes, total: plan.contentSize })
    await sink?.drain()
    await pace.breathe()
  }
  return assembler.root
}

function isUnread(step: Step): step is Leaf {
  return step !== 'leave' && step.kind === 'leaf' && !(step.file.source instanceof Uint8Array)
}
