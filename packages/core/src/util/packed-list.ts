import { deflateRawSync, inflateRawSync } from 'node:zlib'

const itemsInPack = 256

/** A list of plain values that is never empty. Many that are alike take a few bytes each. */
export class PackedList<T> {
  readonly first: T
  readonly #packs: string[] = []
  #loose: T[]

  constructor(first: T) {
    this.first = first
    this.#loose = [first]
  }

  push(item: T): void {
    if (this.#loose.push(item) < itemsInPack) return
    // As text, since the buffer is a view of a larger one.
    this.#packs.push(deflateRawSync(JSON.stringify(this.#loose)).toString('latin1'))
    this.#loose = []
  }

  *[Symbol.iterator](): Generator<T> {
    for (const pack of this.#packs) yield* JSON.parse(inflateRawSync(Buffer.from(pack, 'latin1')).toString()) as T[]
    yield* this.#loose
  }
}
