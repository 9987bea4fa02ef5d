// What some CARs hold that unpacking them did not write.
import type { CID } from 'multiformats/cid'
import { inlineBlock } from '../../format/car/hash.ts'
import { codecs, scanLinks } from '../../format/car/links.ts'
import { PackedSet } from '../../format/car/packed-set.ts'
import { type Blocks, placeOf } from '../../format/unixfs/read/wanted.ts'
import { CarpinError } from '../../util/errors.ts'
import type { CarSet } from './car-set.ts'
import type { Holdings } from './holdings.ts'

export const blockCount = (count: number): string => (count === 1 ? '1 block' : `${count} blocks`)

export class Leftovers {
  readonly #cars: CarSet
  readonly #holdings: Holdings
  readonly #reached = new PackedSet()
  /** The first block that is written as it is, though it has links. */
  #linkingData: string | undefined

  constructor(cars: CarSet, holdings: Holdings) {
    this.#cars = cars
    this.#holdings = holdings
  }

  /** Noting what is read spares the usual CAR, all of which is read, a second walk. */
  watch(blocks: Blocks): Blocks {
    return {
      load: async (wanted) => {
        const bytes = await blocks.load(wanted)
        this.#reach(wanted.cid)
        if (wanted.cid.code !== codecs.dagPb && !this.#linkingData && hasLinks(wanted.cid, bytes)) {
          this.#linkingData = placeOf(wanted)
        }
        return bytes
      },
    }
  }

  async *warnings(): AsyncGenerator<string> {
    if (this.#linkingData) {
      yield `Data that is no file, such as ${this.#linkingData}, was written as one block, without anything that it links to. To read that, pin the CAR with --car, and get a path through the data.`
    }
    const count = await this.#unreached()
    if (count > 0) yield `Left out ${blockCount(count)} that no root reaches. Is a part of the DAG missing?`
  }

  async #unreached(): Promise<number> {
    try {
      for (const root of this.#cars.roots) {
        if (this.#reached.size === this.#cars.size) break
        for await (const { cid, isHeld } of this.#holdings.blocksFrom(root)) if (isHeld) this.#reach(cid)
      }
    } catch (error) {
      // Where links cannot be read, what they reach is unknown, and the warning about data has been given.
      if (error instanceof CarpinError && error.code !== 'aborted') return 0
      throw error
    }
    return this.#cars.size - this.#reached.size
  }

  #reach(cid: CID): void {
    if (!inlineBlock(cid)) this.#reached.add(cid.multihash.bytes)
  }
}

/** A block whose links cannot be read may have some. */
function hasLinks(cid: CID, bytes: Uint8Array): boolean {
  try {
    return scanLinks(cid, bytes) > 0
  } catch {
    return true
  }
}
