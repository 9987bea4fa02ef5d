// A stream whose size is known needs no spool: the size fixes the CAR's layout, so its bytes go straight into place.

import { asBytes, explain, readFrom } from '../format/unixfs/input/content.ts'
import type { LeafCrew } from '../format/unixfs/write/build.ts'
import { chunkOffset, type LeafForm, writeAroundChunk } from '../format/unixfs/write/encode.ts'
import type { Leaf } from '../format/unixfs/write/nodes.ts'
import { Pace } from '../format/unixfs/write/pace.ts'
import { planDag } from '../format/unixfs/write/plan.ts'
import { resolveLayout } from '../format/unixfs/write/profiles.ts'
import type { SizedStream } from '../format/unixfs/write/tree.ts'
import { dispose } from '../util/dispose.ts'
import { CarpinError } from '../util/errors.ts'
import { Crew } from './disk/crew.ts'
import { writePlan } from './pack.ts'
import type { PackOptions, PackResult } from './types.ts'

const wrongSize = (): CarpinError =>
  new CarpinError('input_changed', 'The content changed its size while it was read', { hint: 'Run it again.' })

/** As `packToPath`, for one file with no name. */
export async function packSizedStream(source: SizedStream, path: string, options: PackOptions): Promise<PackResult> {
  const { signal, onProgress } = options
  const { size } = source
  const layout = resolveLayout(options)
  const pace = new Pace(signal)
  const hashers = new Crew(options.threads, { isCallerBusy: true })
  const chunks = readFrom(source.chunks, signal)
  let chunk: Uint8Array = new Uint8Array()
  let rest = chunk

  async function hasMore(): Promise<boolean> {
    while (rest.length === 0) {
      dispose(chunk)
      const { done, value } = await chunks.next()
      if (done) return false
      rest = chunk = asBytes(value)
    }
    return true
  }

  async function layOut(leaves: Leaf[], form: LeafForm, spare: ArrayBuffer | undefined): Promise<ArrayBuffer> {
    const room = leaves.reduce((sum, { dagSize }) => sum + dagSize, 0)
    const blocks = spare && spare.byteLength >= room ? spare : new ArrayBuffer(room)
    const target = new Uint8Array(blocks)
    let start = 0
    for (const leaf of leaves) {
      writeAroundChunk(target, start, form, leaf.size, undefined)
      for (let at = start + chunkOffset(form, leaf.size, undefined), end = at + leaf.size; at < end; ) {
        if (!(await hasMore())) throw wrongSize()
        const part = rest.subarray(0, end - at)
        target.set(part, at)
        rest = rest.subarray(part.length)
        at += part.length
      }
      start += leaf.dagSize
    }
    return blocks
  }

  let laidOut: Promise<unknown> = Promise.resolve()
  const crew: LeafCrew = {
    ahead: 4,
    async readLeaves(leaves, form, keep) {
      const blocks = laidOut.then(() => layOut(leaves, form, keep?.buffer))
      laidOut = blocks
      return hashers.run({ kind: 'hash', blocks: await blocks, lengths: leaves.map(({ dagSize }) => dagSize) })
    },
  }

  try {
    hashers.expect(0, size)
    const plan = await planDag({ kind: 'file', name: '', metadata: undefined, size, source }, layout, pace)
    const result = await writePlan(plan, path, { layout, pace, crew, onProgress }, true)
    if (await hasMore()) throw wrongSize()
    return result
  } catch (error) {
    throw explain(error, options, `Cannot write ${path}`)
  } finally {
    await chunks.return()
  }
}
