import { createHash } from 'node:crypto'

/** A stream of choices that depends only on the seed. */
export function createRandom(seed) {
  let count = 0
  const fraction = () => createHash('sha256').update(`${seed}:${count++}`).digest().readUIntBE(0, 6) / 2 ** 48
  const between = (low, high) => low + Math.floor(fraction() * (high - low + 1))
  return {
    between,
    chance: (share) => fraction() < share,
    pick: (items) => items[between(0, items.length - 1)],
    shuffled: (items) =>
      items
        .map((item) => [fraction(), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
  }
}
