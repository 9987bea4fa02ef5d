// A CAR starts with its root, so the content is read twice: once for the outline, and once as the CAR is read.

import { CID } from 'multiformats/cid'
import { checkRange } from '../format/car/ranges.ts'
import type { ByteRange } from '../format/car/types.ts'
import { asBytes, explain, isBinary } from '../format/unixfs/input/content.ts'
import type { Intake } from '../format/unixfs/input/intake.ts'
import { readInput } from '../format/unixfs/input/read-input.ts'
import type { Content, PackEntries, Skipped } from '../format/unixfs/input/types.ts'
import type { PackSettings } from '../format/unixfs/types.ts'
import type { BlockSink } from '../format/unixfs/write/assembler.ts'
import { buildDag } from '../format/unixfs/write/build.ts'
import { leafFormOf } from '../format/unixfs/write/nodes.ts'
import { type Outline, OutlineSink } from '../format/unixfs/write/outline.ts'
import { Pace } from '../format/unixfs/write/pace.ts'
import { planDag } from '../format/unixfs/write/plan.ts'
import { resolveLayout } from '../format/unixfs/write/profiles.ts'
import type { TreeFile } from '../format/unixfs/write/tree.ts'
import type { EncryptOptions } from '../pins/types.ts'
import { CarpinError } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import { Checksums } from './checksums.ts'
import { changedError, checkingCrew, hashingCrew } from './leaves.ts'
import { type ByteStream, blobOf, streamOf } from './streams.ts'

/** An async iterable that yields nothing is an empty file; `{ entries }` is always a folder. */
export type PackInput = Content | ArrayBuffer | PackEntries | { entries: PackEntries }

export interface PackOptions extends Omit<PackSettings, 'subpath'>, CallOptions {
  onSkip?: ((skipped: Skipped) => void) | undefined
}

export interface PackedCar {
  root: CID
  /** The CAR's length in bytes. */
  size: number
  blocks: number
  /** The CAR, or a part of it. Each call reads the content again, and fails with `input_changed` if that has changed. */
  stream(range?: ByteRange): ByteStream
}

function lentFile(name: string, content: Blob | Uint8Array, metadata: Uint8Array | undefined): TreeFile {
  return { kind: 'file', name, metadata, size: 'size' in content ? content.size : content.length, source: { content } }
}

/** A browser says why it cannot read a File only when it is tried, and tries nothing for a slice of no bytes. */
export async function checkReadable(file: File): Promise<void> {
  await (file.size === 0 ? file : file.slice(0, 1)).arrayBuffer().catch((cause: unknown) => {
    throw new CarpinError('input_changed', `${file.name} has changed or gone, or is a folder`, {
      hint: 'Choose it again when nothing is writing to it. For a folder, give its files as entries.',
      cause,
    })
  })
}

/** Notes the Files that seem empty: one that has gone since it was chosen may have a size of 0, as may a dropped folder. */
const lendingIntake = (emptyFiles: File[]): Intake => ({
  refer(name, content, metadata) {
    if (content instanceof File && content.size === 0) emptyFiles.push(content)
    if (content instanceof Blob) return lentFile(name, content, metadata)
    return typeof content === 'string' || isBinary(content) ? lentFile(name, asBytes(content), metadata) : undefined
  },
  take: async (name, pieces, metadata) => lentFile(name, await blobOf(pieces), metadata),
})

async function build(input: PackInput, options: PackOptions, sink?: BlockSink, checksums?: Checksums): Promise<CID> {
  const { signal, onProgress } = options
  if (typeof input === 'string') {
    throw new CarpinError('invalid_argument', 'A string is a path, and carpin/web reads no paths', {
      hint: 'For text, give new Blob([text]).',
    })
  }
  const { encryptTo, passphrase } = options as EncryptOptions
  if (encryptTo !== undefined || passphrase !== undefined) {
    throw new CarpinError('invalid_argument', 'Only upload encrypts: computeCid and pack take no key or passphrase')
  }
  const layout = resolveLayout(options)
  const pace = new Pace(signal)
  const crew = hashingCrew(checksums)
  try {
    signal?.throwIfAborted()
    if (input instanceof File) await checkReadable(input)
    const emptyFiles: File[] = []
    const intake = lendingIntake(emptyFiles)
    // Progress starts with the hashing, when the total is known.
    const reading = { ...options, onProgress: undefined, pace, intake, skipSymlinks: layout.filesOnly }
    const plan = await planDag(await readInput(input, reading), layout, pace)
    for (const file of emptyFiles) {
      await checkReadable(file)
      await pace.breathe()
    }
    return CID.decode(await buildDag(plan, { layout, pace, crew, sink, onProgress }))
  } catch (error) {
    throw explain(error, options, 'Cannot read the input')
  } finally {
    crew.close()
  }
}

/** The root that `pack` would give. */
export function computeCid(input: PackInput, options: PackOptions = {}): Promise<CID> {
  return build(input, options)
}

export async function outline(input: PackInput, options: PackOptions): Promise<Outline> {
  const sink = new OutlineSink()
  const layout = resolveLayout(options)
  const checksums = new Checksums(layout.chunkSize)
  await build(input, options, sink, checksums)
  return sink.finish({
    form: leafFormOf(layout),
    crewFor: () => checkingCrew(checksums),
    changed: async (file) => changedError(file),
  })
}

/** Hashes the input, and gives its CARv1: byte for byte what `ipfs dag export` gives. */
export async function pack(input: PackInput, options: PackOptions = {}): Promise<PackedCar> {
  const car = await outline(input, options)

  async function* read(range: ByteRange | undefined): AsyncGenerator<Uint8Array> {
    try {
      if (range) checkRange(range)
      for await (const bytes of car.read(range)) {
        options.signal?.throwIfAborted()
        yield bytes
      }
    } catch (error) {
      throw explain(error, options, 'Cannot read the input')
    }
  }
  return { root: car.root, size: car.size, blocks: car.blocks, stream: (range) => streamOf(read(range)) }
}
