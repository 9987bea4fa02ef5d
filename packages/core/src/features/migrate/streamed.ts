// A DAG too large for the disk. It is read once to prove it whole and list its blocks, and again for each target.

import { CID } from 'multiformats/cid'
import { sectionLength } from '../../format/car/encode.ts'
import { inlineBlock } from '../../format/car/hash.ts'
import { readCar } from '../../format/car/read.ts'
import type { ByteRange, OutlinedCar, OutlinedSection } from '../../format/car/types.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import type { Run } from './run.ts'

/** These read a CAR from front to back. */
const streamingTypes = ['kubo', 'directory', 's3', 'static']
const mostIdlePasses = 4

export const takesStream = ({ context }: Run, target: string): boolean =>
  streamingTypes.includes(context.providers.get(target)?.type ?? '')

/** Gives the verified, canonical CAR from its start, and so the same bytes each time. */
type OpenCar = () => AsyncIterable<Uint8Array>

/** One reading of the source. */
interface Pass {
  chunks: AsyncIterator<Uint8Array>
  position: number
  /** What has come and lies at `position`. */
  rest: Uint8Array
}

export class StreamedCar implements OutlinedCar {
  readonly root: CID
  size = 0
  failure: CarpinError | undefined
  readonly #open: OpenCar
  /** As the text of their bytes, which weighs a tenth of the objects. */
  readonly #cids: string[] = []
  readonly #lengths: number[] = []
  readonly #idle: Pass[] = []
  /** Reads under way, by where they will end. */
  readonly #reading = new Map<number, Promise<void>>()

  /** `onGrowth` may throw to stop it. */
  static async outline(root: CID, open: OpenCar, onGrowth?: (size: number) => void): Promise<StreamedCar> {
    const car = new StreamedCar(root, open)
    for await (const { cid, bytes, offset } of readCar(open(), { verify: false })) {
      car.#cids.push(Buffer.from(cid.bytes).toString('latin1'))
      car.#lengths.push(bytes.length)
      car.size = offset + bytes.length
      onGrowth?.(car.size)
    }
    return car
  }

  private constructor(root: CID, open: OpenCar) {
    this.root = root
    this.#open = open
  }

  get blocks(): number {
    return this.#lengths.length
  }

  get rootLength(): number {
    return this.#lengths[0] ?? 0
  }

  *sections(): Generator<OutlinedSection> {
    let end = 0
    for (const [number, length] of this.#lengths.entries()) {
      const cid = CID.decode(Buffer.from(this.#cids[number] as string, 'latin1'))
      end += number === 0 ? length : sectionLength(cid, length)
      const digest = inlineBlock(cid) ? new Uint8Array(0) : cid.multihash.digest
      yield {
        version: cid.version,
        codec: cid.code,
        hashCode: cid.multihash.code,
        digest,
        offset: end - length,
        length,
      }
    }
  }

  /** Ranges that follow each other share one pass, even when they are asked for at once, as a bucket's parts are. */
  async *read({ start, end: wantedEnd = this.size }: ByteRange = { start: 0 }): AsyncGenerator<Uint8Array> {
    const end = Math.min(wantedEnd, this.size)
    if (start >= end) return
    const before = this.#reading.get(start)
    let finish = (): void => {}
    const own = new Promise<void>((resolve) => (finish = resolve))
    this.#reading.set(end, own)
    try {
      await before
      yield* this.#readOn(this.#passTo(start), start, end)
    } finally {
      if (this.#reading.get(end) === own) this.#reading.delete(end)
      finish()
    }
  }

  async close(): Promise<void> {
    for (const pass of this.#idle.splice(0)) await pass.chunks.return?.()
  }

  /** The idle pass that has least to skip, or a new one. */
  #passTo(start: number): Pass {
    const [nearest] = this.#idle.filter(({ position }) => position <= start).sort((a, b) => b.position - a.position)
    if (!nearest) return { chunks: this.#open()[Symbol.asyncIterator](), position: 0, rest: new Uint8Array(0) }
    this.#idle.splice(this.#idle.indexOf(nearest), 1)
    return nearest
  }

  async *#readOn(pass: Pass, start: number, end: number): AsyncGenerator<Uint8Array> {
    try {
      while (pass.position < end) {
        if (pass.rest.length === 0) pass.rest = await this.#next(pass)
        const isSkipped = pass.position < start
        const piece = pass.rest.subarray(0, (isSkipped ? start : end) - pass.position)
        pass.rest = pass.rest.subarray(piece.length)
        pass.position += piece.length
        if (!isSkipped) yield piece
      }
    } finally {
      if (pass.position !== end || end === this.size) await pass.chunks.return?.()
      else if (this.#idle.push(pass) > mostIdlePasses) await this.#idle.shift()?.chunks.return?.()
    }
  }

  async #next({ chunks, position }: Pass): Promise<Uint8Array> {
    try {
      const { done, value } = await chunks.next()
      if (done) throw new CarpinError('internal', `The CAR of ${this.root} ended at byte ${position} of ${this.size}`)
      return value
    } catch (error) {
      this.failure ??= toCarpinError(error)
      throw error
    }
  }
}
