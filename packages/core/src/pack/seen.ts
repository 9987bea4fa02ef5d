const slotWords = 8

/** A set of SHA-256 CIDs with no object for each: 32 bytes a slot, and at most a quarter of the slots free. */
export class SeenCids {
  readonly #key = new Int32Array(slotWords)
  readonly #keyBytes = new Uint8Array(this.#key.buffer)
  #slots = new Int32Array(2 * slotWords)
  size = 0

  /** Says whether the CID is new. */
  add(cid: Uint8Array): boolean {
    const digestStart = cid.length - 32
    for (let at = 0; at < 32; at++) this.#keyBytes[at] = cid[digestStart + at] as number
    // The last byte gives way to the codec (or a CIDv0's digest length). It is never 0, so it also marks a used slot.
    this.#keyBytes[31] = cid[1] as number
    if (!insert(this.#slots, this.#key, 0)) return false
    if (++this.size * slotWords > this.#slots.length * 0.75) this.#grow()
    return true
  }

  #grow(): void {
    const old = this.#slots
    this.#slots = new Int32Array(old.length * 2)
    for (let at = 0; at < old.length; at += slotWords) if (old[at + slotWords - 1] !== 0) insert(this.#slots, old, at)
  }
}

function insert(slots: Int32Array, keys: Int32Array, keyAt: number): boolean {
  const mask = slots.length - 1
  let at = Math.imul(keys[keyAt] as number, slotWords) & mask
  for (; slots[at + slotWords - 1] !== 0; at = (at + slotWords) & mask) {
    let same = 0
    while (same < slotWords && slots[at + same] === keys[keyAt + same]) same++
    if (same === slotWords) return false
  }
  for (let word = 0; word < slotWords; word++) slots[at + word] = keys[keyAt + word] as number
  return true
}
