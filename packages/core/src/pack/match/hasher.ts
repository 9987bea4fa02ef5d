import { digestLength } from '../../format/bytes.ts'
import { withRoom } from '../../format/car/packed-set.ts'
import { batchBytes, batchSteps } from '../../format/unixfs/write/batches.ts'
import { buildDag } from '../../format/unixfs/write/build.ts'
import type { LeafForm } from '../../format/unixfs/write/encode.ts'
import { type Leaf, leafFormOf } from '../../format/unixfs/write/nodes.ts'
import type { Pace } from '../../format/unixfs/write/pace.ts'
import { planDag } from '../../format/unixfs/write/plan.ts'
import type { Layout } from '../../format/unixfs/write/profiles.ts'
import { foldersOf, type TreeEntry, type TreeFile, type TreeLink } from '../../format/unixfs/write/tree.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { Crew } from '../disk/crew.ts'
import { readTaskFor } from '../disk/read-task.ts'

const forms: LeafForm[] = ['raw', 'unixfs-file', 'unixfs-raw']

/**
 * Gives the root of any part of one scanned tree under any layout. A file is read once for each way in which it is
 * chunked, and each chunk is hashed then in every form that a leaf can take.
 */
export class Hasher {
  readonly #crew: Crew
  readonly #pace: Pace
  readonly #onProgress: CallOptions['onProgress']
  /** By chunk size, or 0 for files of one chunk: the number of each file's first chunk. */
  readonly #firstChunks = new Map<number, Map<TreeFile, number>>()
  #digests = new Uint8Array(0)
  #chunks = 0

  constructor(crew: Crew, pace: Pace, onProgress: CallOptions['onProgress']) {
    this.#crew = crew
    this.#pace = pace
    this.#onProgress = onProgress
  }

  async linkTo(tree: TreeEntry, layout: Layout): Promise<TreeLink> {
    const { chunkSize } = layout
    await this.#read(tree, layout)
    const form = forms.indexOf(leafFormOf(layout))
    const indexOf = ({ file, offset }: Leaf): number =>
      ((this.#firstChunksFor(file, chunkSize).get(file) as number) + offset / chunkSize) * forms.length + form
    const plan = await planDag(tree, layout, this.#pace)
    const cid = await buildDag(plan, { layout, pace: this.#pace, known: { digests: this.#digests, indexOf } })
    return { kind: 'link', name: tree.name, cid, dagSize: plan.root.dagSize }
  }

  #firstChunksFor(file: TreeFile, chunkSize: number): Map<TreeFile, number> {
    const key = file.size > chunkSize ? chunkSize : 0
    let firstChunks = this.#firstChunks.get(key)
    if (!firstChunks) {
      firstChunks = new Map()
      this.#firstChunks.set(key, firstChunks)
    }
    return firstChunks
  }

  async #read(tree: TreeEntry, layout: Layout): Promise<void> {
    const { chunkSize } = layout
    const unread: TreeFile[] = []
    let filled = this.#chunks * forms.length * digestLength
    let total = 0
    for (const entries of [[tree], ...foldersOf(tree).map((folder) => folder.entries)]) {
      for (const file of entries) {
        if (this.#pace.tick()) await this.#pace.breathe()
        if (file.kind !== 'file' || this.#firstChunksFor(file, chunkSize).has(file)) continue
        this.#firstChunksFor(file, chunkSize).set(file, this.#chunks)
        this.#chunks += Math.max(1, Math.ceil(file.size / chunkSize))
        total += file.size
        unread.push(file)
      }
    }
    this.#digests = withRoom(this.#digests, this.#chunks * forms.length * digestLength)

    let bytes = 0
    const read = async (leaves: Leaf[]): Promise<{ leaves: Leaf[]; digests: Uint8Array }> => ({
      leaves,
      ...(await this.#crew.run(readTaskFor(leaves, forms))),
    })
    for await (const { leaves, digests } of this.#crew.inOrder(chunksOf(unread, layout), read)) {
      this.#digests.set(digests, filled)
      filled += digests.length
      for (const { size } of leaves) bytes += size
      this.#onProgress?.({ phase: 'pack', bytes, total })
      await this.#pace.breathe()
    }
  }
}

function* chunksOf(files: TreeFile[], { chunkSize, trickle }: Layout): Generator<Leaf[], void> {
  let batch: Leaf[] = []
  let bytes = 0
  for (const file of files) {
    const metadata = file.size <= chunkSize && !trickle ? file.metadata : undefined
    for (let offset = 0; offset === 0 || offset < file.size; offset += chunkSize) {
      const size = Math.min(chunkSize, file.size - offset)
      batch.push({ kind: 'leaf', name: '', dagSize: size, file, offset, size, metadata })
      bytes += size
      if (bytes < batchBytes && batch.length < batchSteps) continue
      yield batch
      batch = []
      bytes = 0
    }
  }
  if (batch.length > 0) yield batch
}
