import { requireMemory } from '../../util/memory-guard.ts'

// Chosen anew in each process, so that no input can be made to collide in the table.
const seed = Math.floor(Math.random() * 2 ** 32)

function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = seed
  for (let at = start; at < end; at++) {
    hash = Math.imul(hash ^ (bytes[at] as number), 0x9e3779b1)
    hash ^= hash >>> 15
  }
  return hash
}

/** `array`, or a longer copy of it if it has fewer than `length` items. It may throw `busy`, so call it before a change. */
export function withRoom<T extends Uint8Array | Uint32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array
  if (array.byteLength > 2 ** 19) requireMemory(1.5 * length * array.BYTES_PER_ELEMENT)
  const longer = new (array.constructor as new (length: number) => T)(Math.ceil(length * 1.5))
  longer.set(array)
  return longer
}

/** An array that has lived long waits for a full collection. Moved to a new object, its memory goes with the next small one. */
function release({ buffer }: Uint8Array<ArrayBuffer>): void {
  if (buffer.byteLength > 2 ** 19) structuredClone(buffer, { transfer: [buffer] })
}

/** A set of byte strings, such as CIDs or multihashes, in about 64 bytes each and no object. Keys are numbered from 0. */
export class PackedSet {
  size = 0
  #keys = new Uint8Array(64)
  /** Key `n` lies between `bounds[n]` and `bounds[n + 1]`. */
  #bounds = new Uint32Array(8)
  /** An open-addressed table of key numbers plus one. */
  #slots = new Uint32Array(8)

  has(key: Uint8Array): boolean {
    return this.indexOf(key) >= 0
  }

  /** The key's number, or -1. */
  indexOf(key: Uint8Array): number {
    return (this.#slots[this.#slotFor(key)] as number) - 1
  }

  /** Returns false if the key was there already. A new key's number is `size - 1`. */
  add(key: Uint8Array): boolean {
    const slot = this.#slotFor(key)
    if (this.#slots[slot] !== 0) return false
    const start = this.#bound(this.size)
    const keys = withRoom(this.#keys, start + key.length)
    if (keys !== this.#keys) release(this.#keys)
    this.#keys = keys
    this.#keys.set(key, start)
    this.#bounds = withRoom(this.#bounds, this.size + 2)
    this.#bounds[++this.size] = start + key.length
    this.#slots[slot] = this.size
    if (this.size > this.#slots.length * 0.7) this.#rehash()
    return true
  }

  #bound(index: number): number {
    return this.#bounds[index] as number
  }

  #slotFor(key: Uint8Array): number {
    const mask = this.#slots.length - 1
    for (let slot = hashOf(key, 0, key.length) & mask; ; slot = (slot + 1) & mask) {
      const entry = this.#slots[slot] as number
      if (entry === 0 || this.#equals(entry - 1, key)) return slot
    }
  }

  #equals(index: number, key: Uint8Array): boolean {
    const start = this.#bound(index)
    if (this.#bound(index + 1) - start !== key.length) return false
    // From the end, since CIDs start alike.
    for (let at = key.length - 1; at >= 0; at--) if (this.#keys[start + at] !== key[at]) return false
    return true
  }

  #rehash(): void {
    this.#slots = new Uint32Array(this.#slots.length * 2)
    const mask = this.#slots.length - 1
    for (let index = 0; index < this.size; index++) {
      let slot = hashOf(this.#keys, this.#bound(index), this.#bound(index + 1)) & mask
      while (this.#slots[slot] !== 0) slot = (slot + 1) & mask
      this.#slots[slot] = index + 1
    }
  }
}
