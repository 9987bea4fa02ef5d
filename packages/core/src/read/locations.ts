// Blocks at known places in a local file. The calls are synchronous, which is several times faster for small ones.
import { readSync, writeSync } from 'node:fs'
import type { CID } from 'multiformats/cid'
import { PackedSet } from '../format/car/packed-set.ts'
import { CarpinError } from '../util/errors.ts'

export interface Location {
  offset: number
  length: number
}

/** Where each block lies in a file, by multihash. */
export class Locations {
  readonly #hashes = new PackedSet()
  readonly #numbers: number[] = []

  add(cid: CID, offset: number, length: number): void {
    if (this.#hashes.add(cid.multihash.bytes)) this.#numbers.push(offset, length)
  }

  find(cid: CID): Location | undefined {
    const at = 2 * this.#hashes.indexOf(cid.multihash.bytes)
    return at < 0 ? undefined : { offset: this.#numbers[at] as number, length: this.#numbers[at + 1] as number }
  }
}

export function readAt(file: number, { offset, length }: Location): Uint8Array {
  const bytes = Buffer.allocUnsafe(length)
  for (let done = 0; done < length; ) {
    const count = readSync(file, bytes, done, length - done, offset + done)
    if (count === 0) throw new CarpinError('input_changed', 'A file was cut short while it was being read')
    done += count
  }
  return bytes
}

export function writeAll(file: number, bytes: Uint8Array, offset: number): void {
  for (let done = 0; done < bytes.length; ) done += writeSync(file, bytes, done, bytes.length - done, offset + done)
}
